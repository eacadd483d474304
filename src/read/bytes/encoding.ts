// Text that is not UTF-8.
import { isUtf8 } from 'node:buffer';
import { inputError } from '../../engine/index.js';

export const LEGACY_ENCODING = 'windows-1252';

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

export async function* toUtf8(bytes: AsyncIterable<Buffer>, encoding: string, name: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  const decode = (part?: Buffer): Buffer => {
    try {
      // Only when streaming does Node 20 tell Windows-1252 from Latin-1.
      return Buffer.from(decoder.decode(part, { stream: part !== undefined }));
    } catch {
      throw inputError(
        name,
        `is not valid ${encoding}, or is cut off. If it has another encoding, name that with --encoding.`,
      );
    }
  };
  for await (const part of bytes) yield decode(part);
  yield decode();
}

/**
 * The bytes beyond ASCII, read as Latin-1: what is shaped like a character of UTF-8, or else one byte. Pairs that give
 * rare scripts are left out, because they are likelier to be `É’` or `ß“` in Windows-1252.
 */
const BEYOND_ASCII = /[\xc2-\xc8\xcc-\xdb][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;
const LINE_BREAK = /\r\n?|\n/g;

/** Counts the characters of UTF-8 and the stray bytes. Another encoding forms such characters only by chance. */
export class Utf8Count {
  characters = 0;
  strays = 0;
  /** The line of the first stray byte. */
  line = 1;
  private rest = '';

  get isUtf8WithStrays(): boolean {
    return this.strays > 0 && this.characters >= this.strays;
  }

  add(bytes: Buffer, isLast = false): this {
    const all = this.rest + bytes.toString('latin1');
    // A character or a CRLF may go on in the next bytes.
    this.rest = isLast ? '' : (/\r$|[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(all.slice(-3))?.[0] ?? '');
    const text = all.slice(0, all.length - this.rest.length);
    let linesEnd = this.strays === 0 ? text.length : 0;
    for (const { 0: found, index } of text.matchAll(BEYOND_ASCII)) {
      if (found.length > 1 && isUtf8(Buffer.from(found, 'latin1'))) this.characters++;
      else if (this.strays++ === 0) linesEnd = index;
    }
    this.line += text.slice(0, linesEnd).match(LINE_BREAK)?.length ?? 0;
    return this;
  }
}

/** Passes on bytes that are guessed to be Windows-1252, and fails if they turn out to be damaged UTF-8. */
export async function* checkedAsLegacy(bytes: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const count = new Utf8Count();
  for await (const part of bytes) {
    count.add(part);
    yield part;
  }
  if (!count.add(Buffer.alloc(0), true).isUtf8WithStrays) return;
  const message =
    'a byte here is not UTF-8, as the rest of the file is. Mend it. If it is in no id, say --encoding utf-8.';
  throw inputError(name, message, count.line);
}
