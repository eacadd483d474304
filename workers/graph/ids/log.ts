// The log of packed ids: one array, to which each parsing task adds its ids as they come, repeats and all. In its rows,
// the n-th of those has the code ~n. src/graph/ids/log.ts says when the log is kept, and what becomes of it.
import { FIRST_TRAIT, SECOND_TRAIT } from '../../assembly/constants.js';
import {
  concatenated,
  configure,
  copyBytes,
  heap,
  kernels,
  putAscii,
  putWords,
  type Range,
  take,
  withHeap,
  wordsAt,
} from '../../engine/index.js';
import { type Dictionary, Interner } from './dictionary.js';
import { type Cells, forCells, unpackedCells } from './gather.js';
import { entryWords, type IdTable, type Packing, unpackedLength } from './table.js';

/** The text that all ids start with, and the bytes for the rest of each. */
export interface Stem {
  text: string;
  size: number;
}

export interface IdLog {
  words: Int32Array;
  /** How many of those are taken. */
  used: Int32Array;
  stem?: Stem;
}

/** The words that one task has added. */
export interface LoggedIds extends Range {
  packing: Packing;
}

/** The arrays of a part that hold codes. */
export interface PartCodes {
  /** Two codes for each row that is a pair, and the codes of the other rows. */
  pairs: Int32Array;
  singles: Int32Array;
}

export const BOTH_TRAITS = FIRST_TRAIT | SECOND_TRAIT;
/** With more small integers than this for each other id, the dictionary has little to do. */
const MOST_SMALL = 4;
/** The most bytes of an id behind its stem. */
const LONGEST_TAIL = 32;

/** The codes of a part, copied to the heap. */
export class HeapCodes {
  readonly at: number;
  readonly count: number;

  constructor(private readonly part: PartCodes) {
    this.count = part.pairs.length + part.singles.length;
    this.at = take(4 * this.count);
    concatenated([part.pairs, part.singles], wordsAt(this.at, this.at + 4 * this.count));
  }

  /** Replaces each code of the part with a word from the address `mapped`: ~n with the n-th. */
  map(mapped: number): void {
    const { part, at, count } = this;
    const middle = at + part.pairs.byteLength;
    kernels.mapCodes(at, count, mapped);
    copyBytes(wordsAt(at, middle), part.pairs, 0);
    copyBytes(wordsAt(middle, at + 4 * count), part.singles, 0);
  }
}

/** The ids of the task that this thread is running. */
let waiting = Buffer.alloc(0);

/** Whether two codes of the part that this thread has just logged stand for one id. */
export const isLoggedTwice = ({ packing: { size } }: LoggedIds, a: number, b: number): boolean =>
  waiting.compare(waiting, size * ~a, size * (~a + 1), size * ~b, size * (~b + 1)) === 0;

/**
 * The stem of the ids that could not be packed and of all that fit the `tried` one, if the rest of them is short. It is
 * ASCII, and ends before a last number, since later ids may count further.
 */
function surveyedStem(tried?: Stem): Stem | undefined {
  const [start, longest] = [kernels.STEM.value, kernels.longestId.value];
  const shared = heap.bytes.toString('latin1', start, start + kernels.stemLength.value);
  const text = shared.replace(/[^ -~].*/s, '').replace(/\d[\dA-Za-z]*$/, '');
  const rest = longest - text.length;
  if (longest === 0 || rest + (tried ? 1 : 0) > LONGEST_TAIL) return undefined;
  const size = Math.min((rest + 8) & ~7, LONGEST_TAIL);
  // A stem that saves no room could only turn a later id away.
  return { text: longest < size ? '' : text, size };
}

/** One task's use of the log, in place of the dictionary. */
export class Logger {
  private size = 0;
  private count = 0;

  constructor(private readonly log: IdLog) {
    const { text = '', size = 0 } = log.stem ?? {};
    kernels.startPacking(size);
    // A survey leaves a byte to spare, so it would give this stem for such ids.
    const longestId = size && text.length + size - 1;
    configure({ packedCount: 0, longestId, stemLength: heap.bytes.write(text, kernels.STEM.value) });
  }

  /** Takes the ids that a batch has packed. Like an `Interner` that is full, it gives 0 if they do not all have one shape. */
  intern(packed: Int32Array): number | undefined {
    if (kernels.traits.value === BOTH_TRAITS) return 0;
    this.size = kernels.packedBytes.value;
    copyBytes(packed, this.roomFor(packed.byteLength / this.size), this.size * this.count);
    this.count = kernels.packedCount.value;
    return undefined;
  }

  /** Adds the ids to the log, with the small integers among the codes of the part. */
  finish(part: PartCodes, hasSmall: boolean): { logged?: LoggedIds; overflow?: number; stem?: Stem } {
    const { size, log } = this;
    const shape = kernels.packedShape.value;
    const traits = kernels.traits.value;
    if (traits === BOTH_TRAITS) return { overflow: 0, stem: hasSmall ? undefined : surveyedStem(log.stem) };
    if (this.count === 0) return {};
    if (hasSmall && (shape !== 0 || !this.addSmall(part))) return { overflow: 0 };
    const length = (size * this.count) / 4;
    const from = Atomics.load(log.used, 0) + length > log.words.length ? Infinity : Atomics.add(log.used, 0, length);
    if (from + length > log.words.length) return { overflow: 0 };
    copyBytes(waiting.subarray(0, 4 * length), log.words, 4 * from);
    return { logged: { from, to: from + length, packing: { shape, traits, size, stem: log.stem?.text } } };
  }

  private addSmall(part: PartCodes): boolean {
    const most = (1 + MOST_SMALL) * this.count;
    for (const codes of [part.pairs, part.singles]) {
      for (let at = 0; at < codes.length && this.count <= most; at++) {
        if (codes[at] < 0) continue;
        const room = this.roomFor(1);
        room.writeUInt32BE(codes[at], room.writeUInt32BE(0, this.size * this.count));
        codes[at] = ~this.count++;
      }
    }
    return this.count <= most;
  }

  private roomFor(more: number): Buffer {
    const bytes = this.size * (this.count + more);
    if (bytes > waiting.length) waiting = Buffer.concat([waiting], 2 * bytes);
    return waiting;
  }
}

/** Packs the ids of a part again, into `target`, with a stem that is no longer and a size that is no smaller. */
export function widenPart(task: { packed: Int32Array; packing: Packing; stem: Stem; target: Int32Array }): void {
  const { packed, packing, stem, target } = task;
  withHeap(() => {
    const front = putAscii(packing.stem?.slice(stem.text.length) ?? '');
    const output = take(target.byteLength);
    kernels.widenTails(putWords(packed), packed.byteLength / packing.size, packing.size, front, stem.size, output);
    copyBytes(wordsAt(output, output + target.byteLength), target, 0);
  });
}

const INTERNED_IDS = 2 ** 12;

export interface InternTask extends PartCodes {
  packed: Int32Array;
  packing: Packing;
  dictionary: Dictionary;
  codeLimit: number;
}

/** Gives a part that was logged the codes of the dictionary, unless that has to grow first. */
export function internPart(task: InternTask): { lowestCode: number; highestCode: number; overflow?: number } {
  const { packed, packing, codeLimit } = task;
  const interner = new Interner(task.dictionary);
  const size = packing.size / 4;
  const codes = new Int32Array(packed.length / size);
  const result: ReturnType<typeof internPart> = { lowestCode: 0, highestCode: -1 };
  for (let from = 0; from < codes.length && result.overflow === undefined; from += INTERNED_IDS) {
    withHeap(() => {
      const count = Math.min(INTERNED_IDS, codes.length - from);
      const own = take(packing.size * count);
      const names = take(4 * count * entryWords(unpackedLength(packing)));
      copyBytes(packed.subarray(size * from, size * (from + count)), heap.bytes, own);
      const { at } = unpackedCells(own, count, packing);
      configure({ codeLimit, isPacking: false });
      kernels.startNames(names);
      kernels.codeCells(at, count);
      if (kernels.namesEnd() > names) result.overflow = interner.intern(wordsAt(names, kernels.namesEnd()));
      kernels.resolveNames(at, count);
      codes.set(wordsAt(at, at + 4 * count), from);
    });
  }
  if (result.overflow !== undefined) return result;
  withHeap(() => new HeapCodes(task).map(putWords(codes)));
  for (let i = 0; i < codes.length; i++) {
    result.lowestCode = Math.min(result.lowestCode, codes[i]);
    result.highestCode = Math.max(result.highestCode, codes[i]);
  }
  return result;
}

/**
 * Gives the words that the entries of some packed ids take. With a `target`, it writes them there, and points the values
 * of the ids to them, counting from `first`.
 */
export function unpackRange(task: Range & { ids: IdTable; target?: Int32Array; first?: number }): number {
  const { ids, target, first = 0 } = task;
  const values = ids.values.subarray(task.from, task.to);
  let done = 0;
  const visit = ({ at, count, bytes }: Cells, from: number): void => {
    const cells = wordsAt(at, at + 4 * count);
    if (target) copyBytes(wordsAt(cells[0], cells[0] + bytes), target.subarray(done), 0);
    for (let i = 0; target && i < count; i++) values[from + i] = first + done + ((cells[i] - cells[0]) >> 2);
    done += bytes / 4;
  };
  forCells(ids, values, visit, { width: 1, mayHaveNulls: false });
  return done;
}
