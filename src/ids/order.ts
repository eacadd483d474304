// Puts ids that are not all small integers in order, and gives each its node.
import { sharedInts } from '../../workers/arrays.js';
import { INTEGER_WORDS, SMALL_INTEGER_WORDS } from '../../workers/ids/spell.js';
import type { IdTable } from '../../workers/ids/table.js';
import type { Job } from '../engine/job.js';
import { rangesOf, startsOf, sumOf } from '../engine/shards.js';
import { partitionBits, shuffle } from '../engine/shuffle.js';
import type { GrowingDictionary } from './dictionary.js';
import type { Ranking } from './rank.js';

/** What ordering holds for each key at once: its entry, and pairs before and after the shuffle. */
export const ORDER_BYTES = 24;

/** Sorting an entry takes as much cache as reducing this many pairs, and one more for each so many of its words. */
const PAIRS_PER_ENTRY = 3;
const WORDS_PER_PAIR = 4;

export interface Ordered {
  ids: IdTable;
  /** The node of each rank. Two spellings of one integer share a node. */
  nodes: Int32Array;
  /** How many of the keys are integers, if the ids are text. */
  integers: number;
}

/** How the ids are to be read. `respelled` says whether some integers are written like `2.0`. */
export interface IdForm {
  kind: IdTable['kind'];
  respelled: boolean;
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

/** Buckets of [any, entry] pairs, each with smaller ids than the next. */
async function bucketsOf(job: Job, keys: Int32Array, growing: GrowingDictionary, { kind, respelled }: IdForm) {
  const names = countNames(keys);
  const asText = kind === 'text';
  const respell = respelled || (asText && growing.hasIntegers);
  const dictionary = growing.seal((keys.length - names) * SMALL_INTEGER_WORDS + (respell ? names * INTEGER_WORDS : 0));
  const entries = sharedInts(keys.length);
  const counts = await job.overRanges('spell.spell', keys.length, { keys, entries, dictionary, asText, respell });

  const words = dictionary.words.subarray(0, growing.wordsUsed);
  const bits = Math.max(partitionBits(job, PAIRS_PER_ENTRY * keys.length + words.length / WORDS_PER_PAIR), 1);
  const splitters = await job.task('sort.chooseSplitters', { words, entries, buckets: 2 ** bits });
  const blocks = await job.overRanges('sort.classify', keys.length, { words, entries, splitters });
  const buckets = await shuffle(job, { blocks, mapper: 'forward', keys: 2 ** bits, bits });
  return { words, buckets: buckets.map(({ pairs }) => pairs), integers: sumOf(counts) };
}

/** Joins the buckets into as many groups as keep the threads level, since a task for each would cost more than its work. */
function groupsOf(job: Job, buckets: Int32Array[]): Int32Array[][] {
  return rangesOf(buckets.length, 8 * job.threads).map(({ from, to }) => buckets.slice(from, to));
}

export async function orderIds(job: Job, ranking: Ranking, growing: GrowingDictionary, form: IdForm): Promise<Ordered> {
  const { keys, table, lowest } = ranking;
  const { words, buckets, integers } = await bucketsOf(job, keys, growing, form);
  job.dropped(12 * keys.length);
  const groups = groupsOf(job, buckets);
  const counts = await job.tasks(
    'sort.sortBuckets',
    groups.map((group) => ({ words, buckets: group })),
  );
  const nodes = sharedInts(keys.length);
  const values = sharedInts(sumOf(counts));
  const firsts = startsOf(counts);
  await job.tasks(
    'sort.numberBuckets',
    groups.map((group, i) => ({ buckets: group, first: firsts[i], table, lowest, nodes, values })),
  );
  return { ids: { kind: form.kind, values, words }, nodes, integers };
}
