// Opens an input: unpacks it, decodes it, and keeps the first lines for detection.
import { CR, LF, LONGEST_ROW } from '../../../workers/assembly/constants.js';
import { LONG_ROW } from '../../../workers/read/layout.js';
import { inputError, type Job } from '../../engine/index.js';
import { codecOf, naming, unpacked } from './codecs/index.js';
import { type Input, KEPT_PIPE_BYTES, type Source } from './inputs.js';
import { ByteStream } from './stream.js';

const HEAD_BYTES = 2 ** 16;
/** Enough for ten titles, a header and some rows. */
const HEAD_ROWS = 16;
const ZIP_START = /^504b0(304|506)/;
const BYTE_ORDER_MARKS = { 'utf-8': 'efbbbf', 'utf-16le': 'fffe', 'utf-16be': 'feff' };

export interface TextSource extends Source {
  /** The first lines, as UTF-8 that ends in a line break. */
  head: Buffer;
  /** Whether the head is the whole text. */
  complete: boolean;
  /** Given unless the file is UTF-8. */
  encoding?: string;
}

async function layered(job: Job, input: Input, bytes: AsyncGenerator<Buffer>, layers: string[]): Promise<Source> {
  // A decoder may hold what another call is waiting for.
  input.onClose(() => bytes.return(undefined).catch(() => {}));
  const stream = new ByteStream(bytes, job);
  const start = await stream.peek(input.size === undefined ? KEPT_PIPE_BYTES + 1 : HEAD_BYTES);
  return { input, stream, start, layers };
}

/** Takes off each kind of packing at most once. */
export async function openSource(job: Job, input: Input): Promise<Source> {
  for (let source = await layered(job, input, input.read(), []); ; ) {
    const { start, stream, layers } = source;
    const layer = ZIP_START.test(start.toString('hex', 0, 4)) ? 'zip' : codecOf(start);
    if (!layer || layers.includes(layer)) return source;
    const { member, bytes } =
      layer === 'zip'
        ? await (await import('./zip.js')).unzip(job, source)
        : { member: source.member, bytes: unpacked(job, layer, stream) };
    source = { ...(await layered(job, input, naming(input.name, layer, bytes), [...layers, layer])), member };
  }
}

/** The length of the whole lines at the start of `bytes`. A CR at the very end may be half a CRLF. */
export const wholeLines = (bytes: Buffer): number => {
  const afterLineFeed = bytes.lastIndexOf(LF) + 1;
  return afterLineFeed + bytes.subarray(afterLineFeed, -1).lastIndexOf(CR) + 1;
};

function hasEnoughRows(lines: Buffer): boolean {
  const rows = lines.toString('latin1').matchAll(/^(?![#%]|c[\s=*-])[ \t]*\S/gm);
  for (let count = 0; count < HEAD_ROWS; count++) if (rows.next().done) return false;
  return true;
}

async function readHead({ stream, input }: Source): Promise<Buffer> {
  for (let length = HEAD_BYTES; ; length *= 2) {
    const bytes = await stream.peek(length);
    if (stream.ended) return bytes.length === wholeLines(bytes) ? bytes : Buffer.concat([bytes, Buffer.of(LF)]);
    const lines = bytes.subarray(0, wholeLines(bytes));
    if (lines.length === 0 && bytes.length > LONGEST_ROW) throw inputError(input.name, `${LONG_ROW}.`, 1);
    if (hasEnoughRows(lines) || bytes.length > LONGEST_ROW) return lines;
  }
}

export async function* toUtf8(bytes: AsyncIterable<Buffer>, encoding: string, name: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (part?: Buffer): Buffer => {
    try {
      // Only when streaming does Node 20 tell Windows-1252 from Latin-1.
      return Buffer.from(decoder.decode(part, { stream: part !== undefined }));
    } catch {
      const wayOut = 'If it has another encoding, name that with --encoding.';
      throw inputError(name, `is not valid ${encoding}, or is cut off. ${wayOut}`);
    }
  };
  for await (const part of bytes) yield decode(part);
  yield decode();
}

/** A byte-order mark goes before the `given` encoding. */
export async function openText(job: Job, source: Source, given = 'utf-8'): Promise<TextSource> {
  const { input, stream, start, layers } = source;
  const marked = Object.entries(BYTE_ORDER_MARKS).find(([, mark]) => start.toString('hex', 0, 3).startsWith(mark));
  const encoding = marked?.[0] ?? given;
  const decoded =
    encoding === 'utf-8'
      ? undefined
      : { ...(await layered(job, input, toUtf8(stream, encoding, input.name), [...layers, encoding])), encoding };
  const text = { ...source, ...decoded };
  return { ...text, head: await readHead(text), complete: text.stream.ended };
}
