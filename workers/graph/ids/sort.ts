// The steps of a sample sort of ids: choose splitters, group each block by bucket, move the groups to their buckets
// in the table, and sort each bucket in place. Every step reads and writes shared memory in runs.
import type { Range } from '../../engine/index.js';
import { copyBytes, heap, kernels, putWords, sharedCopy, take, withHeap, wordsAt } from '../../engine/index.js';
import type { Ranks } from './bitmaps.js';
import { type Block, type IdForm, type LoadedBlock, loadBlock } from './block.js';
import { entryWords } from './table.js';

const SORT_BYTES = 33;

const cellsOf = ({ cells, count }: Pick<LoadedBlock, 'cells' | 'count'>): Int32Array =>
  wordsAt(cells, cells + 4 * count);

type SampleTask = { entries: Int32Array; codes: Int32Array; form: IdForm; buckets: number };

/** The entries that part a sample into `buckets` of about one size. */
export function chooseSplitters({ entries, codes, form, buckets }: SampleTask): Int32Array {
  return withHeap(() => {
    const all = [{ entries }, { codes, first: 0 }].flatMap((block) => [...cellsOf(loadBlock(block, form))]);
    const cells = putWords(all);
    const count = all.length;
    kernels.sortCells(cells, count, take(SORT_BYTES * count));
    const sorted = cellsOf({ cells, count });
    const chosen = Array.from({ length: buckets - 1 }, (_, i) => sorted[Math.floor(((i + 1) * count) / buckets)] & ~1);
    const start = take(chosen.reduce((bytes, entry) => bytes + 4 * entryWords(heap.words[(entry >> 2) + 1]), 0));
    return sharedCopy(wordsAt(start, kernels.copyEntries(putWords(chosen), chosen.length, start)));
  });
}

/** A block's entries by bucket, with their ranks in place of their codes, and the words and entries of each bucket. */
export interface Grouped {
  entries: Int32Array;
  sizes: Int32Array;
  counts: Int32Array;
  integers: number;
}

export function groupBlock(task: Ranks & { block: Block; form: IdForm; splitters: Int32Array }): Grouped {
  const { block, form, splitters } = task;
  return withHeap(() => {
    const { cells, count, bytes, integers } = loadBlock(block, form, task);
    const bounds = loadBlock({ entries: splitters }, { kind: 'integer', respelled: false });
    const buckets = bounds.count + 1;
    const [homes, sizes, counts, start] = [4 * count, 4 * buckets, 4 * buckets, bytes].map(take);
    kernels.classifyEntries(cells, count, bounds.cells, bounds.count, take(8 * (buckets + count)), homes);
    const grouped = wordsAt(start, kernels.groupEntries(cells, count, homes, buckets, sizes, counts, start));
    const fits = 'entries' in block && grouped.length <= block.entries.length;
    if (fits) copyBytes(grouped, block.entries, 0);
    return {
      entries: fits ? block.entries.subarray(0, grouped.length) : sharedCopy(grouped),
      sizes: cellsOf({ cells: sizes, count: buckets }).slice(),
      counts: cellsOf({ cells: counts, count: buckets }).slice(),
      integers,
    };
  });
}

/** Copies the entries of each bucket to their place in `words`. */
export function moveBlock(task: Pick<Grouped, 'entries' | 'sizes'> & { places: Int32Array; words: Int32Array }): void {
  const { entries, sizes, places, words } = task;
  for (let bucket = 0, at = 0; bucket < sizes.length; at += sizes[bucket++]) {
    copyBytes(entries.subarray(at, at + sizes[bucket]), words, 4 * places[bucket]);
  }
}

/** A range of the table's words. It has `count` entries, of which the least becomes node `first`. */
interface Bucket extends Range {
  first: number;
  count: number;
}

export interface SortTask {
  buckets: Bucket[];
  words: Int32Array;
  /** Filled with the node of each rank, and the entry of each node. */
  nodes: Int32Array;
  values: Int32Array;
}

/** An inverted rank is that of a repeat, which takes the node before it. Returns their number. */
function giveNodes(ranks: Int32Array, first: number, nodes: Int32Array): number {
  let repeats = 0;
  for (let i = 0, node = first; i < ranks.length; i++) {
    const rank = ranks[i];
    if (rank < 0) repeats++;
    else node = first + i;
    nodes[rank ^ (rank >> 31)] = node;
  }
  return repeats;
}

function sortBucket({ from, to, first, count }: Bucket, { words, nodes, values }: SortTask): number {
  const bytes = 4 * (to - from);
  const [start, cells, ranks, sorted] = [bytes, 4 * count, 4 * count, bytes].map(take);
  copyBytes(words.subarray(from, to), heap.bytes, start);
  kernels.listEntries(start, start + bytes, cells);
  kernels.sortCells(cells, count, take(SORT_BYTES * count));
  kernels.copyEntries(cells, count, sorted);
  kernels.indexEntries(cells, count, from, ranks);
  copyBytes(wordsAt(sorted, sorted + bytes), words, 4 * from);
  copyBytes(cellsOf({ cells, count }), values, 4 * first);
  return giveNodes(cellsOf({ cells: ranks, count }), first, nodes);
}

/** Returns how many entries repeat the one before. */
export const sortBuckets = (task: SortTask): number =>
  task.buckets.reduce((repeats, bucket) => repeats + withHeap(() => sortBucket(bucket, task)), 0);
