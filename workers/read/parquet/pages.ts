// Reads, checks, decompresses and decodes the pages of one Parquet column, onto the heap.
import { alpDecode } from 'hyparquet/src/alp.js';
import { bytesAt, heap, Region } from '../../engine/heap.js';
import { kernels } from '../../engine/kernels.js';
import type { Read } from '../file.js';
import type { Codecs } from './codecs.js';
import { type ColumnType, Kind, type Page, usesDictionary } from './layout.js';

/** Numbers of a fixed width, or spans of at most `textBytes` in all. */
export interface Values {
  at: number;
  textBytes: number;
}

/** As assembly/columns.ts takes them. A page that uses the dictionary has only indices. */
export interface Decoded {
  values?: Values;
  indices: number;
}

const UUID_LENGTH = 36;
const LENGTH_BYTES = 4;

/** Kernels return 0 for data that breaks the format. */
function sound(result: number | boolean, what: string): number {
  if (!result) throw new Error(`the ${what} of a page are damaged`);
  return Number(result);
}

/** What is decoded stays valid until the decoder's next page. */
export class PageDecoder {
  private readonly plain = new Region();
  private readonly levels = new Region();
  private readonly numbers = new Region();
  private readonly lengths = new Region();
  private readonly spans = new Region();
  private readonly joined = new Region();
  private readonly spelled = new Region();

  /** `stored` takes compressed pages, and may be shared with other decoders. */
  constructor(
    private readonly type: ColumnType,
    private readonly file: { read: Read; codecs: Codecs; stored: Region },
  ) {}

  dictionary(page: Page): Values {
    const start = this.load(page);
    return this.values({ ...page, encoding: 'PLAIN' }, start, start + page.bytes, page.count);
  }

  /** `entries` is the size of the column's dictionary. */
  data(page: Page, entries: number): Decoded {
    const start = this.load(page);
    const end = start + page.bytes;
    const [levels, body] = this.levelsIn(page, start, end);
    let indices = 0;
    let present = page.count;
    if (this.type.isNullable && !kernels.areAllPresent(levels, body, page.count)) {
      indices = this.levels.reserve(4 * page.count);
      sound(kernels.unpackHybrid(levels, body, 1, 2, indices, page.count), 'levels');
      present = kernels.indexLevels(indices, page.count);
    }
    if (present === 0) return { values: { at: 0, textBytes: 0 }, indices };
    if (!usesDictionary(page)) return { values: this.values(page, body, end, present), indices };
    const numbers = this.numbers.reserve(4 * present);
    sound(kernels.unpackHybrid(body + 1, end, heap.bytes[body], entries, numbers, present), 'indices');
    if (indices !== 0) kernels.followIndices(indices, page.count, numbers);
    return { indices: indices || numbers };
  }

  private load({ position, storedBytes, bytes, checksum, levelBytes, codec }: Page): number {
    const { read, codecs, stored } = this.file;
    const levels = levelBytes ? levelBytes.repetition + levelBytes.definition : 0;
    const isPlain = codec === 'UNCOMPRESSED' || storedBytes === levels;
    sound(levels <= Math.min(bytes, storedBytes) && (!isPlain || storedBytes === bytes), 'sizes');
    const output = this.plain.reserve(bytes);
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

  /** Where the levels that mark nulls start, and where the values do. */
  private levelsIn({ levelBytes }: Page, start: number, end: number): [number, number] {
    if (levelBytes) return [start + levelBytes.repetition, start + levelBytes.repetition + levelBytes.definition];
    if (!this.type.isNullable) return [start, start];
    const body = start + LENGTH_BYTES + heap.bytes.readUInt32LE(start);
    sound(body <= end, 'levels');
    return [start + LENGTH_BYTES, body];
  }

  private values(page: Page, start: number, end: number, count: number): Values {
    const { kind, size, isUuid } = this.type;
    const isNumber = kind < Kind.bigEndian || kind === Kind.float || kind === Kind.double;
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

  /** The address of values that all have the type's size. */
  private fixed(page: Page, start: number, end: number, count: number): number {
    const { kind, size } = this.type;
    const { encoding } = page;
    if (encoding === 'PLAIN') return sound(start + size * count <= end && start, 'values');
    const output = this.numbers.reserve(size * count);
    if (encoding === 'DELTA_BINARY_PACKED' && kind < Kind.bigEndian) {
      sound(kernels.unpackDeltas(start, end, size, output, count), 'values');
    } else if (encoding === 'BYTE_STREAM_SPLIT') {
      sound(start + size * count === end, 'values');
      kernels.joinStreams(start, size, output, count);
    } else if (encoding === 'ALP' && (kind === Kind.float || kind === Kind.double)) {
      const reader = { view: new DataView(heap.bytes.buffer, start, end - start), offset: 0 };
      const numbers = alpDecode(reader, count, kind === Kind.float ? 'FLOAT' : 'DOUBLE') as Float32Array | Float64Array;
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

const unknown = ({ encoding }: Page): Error =>
  new Error(`a page has the encoding ${encoding}, which does not fit its type`);
