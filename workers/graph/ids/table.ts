// The ids of a graph's nodes, in ascending order.
import { NEGATIVE_TAG } from '../../assembly/constants.js';

/** The words that an entry takes whose id has `length` bytes. */
export const entryWords = (length: number): number => 2 + ((length + 3) >> 2);

export interface IdTable {
  kind: 'integer' | 'text';
  /** For each node, its id if there are no `words`, and else the index of its entry in them. */
  values: Int32Array;
  /** Entries as assembly/entry.ts describes them, in the order of the nodes, and all in the form of that kind. */
  words?: Int32Array;
  /** Whether they are integers that a file stored as strings. */
  wereStrings?: boolean;
}

/** A view of bytes spans at most 4 GiB, so entries are reached through overlapping windows. */
const WINDOW_BITS = 28;
const WINDOW_BYTES = 2 ** 31;

/** As the library gives an integer: a number, or a bigint where a number would round it. */
const narrowed = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** Reads single entries of a table: after `seek`, an entry is `bytes` from `start` to `end`. */
export class EntryCursor {
  bytes: Buffer;
  start = 0;
  end = 0;
  private readonly windows: Buffer[] = [];

  constructor(private readonly words: Int32Array) {
    for (let at = 0; at < words.byteLength; at += 4 << WINDOW_BITS) {
      this.windows.push(Buffer.from(words.buffer, at, Math.min(WINDOW_BYTES, words.byteLength - at)));
    }
    this.bytes = this.windows[0];
  }

  seek(entry: number): void {
    this.bytes = this.windows[entry >> WINDOW_BITS];
    this.start = 4 * (entry & ((1 << WINDOW_BITS) - 1)) + 8;
    this.end = this.start + this.words[entry + 1];
  }

  idAt(entry: number): string | number | bigint {
    this.seek(entry);
    const { bytes, start, end } = this;
    if (bytes[start] < NEGATIVE_TAG) return bytes.toString('utf8', start, end);
    return narrowed(bytes[start] === NEGATIVE_TAG ? bytes.readBigInt64BE(start + 1) : bytes.readBigUInt64BE(start + 1));
  }
}
