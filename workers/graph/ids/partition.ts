// Numbers the ids of the log by a sample sort, with no random access beyond the cache: each part groups its ids by bucket
// in their own place, each bucket ranks its distinct ids, and each part takes the ranks of its own.
import { SECOND_TRAIT } from '../../assembly/constants.js';
import { bytesAt, configure, copyBytes, heap, kernels, putWords, take, withHeap, wordsAt } from '../../engine/index.js';
import { HeapCodes, type IdLog, type PartCodes } from './log.js';
import type { Packing } from './table.js';

/** A section is so many buckets, which are fetched together because the runs of one are short. */
export const SECTION_BUCKETS = 16;
const SIGN_BIT = 0x80n;

function definePacking({ shape, traits, size }: Packing): void {
  configure({ idSize: size, flip: shape === 0 && traits !== SECOND_TRAIT ? SIGN_BIT : 0n });
}

/** Ranks the `count` ids in some runs, and returns how many are distinct. */
function rankRuns(
  ids: number,
  runs: ArrayLike<number>,
  count: number,
  { size }: Packing,
  first: number,
  ranks: number,
  output: number,
): number {
  const bits = Math.ceil(Math.log2(2 * count + 2));
  return withHeap(() => {
    const list = putWords(runs);
    const table = take(4 * 2 ** bits);
    const room = take((size + kernels.RANKING_BYTES.value) * (count + 2));
    return kernels.rankIds(ids, count, list, list + 4 * runs.length, table, bits, room, first, ranks, output);
  });
}

/** The ids that part a sample of the distinct ones into buckets of one size. */
export function chooseSplitters({
  sample,
  packing,
  buckets,
}: {
  sample: Int32Array;
  packing: Packing;
  buckets: number;
}): Int32Array {
  definePacking(packing);
  const size = packing.size / 4;
  const count = sample.byteLength / packing.size;
  return withHeap(() => {
    const sorted = take(sample.byteLength);
    const distinct = rankRuns(putWords(sample), [0, count], count, packing, 0, take(4 * count), sorted);
    const wordOf = (_: number, i: number): number =>
      heap.words[(sorted >> 2) + size * Math.floor(((Math.floor(i / size) + 1) * distinct) / buckets) + (i % size)];
    return new Int32Array(size * (buckets - 1)).map(wordOf);
  });
}

export interface GroupTask extends PartCodes {
  packed: Int32Array;
  packing: Packing;
  splitters: Int32Array;
  /** Filled with the end of each bucket among the part's ids. */
  ends: Int32Array;
}

/** The codes of the part follow their ids. An id that no row refers to, such as one of a row that was skipped, is left out. */
export function groupPart(task: GroupTask): void {
  const { packed, packing, splitters, ends } = task;
  const count = packed.byteLength / packing.size;
  const buckets = ends.length;
  definePacking(packing);
  withHeap(() => {
    const room = take(kernels.GROUPING_BYTES.value * buckets);
    const own = take(4 * (buckets + 1));
    const [used, places, output] = [count, 4 * count, packed.byteLength].map(take);
    const codes = new HeapCodes(task);
    kernels.markUsed(codes.at, codes.count, used, count);
    kernels.groupIds(putWords(packed), count, used, putWords(splitters), buckets, room, places, own, output);
    copyBytes(bytesAt(output, output + packed.byteLength), packed, 0);
    copyBytes(wordsAt(own, own + 4 * buckets), ends, 0);
    codes.map(places);
  });
}

export interface SectionsTask {
  words: Int32Array;
  packing: Packing;
  /** For each part: its first word in the log, and the `ends` of its buckets. */
  starts: Int32Array;
  ends: Int32Array;
  /** Gets the distinct ids of each section, wherever it has room. */
  table: IdLog;
  /** The tasks take the sections by counting this up. Each gets two words in `placed`: its first word in the table, and its ids. */
  taken: Int32Array;
  placed: Int32Array;
}

/** Fills `runs` with the first place and the end of each part's ids in some buckets, moved by the part's `shifts`. */
function findRuns(ends: Int32Array, from: number, to: number, shifts: Int32Array, runs: Int32Array): number {
  const buckets = ends.length / shifts.length;
  let count = 0;
  for (let part = 0; part < shifts.length; part++) {
    runs[2 * part] = shifts[part] + (from > 0 ? ends[buckets * part + from - 1] : 0);
    runs[2 * part + 1] = shifts[part] + ends[buckets * part + to - 1];
    count += runs[2 * part + 1] - runs[2 * part];
  }
  return count;
}

/** Each run of the section's ids in the log is overwritten with their ranks within the section. */
function rankSection({ words, packing, starts, ends, table, placed }: SectionsTask, section: number): void {
  const size = packing.size / 4;
  const first = SECTION_BUCKETS * section;
  const [shifts, inParts, inBucket] = [1, 2, 2].map((width) => new Int32Array(width * starts.length));
  const count = findRuns(ends, first, first + SECTION_BUCKETS, shifts, inParts);
  const [ids, ranks, output] = [packing.size * count, 4 * count, packing.size * count].map(take);
  fetchRuns(words, starts, inParts, size, ids, shifts);
  let distinct = 0;
  for (let bucket = first; bucket < first + SECTION_BUCKETS; bucket++) {
    const length = findRuns(ends, bucket, bucket + 1, shifts, inBucket);
    distinct += rankRuns(ids, inBucket, length, packing, distinct, ranks, output + packing.size * distinct);
  }
  storeRanks(words, starts, inParts, size, ranks);
  const at = Atomics.add(table.used, 0, size * distinct);
  copyBytes(bytesAt(output, output + packing.size * distinct), table.words, 4 * at);
  placed.set([at, distinct], 2 * section);
}

/** Copies the runs of ids of `size` words to the heap, one after the other. `shifts` gets how far each has moved. */
function fetchRuns(
  log: Int32Array,
  starts: Int32Array,
  runs: Int32Array,
  size: number,
  ids: number,
  shifts: Int32Array,
): void {
  for (let part = 0, place = 0; part < starts.length; part++) {
    const from = runs[2 * part];
    const to = runs[2 * part + 1];
    copyBytes(log.subarray(starts[part] + size * from, starts[part] + size * to), heap.bytes, ids + 4 * size * place);
    shifts[part] = place - from;
    place += to - from;
  }
}

/** Copies the `ranks` on the heap back to the start of each run. */
function storeRanks(log: Int32Array, starts: Int32Array, runs: Int32Array, size: number, ranks: number): void {
  for (let part = 0, at = ranks; part < starts.length; part++) {
    const end = at + 4 * (runs[2 * part + 1] - runs[2 * part]);
    copyBytes(wordsAt(at, end), log, 4 * (starts[part] + size * runs[2 * part]));
    at = end;
  }
}

export function rankSections(task: SectionsTask): void {
  definePacking(task.packing);
  for (
    let section = Atomics.add(task.taken, 0, 1);
    2 * section < task.placed.length;
    section = Atomics.add(task.taken, 0, 1)
  )
    withHeap(() => rankSection(task, section));
}

/** Replaces the codes of a part with the numbers of their ids. `firsts` has that of the first id of each section. */
export function numberPart(
  task: PartCodes & { packed: Int32Array; packing: Packing; ends: Int32Array; firsts: Int32Array },
): void {
  const { packed, packing, ends, firsts } = task;
  const size = packing.size / 4;
  withHeap(() => {
    const numbers = take((4 * packed.length) / size);
    for (let section = 0, from = 0; section < firsts.length; section++) {
      const to = ends[SECTION_BUCKETS * (section + 1) - 1];
      copyBytes(packed.subarray(size * from, size * from + to - from), heap.bytes, numbers + 4 * from);
      kernels.addToWords(numbers + 4 * from, to - from, firsts[section]);
      from = to;
    }
    new HeapCodes(task).map(numbers);
  });
}
