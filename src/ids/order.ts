// Puts ids that are not all small integers in order, and gives each its node.
import { sharedInts } from '../../workers/arrays.js';
import { INTEGER_WORDS, SMALL_INTEGER_WORDS } from '../../workers/ids/spell.js';
import type { IdTable } from '../../workers/ids/table.js';
import type { Job } from '../engine/job.js';
import { startsOf, sumOf } from '../engine/shards.js';
import { partitionBits, shuffle } from '../engine/shuffle.js';
import type { GrowingDictionary } from './dictionary.js';

/** What ordering holds for each key: pairs before and after the shuffle, its node and its entry. */
export const ORDER_BYTES = 24;

/** Sorting an entry takes as much cache as reducing this many pairs. */
const PAIRS_PER_ENTRY = 4;

export interface Ordered {
  ids: IdTable;
  /** The node of each key. Two spellings of one integer share a node. */
  nodes: Int32Array;
  /** How many of the keys are integers, if the ids are text. */
  integers: number;
}

function countNames(keys: Int32Array): number {
  let low = 0;
  for (let high = keys.length; low < high; ) {
    const middle = Math.floor((low + high) / 2);
    if (keys[middle] < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `keys` ascend, and are overwritten. `respelled` says whether some integers are written like `2.0`. */
export async function orderIds(
  job: Job,
  keys: Int32Array,
  growing: GrowingDictionary,
  { kind, respelled }: { kind: IdTable['kind']; respelled: boolean },
): Promise<Ordered> {
  const nameCount = countNames(keys);
  const names = kind === 'text' ? 'count' : respelled ? 'respell' : 'keep';
  const respellingWords = names === 'respell' ? nameCount * INTEGER_WORDS : 0;
  const dictionary = growing.seal((keys.length - nameCount) * SMALL_INTEGER_WORDS + respellingWords);
  const integers = sumOf(await job.overRanges('spell.spell', keys.length, { keys, dictionary, names }));

  const words = dictionary.words.subarray(0, growing.wordsUsed);
  const items = { words, entries: keys, integers: kind === 'integer' };
  const bits = partitionBits(job, PAIRS_PER_ENTRY * keys.length);
  const splitters = await job.task('sort.chooseSplitters', { ...items, buckets: 2 ** bits });
  const blocks = await job.overRanges('sort.classify', keys.length, { ...items, splitters });
  const buckets = await shuffle(job, { blocks, mapper: 'forward', keys: 2 ** bits, bits });
  const counts = await job.tasks(
    'sort.sortBucket',
    buckets.map(({ pairs }) => ({ ...items, pairs })),
  );

  const nodes = sharedInts(keys.length);
  const values = sharedInts(sumOf(counts));
  const firsts = startsOf(counts);
  await job.tasks(
    'sort.numberBucket',
    buckets.map(({ pairs }, i) => ({ pairs, first: firsts[i], entries: keys, nodes, values })),
  );
  return { ids: { kind, values, words }, nodes, integers };
}
