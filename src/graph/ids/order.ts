// Puts ids that are not all small integers in order, and gives each its node: a sample sort, which moves the
// entries from the dictionary to one table. The steps are in workers/ids/sort.ts.
import { sharedCopy, sharedInts, totalLength } from '../../../workers/engine/arrays.js';
import type { Block, IdForm } from '../../../workers/graph/ids/block.js';
import type { Grouped } from '../../../workers/graph/ids/sort.js';
import type { IdTable } from '../../../workers/graph/ids/table.js';
import { entryWords } from '../../../workers/graph/ids/table.js';
import { CcfError } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import { byteCount, rangesOf, startsOf, sumOf } from '../../engine/shards.js';
import { counted, formatSize } from '../../engine/units.js';
import { MOST_ID_BYTES, tooManyIds, volumeBytesFor } from './dictionary.js';
import type { Ranking } from './rank.js';
import { rankCodes, renumber } from './rank.js';
import type { VolumeEntries } from './volume.js';

/** Once the entries have moved, each id gets a node and a place in the table. */
const ID_BYTES = 8;
/** The entry of a small integer takes at most this. */
const CODE_BYTES = 4 * entryWords(10);
/** There is a sample for about this many bytes, as in a stock. */
const SAMPLE_BYTES = 2 ** 16;
const SAMPLES_PER_BLOCK = 32;
const SAMPLES_PER_BUCKET = 8;
const MOST_BUCKETS = 2 ** 10;
/** A sample is cut to this length. Ids that agree so far share a bucket, which one task holds twice. */
const LONGEST_SAMPLE = 2 ** 12;
const MOST_BUCKET_BYTES = 2 ** 30 - 2 ** 26;

export interface Ordered {
  ids: IdTable;
  /** The node of each rank. Two spellings of one integer share a node. */
  nodes: Int32Array;
  /** How many of the codes are integers, if the ids are text. */
  integers: number;
}

/** Blocks whose memory is freed together, and the blocks of one id each that stand for them. */
interface BlockSet {
  blocks: Block[];
  sample: Block[];
  bytes: number;
}

function setOfNames({ entries, starts, bytes }: VolumeEntries): BlockSet {
  const blocks = rangesOf(starts.length, Math.ceil(starts.length / SAMPLES_PER_BLOCK)).map(({ from, to }) => ({
    entries: entries.subarray(starts[from], starts[to]),
  }));
  const sample = starts.map((start) => ({
    entries: entries.subarray(start, start + entryWords(Math.min(entries[start + 1], LONGEST_SAMPLE))),
  }));
  return { blocks, sample, bytes };
}

/** The codes ascend, so those of small integers come last. */
function setsOfIntegers(job: Job, codes: Int32Array): BlockSet[] {
  let names = 0;
  for (let high = codes.length; names < high; ) {
    const middle = Math.floor((names + high) / 2);
    if (codes[middle] < 0) names = middle + 1;
    else high = middle;
  }
  const cut = (first: number, count: number, bytes: number) =>
    rangesOf(count, Math.ceil((CODE_BYTES * count) / bytes)).map(({ from, to }) => ({
      codes: codes.subarray(first + from, first + to),
      first: first + from,
    }));
  return cut(names, codes.length - names, volumeBytesFor(job)).map(({ codes: own, first }) => ({
    blocks: cut(first, own.length, SAMPLES_PER_BLOCK * SAMPLE_BYTES),
    sample: cut(first, own.length, SAMPLE_BYTES).map((block) => ({ ...block, codes: block.codes.subarray(0, 1) })),
    bytes: CODE_BYTES * own.length,
  }));
}

function chooseSplitters(job: Job, samples: Block[], form: IdForm): Promise<Int32Array> {
  const wanted = Math.max(samples.length / SAMPLES_PER_BUCKET, 2 * job.threads);
  const buckets = Math.min(2 ** Math.ceil(Math.log2(wanted)), MOST_BUCKETS);
  const sample = rangesOf(samples.length, SAMPLES_PER_BUCKET * buckets).map(({ from }) => samples[from]);
  const names = sample.flatMap((block) => ('entries' in block ? [block.entries] : []));
  const entries = sharedInts(totalLength(names));
  for (const [i, start] of startsOf(names.map(({ length }) => length)).entries()) {
    entries.set(names[i], start);
    entries[start + 1] = Math.min(names[i][1], LONGEST_SAMPLE);
  }
  const codes = Int32Array.from(sample.flatMap((block) => ('codes' in block ? [block.codes[0]] : [])));
  return job.task('sort.chooseSplitters', { entries, codes, form, buckets });
}

/** Groups the entries of each block by their bucket, in their own place where they fit it. */
async function groupSets(
  job: Job,
  { codes, table, lowest }: Ranking,
  volumes: VolumeEntries[],
  form: IdForm,
  held: number,
) {
  const sets = [...volumes.splice(0).map(setOfNames), ...setsOfIntegers(job, codes)];
  const sizes = sets.map(({ bytes }) => bytes);
  const movingBytes = Math.min(Math.max(...sizes), volumeBytesFor(job));
  job.budget.require(
    held + codes.byteLength + sumOf(sizes) + Math.max(movingBytes, ID_BYTES * codes.length),
    `Numbering ${counted(codes.length, 'id')}`,
  );
  const splitters = await chooseSplitters(
    job,
    sets.flatMap(({ sample }) => sample),
    form,
  );
  const grouped: { blocks: Grouped[]; bytes: number }[] = [];
  for (const { blocks, bytes } of sets) {
    const tasks = blocks.map((block) => ({ block, form, splitters, table, lowest }));
    grouped.push({ blocks: await job.tasks('sort.groupBlock', tasks), bytes });
  }
  return grouped;
}

const totalsOf = (rows: Int32Array[]): number[] => Array.from(rows[0], (_, i) => sumOf(rows.map((row) => row[i])));

/** `next` has the place in `words` for each bucket's next entries. */
async function moveBlocks(job: Job, blocks: Grouped[], words: Int32Array, next: Int32Array): Promise<void> {
  const moves = blocks.splice(0).map(({ entries, sizes }) => {
    const places = next.slice();
    for (let bucket = 0; bucket < next.length; bucket++) next[bucket] += sizes[bucket];
    return { entries, sizes, places, words };
  });
  await job.tasks('sort.moveBlock', moves);
}

function checkLargestBucket(job: Job, bytes: number, held: number): void {
  job.budget.threadsFor(2 * bytes, held, 'Sorting the ids');
  if (bytes <= MOST_BUCKET_BYTES) return;
  const message = `${formatSize(bytes)} of ids agree in their first 4 KiB, which is too much to sort. Replace them with their hashes.`;
  throw new CcfError('memory', message);
}

/** Closes the gaps that the second spellings of integers have left among the nodes. */
async function withoutRepeats(job: Job, nodes: Int32Array, values: Int32Array): Promise<Int32Array> {
  const ranking = await rankCodes(job, [nodes], 0, nodes.length - 1);
  await renumber(job, [nodes], ranking);
  return sharedCopy(ranking.codes.map((node) => values[node]));
}

/** Takes the volumes out of their list, so that each is freed once it has been moved. `held` is the sink's memory. */
export async function orderIds(
  job: Job,
  ranking: Ranking,
  volumes: VolumeEntries[],
  form: IdForm,
  held: number,
): Promise<Ordered> {
  const sets = await groupSets(job, ranking, volumes, form, held);
  const column = <K extends keyof Grouped>(code: K) => sets.flatMap(({ blocks }) => blocks.map((block) => block[code]));
  const [sizes, counts, integers] = [totalsOf(column('sizes')), totalsOf(column('counts')), sumOf(column('integers'))];
  if (byteCount(column('entries')) > MOST_ID_BYTES) throw tooManyIds();
  checkLargestBucket(job, 4 * Math.max(...sizes), held + 4 * sumOf(sizes));

  const words = sharedInts(sumOf(sizes));
  const [starts, firsts] = [startsOf(sizes), startsOf(counts)];
  const next = Int32Array.from(starts);
  for (const { blocks, bytes } of sets) {
    await moveBlocks(job, blocks, words, next);
    job.dropped(bytes);
  }

  const [nodes, values] = [sharedInts(sumOf(counts)), sharedInts(sumOf(counts))];
  const buckets = starts.map((from, i) => ({ from, to: from + sizes[i], first: firsts[i], count: counts[i] }));
  // A task for each bucket would cost more than its work.
  const repeats = await job.tasks(
    'sort.sortBuckets',
    rangesOf(buckets.length, 16 * job.threads).map(({ from, to }) => ({
      buckets: buckets.slice(from, to),
      words,
      nodes,
      values,
    })),
  );
  const distinct = sumOf(repeats) === 0 ? values : await withoutRepeats(job, nodes, values);
  return { ids: { kind: form.kind, values: distinct, words }, nodes, integers };
}
