// Reads, checks, decompresses and decodes the pages of one Parquet column, onto the heap.
import { alpDecode } from 'hyparquet/src/alp.js';
import { UUID_LENGTH, ValueKind } from '../../assembly/constants.js';
import type { Read } from '../../engine/file.js';
import { bytesAt, heap, kernels, Region, wordsAt } from '../../engine/index.js';
import type { Codecs } from './codecs.js';
import { type ColumnType, type Page, type PageRows, type Pages, usesDictionary } from './layout.js';

/** Numbers of a fixed width, or spans of at most `textBytes` in all. */
export interface Values {
  at: number;
  textBytes: number;
}

/** As assembly/columns.ts takes them. A page that uses the dictionary has only indices. */
export interface Decoded {
  count: number;
  values?: Values;
  indices: number;
  /** In a list, a word for each cell: 0 where a row starts. */
  repeats?: number;
}

/** A task's share of a stored column, whose dictionary has so many `entries`. */
export interface OpenColumn {
  dictionary?: Values;
  entries: number;
  /** What it gives stays valid until the next call. */
  decode(page: number): Decoded;
}

const LENGTH_BYTES = 4;

/** Kernels return 0 for data that breaks the format. */
function sound(result: number | boolean, what: string): number {
  if (!result) throw new Error(`the ${what} of a page are damaged`);
  return Number(result);
}

/** The bounds of the levels that come at `at`. In version 1 their length stands before them. */
function levelsAt({ levelBytes }: Page, at: number, end: number, kind: 'repetition' | 'definition'): [number, number] {
  if (levelBytes) return [at, at + levelBytes[kind]];
  const to = at + LENGTH_BYTES + heap.bytes.readUInt32LE(at);
  sound(to <= end, 'levels');
  return [at + LENGTH_BYTES, to];
}

/** `stored` takes compressed pages, and may be shared by several decoders. */
export interface PageSource {
  read: Read;
  codecs: Codecs;
  stored: Region;
}

/** Reads, checks and decompresses a page, and returns where its bytes start. */
export function loadPage(page: Page, { read, codecs, stored }: PageSource, plain: Region): number {
  const { position, storedBytes, bytes, checksum, levelBytes, codec } = page;
  const levels = levelBytes ? levelBytes.repetition + levelBytes.definition : 0;
  const isPlain = codec === 'UNCOMPRESSED' || storedBytes === levels;
  sound(levels <= Math.min(bytes, storedBytes) && (!isPlain || storedBytes === bytes), 'sizes');
  const output = plain.reserve(bytes);
  const input = isPlain ? output : stored.reserve(storedBytes);
  read(bytesAt(input, input + storedBytes), position);
  if (checksum !== undefined && codecs.crc32(bytesAt(input, input + storedBytes)) !== checksum >>> 0) {
    throw new Error('a page fails its checksum');
  }
  if (isPlain) return output;
  heap.bytes.copyWithin(output, input, input + levels);
  sound(codecs.decompress(codec, input + levels, storedBytes - levels, output + levels, bytes - levels), 'bytes');
  return output;
}

/** What is decoded stays valid until the decoder's next page. */
export class PageDecoder {
  private readonly plain = new Region();
  private readonly levels = new Region();
  private readonly repeats = new Region();
  private readonly numbers = new Region();
  private readonly lengths = new Region();
  private readonly spans = new Region();
  private readonly joined = new Region();
  private readonly spelled = new Region();

  constructor(
    private readonly type: ColumnType,
    private readonly file: PageSource,
  ) {}

  dictionary(page: Page): Values {
    const start = loadPage(page, this.file, this.plain);
    return this.values({ ...page, encoding: 'PLAIN' }, start, start + page.bytes, page.count);
  }

  /** `entries` is the size of the column's dictionary. */
  data(page: Page, entries: number): Decoded {
    const { depth } = this.type;
    const { count } = page;
    const start = loadPage(page, this.file, this.plain);
    const end = start + page.bytes;
    const [repeats, levels] = this.repeatsIn(page, start);
    const [first, body] =
      depth > 0 ? levelsAt(page, levels, end, 'definition') : [levels, levels + (page.levelBytes?.definition ?? 0)];
    let indices = 0;
    let present = page.count;
    if (depth > 1 || (depth === 1 && !kernels.areAllPresent(first, body, page.count))) {
      indices = this.levels.reserve(4 * page.count);
      sound(kernels.unpackHybrid(first, body, 32 - Math.clz32(depth), depth + 1, indices, page.count), 'levels');
      present = kernels.indexLevels(indices, page.count, depth);
    }
    if (present === 0) return { count, values: { at: 0, textBytes: 0 }, indices, repeats };
    if (!usesDictionary(page)) return { count, values: this.values(page, body, end, present), indices, repeats };
    const numbers = this.numbers.reserve(4 * present);
    sound(kernels.unpackHybrid(body + 1, end, heap.bytes[body], entries, numbers, present), 'indices');
    if (indices !== 0) kernels.followIndices(indices, page.count, numbers);
    return { count, indices: indices || numbers, repeats };
  }

  /** Decodes no more of a page of lists than tells its rows. */
  rowsIn(page: Page): PageRows {
    const [at = 0] = this.repeatsIn(page, loadPage(page, this.file, this.plain));
    const repeats = wordsAt(at, at + 4 * page.count);
    return { rows: repeats.reduce((rows, level) => rows + 1 - level, 0), continues: repeats[0] !== 0 };
  }

  /** The repetition levels of a list, decoded, and where the page goes on. */
  private repeatsIn(page: Page, start: number): [number | undefined, number] {
    if (!this.type.isList) return [undefined, start + (page.levelBytes?.repetition ?? 0)];
    const [from, to] = levelsAt(page, start, start + page.bytes, 'repetition');
    const repeats = this.repeats.reserve(4 * page.count);
    sound(kernels.unpackHybrid(from, to, 1, 2, repeats, page.count), 'levels');
    return [repeats, to];
  }

  private values(page: Page, start: number, end: number, count: number): Values {
    const { kind, size, isUuid } = this.type;
    if (this.type.isBoolean) return { at: this.booleans(page, start, end, count), textBytes: 0 };
    const isNumber =
      kind < ValueKind.bigEndian || kind === ValueKind.float || kind === ValueKind.double || kind === ValueKind.date;
    if (isNumber) return { at: this.fixed(page, start, end, count), textBytes: 0 };
    const at = this.spans.reserve(8 * count);
    let textBytes = end - start;
    if (page.encoding === 'DELTA_BYTE_ARRAY') {
      textBytes = this.prefixedSpans(start, end, count);
      sound(size === 0 || textBytes === size * count, 'lengths');
    } else if (size > 0) {
      kernels.fixedSpans(this.fixed(page, start, end, count), size, at, count);
    } else if (page.encoding === 'DELTA_LENGTH_BYTE_ARRAY') {
      this.measuredSpans(start, end, count);
    } else if (page.encoding === 'PLAIN') {
      sound(kernels.findSpans(start, end, 0, at, count), 'lengths');
    } else {
      throw unknown(page);
    }
    if (!isUuid) return { at, textBytes };
    kernels.spellUuids(at, count, this.spelled.reserve(UUID_LENGTH * count));
    return { at, textBytes: UUID_LENGTH * count };
  }

  private booleans(page: Page, start: number, end: number, count: number): number {
    const output = this.numbers.reserve(4 * count);
    if (page.encoding === 'RLE') sound(kernels.unpackHybrid(start + LENGTH_BYTES, end, 1, 2, output, count), 'values');
    else if (page.encoding === 'PLAIN') sound(kernels.unpackBits(start, end, output, count), 'values');
    else throw unknown(page);
    return output;
  }

  /** The address of values that all have the type's size. */
  private fixed(page: Page, start: number, end: number, count: number): number {
    const { kind, size } = this.type;
    const { encoding } = page;
    if (encoding === 'PLAIN') return sound(start + size * count <= end && start, 'values');
    const output = this.numbers.reserve(size * count);
    if (encoding === 'DELTA_BINARY_PACKED' && (kind < ValueKind.bigEndian || kind === ValueKind.date)) {
      sound(kernels.unpackDeltas(start, end, size, output, count), 'values');
    } else if (encoding === 'BYTE_STREAM_SPLIT') {
      sound(start + size * count === end, 'values');
      kernels.joinStreams(start, size, output, count);
    } else if (encoding === 'ALP' && (kind === ValueKind.float || kind === ValueKind.double)) {
      const reader = { view: new DataView(heap.bytes.buffer, start, end - start), offset: 0 };
      const numbers = alpDecode(reader, count, kind === ValueKind.float ? 'FLOAT' : 'DOUBLE') as
        | Float32Array
        | Float64Array;
      heap.bytes.set(new Uint8Array(numbers.buffer, 0, size * count), output);
    } else {
      throw unknown(page);
    }
    return output;
  }

  /** The lengths of all spans, and then their bytes. */
  private measuredSpans(start: number, end: number, count: number): void {
    const lengths = this.lengths.reserve(4 * count);
    const bytes = sound(kernels.unpackDeltas(start, end, 4, lengths, count), 'lengths');
    sound(kernels.findSpans(bytes, end, lengths, this.spans.at, count), 'lengths');
  }

  /** How much each value shares with the one before, and then the rest of each. Returns the bytes of all. */
  private prefixedSpans(start: number, end: number, count: number): number {
    const prefixes = this.numbers.reserve(4 * count);
    this.measuredSpans(sound(kernels.unpackDeltas(start, end, 4, prefixes, count), 'lengths'), end, count);
    const bytes = kernels.prefixedLength(prefixes, this.spans.at, count);
    sound(bytes >= 0, 'lengths');
    kernels.joinPrefixes(prefixes, this.spans.at, count, this.joined.reserve(bytes));
    return bytes;
  }
}

export function parquetColumn({ type, dictionary, pages }: Pages, file: PageSource): OpenColumn {
  const decoder = new PageDecoder(type, file);
  const entries = dictionary?.count ?? 0;
  return {
    dictionary: dictionary && new PageDecoder(type, file).dictionary(dictionary),
    entries,
    decode: (page) => decoder.data(pages[page], entries),
  };
}

const unknown = ({ encoding }: Page): Error =>
  new Error(`a page has the encoding ${encoding}, which does not fit its type`);
