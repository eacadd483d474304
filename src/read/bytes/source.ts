// Opens an input: unpacks gzip, settles the encoding, and keeps the first lines for detection.
import { isUtf8 } from 'node:buffer';
import { CR, LF, LONG_ROW, LONGEST_ROW } from '../../../workers/read/layout.js';
import type { Job } from '../../engine/job.js';
import { inputError } from '../../errors.js';
import { type Input, KEPT_PIPE_BYTES } from './inputs.js';
import { ByteStream, gunzip, toUtf8 } from './stream.js';

const HEAD_BYTES = 2 ** 16;
/** Enough for ten titles, a header and some rows. */
const HEAD_ROWS = 16;
const LEGACY_ENCODING = 'windows-1252';

export interface Source {
  input: Input;
  stream: ByteStream;
  /** The first bytes of the stream. */
  start: Buffer;
  /** The layers between the file and the stream. With none, threads can read the file themselves. */
  layers: string[];
}

export interface TextSource extends Source {
  /** The first lines, as UTF-8 that ends in a line break. */
  head: Buffer;
  /** Whether the head is the whole text. */
  complete: boolean;
  /** Whether the user or a byte-order mark named the encoding. */
  encodingIsKnown: boolean;
  /** Whether the encoding is a guess other than UTF-8. */
  isLegacy: boolean;
}

async function layered(job: Job, input: Input, bytes: AsyncIterator<Buffer>, layers: string[]): Promise<Source> {
  const stream = new ByteStream(bytes, job);
  const start = await stream.peek(input.size === undefined ? KEPT_PIPE_BYTES + 1 : HEAD_BYTES);
  return { input, stream, start, layers };
}

export async function openSource(job: Job, input: Input): Promise<Source> {
  const raw = await layered(job, input, input.read(), []);
  const isGzip = raw.start[0] === 0x1f && raw.start[1] === 0x8b;
  return isGzip ? layered(job, input, gunzip(raw.stream, input.name), ['gzip']) : raw;
}

/** The encoding that a byte-order mark names, or UTF-16 where nearly every second byte is a NUL. */
export function evidentEncoding(start: Buffer): string | undefined {
  const mark = start.toString('hex', 0, 4);
  if (mark === 'fffe0000') return undefined;
  if (mark.startsWith('efbbbf')) return 'utf-8';
  if (mark.startsWith('fffe')) return 'utf-16le';
  if (mark.startsWith('feff')) return 'utf-16be';
  const units = Math.min(start.length >> 1, 256);
  const nuls = [0, 0];
  for (let i = 0; i < 2 * units; i++) if (start[i] === 0) nuls[i & 1]++;
  if (Math.min(...nuls) > 0 || 2 * Math.max(...nuls) <= units) return undefined;
  return nuls[1] > 0 ? 'utf-16le' : 'utf-16be';
}

/** The length of the whole lines at the start of `bytes`. A CR at the very end may be half a CRLF. */
export const wholeLines = (bytes: Buffer): number => {
  const afterLineFeed = bytes.lastIndexOf(LF) + 1;
  return afterLineFeed + bytes.subarray(afterLineFeed, -1).lastIndexOf(CR) + 1;
};

function hasEnoughRows(lines: Buffer): boolean {
  const rows = lines.toString('latin1').matchAll(/^(?![#%]|c\s)[ \t]*\S/gm);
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

/** `named` is the user's encoding. `notUtf8` says that an earlier reading met bytes that are not UTF-8. */
export async function openText(
  job: Job,
  source: Source,
  named: string | undefined,
  notUtf8: boolean,
): Promise<TextSource> {
  const { input, stream, start, layers } = source;
  const known = evidentEncoding(start) ?? named;
  const isLegacy = !known && (notUtf8 || !isUtf8(stream.ended ? start : start.subarray(0, wholeLines(start))));
  const encoding = isLegacy ? LEGACY_ENCODING : (known ?? 'utf-8');
  const text =
    encoding === 'utf-8'
      ? source
      : await layered(job, input, toUtf8(stream, encoding, input.name), [...layers, encoding]);
  const head = await readHead(text);
  return { ...text, head, complete: text.stream.ended, encodingIsKnown: known !== undefined, isLegacy };
}
