// Opens an input: unpacks it, settles the encoding, and keeps the first lines for detection.
import { isUtf8 } from 'node:buffer';
import { CR, LF, LONGEST_ROW } from '../../../workers/assembly/constants.js';
import { LONG_ROW } from '../../../workers/read/layout.js';
import { inputError, type Job } from '../../engine/index.js';
import type { Context } from '../file-plan.js';
import { codecOf, naming, unpacked } from './codecs/index.js';
import { checkedAsLegacy, evidentEncoding, LEGACY_ENCODING, toUtf8, Utf8Count } from './encoding.js';
import { type Input, KEPT_PIPE_BYTES, type Source } from './inputs.js';
import { ByteStream } from './stream.js';

const HEAD_BYTES = 2 ** 16;
/** Enough for ten titles, a header and some rows. */
const HEAD_ROWS = 16;
const ZIP_START = /^504b0(304|506)/;

export interface TextSource extends Source {
  /** The first lines, as UTF-8 that ends in a line break. */
  head: Buffer;
  /** Whether the head is the whole text. */
  complete: boolean;
  /** Given unless the file is UTF-8. */
  encoding?: string;
  /** Whether the user, a byte-order mark or the text itself has settled the encoding. */
  encodingIsKnown: boolean;
  /** Whether the encoding is a guess other than UTF-8. */
  isLegacy: boolean;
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

export async function openText(source: Source, { job, options, notUtf8 }: Context): Promise<TextSource> {
  const { input, stream, start, layers } = source;
  const sample = stream.ended ? start : start.subarray(0, wholeLines(start));
  const hasStrays = !isUtf8(sample);
  const known =
    evidentEncoding(start) ??
    options.encoding ??
    (hasStrays && new Utf8Count().add(sample, true).isUtf8WithStrays ? 'utf-8' : undefined);
  const isLegacy = !known && (notUtf8 || hasStrays);
  const encoding = isLegacy ? LEGACY_ENCODING : (known ?? 'utf-8');
  const bytes = isLegacy ? checkedAsLegacy(stream, input.name) : stream;
  const text =
    encoding === 'utf-8'
      ? source
      : {
          ...source,
          ...(await layered(job, input, toUtf8(bytes, encoding, input.name), [...layers, encoding])),
          encoding,
        };
  const head = await readHead(text);
  return { ...text, head, complete: text.stream.ended, encodingIsKnown: known !== undefined, isLegacy };
}
