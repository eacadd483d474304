// The ids of a graph's nodes, in ascending order.

export interface IdTable {
  kind: 'integer' | 'text';
  /** For each node, its id if there are no `words`, and else the index of its entry in them. */
  values: Int32Array;
  /** Dictionary entries. Integers among them are in their usual spelling. */
  words?: Int32Array;
}

/** A view of bytes spans at most 4 GiB, so entries are reached through overlapping windows. */
const WINDOW_BITS = 28;
const WINDOW_BYTES = 2 ** 31;

/** Finds the bytes of dictionary entries: after `seek`, an entry is `bytes` from `start` to `end`. */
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
    this.start = 4 * (entry & ((1 << WINDOW_BITS) - 1)) + 4;
    this.end = this.start + this.words[entry];
  }
}
