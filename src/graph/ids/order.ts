// Puts ids that are not all small integers in order, and gives each its node: a sample sort, which moves the
// entries from the dictionary to one table. The steps are in workers/graph/ids/sort.ts.

import { firstWhere, sharedCopy, sharedInts, startsOf, sumOf, totalLength } from '../../../workers/engine/arrays.js';
import type { Block, IdForm } from '../../../workers/graph/ids/block.js';
import type { Ranking } from '../../../workers/graph/ids/rank.js';
import type { Grouped } from '../../../workers/graph/ids/sort.js';
import { entryWords, type IdTable } from '../../../workers/graph/ids/table.js';
import { memoryError } from '../../engine/errors.js';
import type { Job } from '../../engine/job.js';
import type { Reservation } from '../../engine/memory.js';
import { byteCount, rangesOf, rangesOfAtMost, takePlaces, totalsOf } from '../../engine/shards.js';
import { counted, formatSize } from '../../engine/units.js';
import { MOST_ID_BYTES, tooManyIds, volumeBytesFor } from './dictionary.js';
import { compact } from './rank.js';
import type { VolumeEntries } from './volume.js';

/** Once the entries have moved, each id gets a node and a place in the table. */
export const ID_BYTES = 8;
/** The entry of a small integer takes at most this. */
const CODE_BYTES = 4 * entryWords(10);
/** There is a sample for about this many bytes, as in a volume. */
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
  reservation: Reservation;
}

function setOfNames({ entries, starts, reservation }: VolumeEntries): BlockSet {
  const blocks = rangesOfAtMost(starts.length, SAMPLES_PER_BLOCK).map(({ from, to }) => ({
    entries: entries.subarray(starts[from], starts[to]),
  }));
  const sample = starts.map((start) => ({
    entries: entries.subarray(start, start + entryWords(Math.min(entries[start + 1], LONGEST_SAMPLE))),
  }));
  return { blocks, sample, reservation };
}

/** The codes ascend, so those of small integers come last. */
function setsOfIntegers(job: Job, codes: Int32Array): BlockSet[] {
  const names = firstWhere(codes.length, (rank) => codes[rank] >= 0);
  const cut = (first: number, count: number, bytes: number) =>
    rangesOf(count, Math.ceil((CODE_BYTES * count) / bytes)).map(({ from, to }) => ({
      codes: codes.subarray(first + from, first + to),
      first: first + from,
    }));
  return cut(names, codes.length - names, volumeBytesFor(job)).map(({ codes: own, first }) => ({
    blocks: cut(first, own.length, SAMPLES_PER_BLOCK * SAMPLE_BYTES),
    sample: cut(first, own.length, SAMPLE_BYTES).map((block) => ({ ...block, codes: block.codes.subarray(0, 1) })),
    reservation: job.memory.reserve(CODE_BYTES * own.length),
  }));
}

function chooseSplitters(job: Job, sets: BlockSet[], form: IdForm): Promise<Int32Array> {
  const samples = sets.flatMap(({ sample }) => sample);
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
async function groupSets(job: Job, { codes, table, lowest }: Ranking, volumes: VolumeEntries[], form: IdForm) {
  const sets = [...volumes.splice(0).map(setOfNames), ...setsOfIntegers(job, codes)];
  const movingBytes = Math.min(Math.max(...sets.map(({ reservation }) => reservation.bytes)), volumeBytesFor(job));
  job.memory.require(Math.max(movingBytes, ID_BYTES * codes.length), `Numbering ${counted(codes.length, 'id')}`);
  const splitters = await chooseSplitters(job, sets, form);
  const grouped: { blocks: Grouped[]; reservation: Reservation }[] = [];
  for (const { blocks, reservation } of sets) {
    const own = await job.tasks('sort.groupBlock', blocks, (block) => ({ block, form, splitters, table, lowest }));
    grouped.push({ blocks: own, reservation });
  }
  return grouped;
}

function checkLargestBucket(job: Job, bytes: number): void {
  job.memory.threadsFor(2 * bytes, 'Sorting the ids');
  if (bytes <= MOST_BUCKET_BYTES) return;
  const message = `${formatSize(bytes)} of ids agree in their first 4 KiB, which is too much to sort. Replace them with their hashes.`;
  throw memoryError(message);
}

/** Closes the gaps that the second spellings of integers have left among the nodes. */
async function withoutRepeats(job: Job, nodes: Int32Array, values: Int32Array): Promise<Int32Array> {
  return job.memory.hold(sharedCopy((await compact(job, [nodes], nodes.length)).codes.map((node) => values[node])));
}

/** Takes the volumes out of their list, so that each is freed once it has been moved. */
export async function orderIds(job: Job, ranking: Ranking, volumes: VolumeEntries[], form: IdForm): Promise<Ordered> {
  const sets = await groupSets(job, ranking, volumes, form);
  const column = <K extends keyof Grouped>(name: K) => sets.flatMap(({ blocks }) => blocks.map((block) => block[name]));
  const sizes = totalsOf(column('sizes'));
  const counts = totalsOf(column('counts'));
  const integers = sumOf(column('integers'));
  if (byteCount(column('entries')) > MOST_ID_BYTES) throw tooManyIds();
  checkLargestBucket(job, 4 * Math.max(...sizes));

  const words = sharedInts(sumOf(sizes));
  const starts = startsOf(sizes);
  const firsts = startsOf(counts);
  const next = Int32Array.from(starts);
  for (const { blocks, reservation } of sets) {
    const moveOf = ({ entries, sizes }: Grouped) => ({ entries, sizes, places: takePlaces(next, sizes), words });
    await job.tasks('sort.moveBlock', blocks.splice(0), moveOf);
    job.memory.release(reservation);
  }
  job.memory.hold(words);

  const [nodes, values] = [job.memory.ints(sumOf(counts)), job.memory.ints(sumOf(counts))];
  const buckets = starts.map((from, i) => ({ from, to: from + sizes[i], first: firsts[i], count: counts[i] }));
  // A task for each bucket would cost more than its work.
  const shares = rangesOf(buckets.length, 16 * job.threads).map(({ from, to }) => buckets.slice(from, to));
  const repeats = await job.tasks('sort.sortBuckets', shares, (share) => ({ buckets: share, words, nodes, values }));
  const distinct = sumOf(repeats) === 0 ? values : await withoutRepeats(job, nodes, values);
  return { ids: { kind: form.kind, values: distinct, words }, nodes, integers };
}
