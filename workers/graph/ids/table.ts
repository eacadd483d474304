// The ids of a graph's nodes, in ascending order.
import { INTEGER_LENGTH, NEGATIVE_TAG, PREFIXED, SECOND_TRAIT, UUID_LENGTH } from '../../assembly/constants.js';

/** The words that an entry takes whose id has `length` bytes. */
export const entryWords = (length: number): number => 2 + ((length + 3) >> 2);

/** How ids are packed, as assembly/packing.ts has it. */
export interface Packing {
  shape: number;
  traits: number;
  /** The bytes of each. */
  size: number;
  /** What they all start with, if they are packed without that. Such ids are unpacked before they become a graph's. */
  stem?: string;
}

export interface IdTable {
  kind: 'integer' | 'text';
  /** For each node, its id if there are no `words`, and else the index of its entry in them. */
  values: Int32Array;
  /** Entries as assembly/entry.ts describes them, in the order of the nodes, and all in the form of that kind. */
  words?: Int32Array;
  /** If given, the `words` have packed ids in place of entries, and need not be in order. */
  packing?: Packing;
  /** Whether they are integers that a file stored as strings. */
  wereStrings?: boolean;
}

/** A view of bytes spans at most 4 GiB, so entries are reached through overlapping windows. */
const WINDOW_BITS = 28;
const WINDOW_BYTES = 2 ** 31;

/** As the library gives an integer: a number, or a bigint where a number would round it. */
const narrowed = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** The most bytes that a packed id has as an entry. */
export const unpackedLength = ({ shape, size, stem }: Packing): number =>
  stem === undefined ? shape % PREFIXED || INTEGER_LENGTH : stem.length + size;

/** The most bytes in a node's id. Entries stand in the order of the nodes, so the next one starts behind it. */
export function idBytes({ values, words, packing }: IdTable, node: number): number {
  if (!words || packing) return packing ? unpackedLength(packing) : 0;
  return node + 1 < values.length ? 4 * (values[node + 1] - values[node] - entryWords(0)) : words[values[node] + 1];
}

export const bytesOfIds = (ids: IdTable, nodes: Int32Array): number =>
  ids.words && !ids.packing ? nodes.reduce((sum, node) => sum + idBytes(ids, node), 0) : idBytes(ids, 0) * nodes.length;

/** Gives a function that writes the entry of a packed id to the same words each time. The kernel does that for batches. */
export function unpacker(words: Int32Array, packing: Packing): { entry: Int32Array; unpack(at: number): void } {
  const { shape, traits, size } = packing;
  const length = unpackedLength(packing);
  const entry = new Int32Array(entryWords(length)).fill(length, 1, 2);
  const packed = new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
  const text = Buffer.from(entry.buffer, 8);
  const digits = Buffer.from(traits === SECOND_TRAIT ? '0123456789ABCDEF' : '0123456789abcdef');
  text.write(
    shape === UUID_LENGTH
      ? '00000000-0000-0000-0000-000000000000'
      : (shape >= PREFIXED ? '-x' : '').padEnd(length, '0'),
  );
  const places = Uint8Array.from([...text.keys()].filter((at) => text[at] === digits[0]));
  if (shape >= PREFIXED) text[0] = digits[0];
  const unpackInteger = (at: number): void => {
    text[0] = NEGATIVE_TAG + +(traits === SECOND_TRAIT || packed[4 * at] < 0x80);
    for (let i = 0; i < size; i++) text[1 + i] = packed[4 * at + i];
  };
  const unpackDigits = (at: number): void => {
    for (let i = 0; i < places.length; i++)
      text[places[i]] = digits[(packed[4 * at + (i >> 1)] >> (4 - 4 * (i & 1))) & 15];
  };
  return { entry, unpack: shape === 0 ? unpackInteger : unpackDigits };
}

/** Reads single entries of a table: after `seek`, an entry is `bytes` from `start` to `end`. */
export class EntryCursor {
  bytes: Buffer;
  start = 0;
  end = 0;
  private readonly windows: Buffer[] = [];

  private readonly words: Int32Array;
  private readonly unpack: ((at: number) => void) | undefined;

  constructor(stored: Int32Array, packing?: Packing) {
    const { entry: words = stored, unpack } = packing ? unpacker(stored, packing) : {};
    [this.words, this.unpack] = [words, unpack];
    for (let at = 0; at < words.byteLength; at += 4 << WINDOW_BITS) {
      this.windows.push(Buffer.from(words.buffer, at, Math.min(WINDOW_BYTES, words.byteLength - at)));
    }
    this.bytes = this.windows[0];
  }

  seek(at: number): void {
    this.unpack?.(at);
    const entry = this.unpack ? 0 : at;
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
