// Schedules average linkage, down to a cut. workers/clusters/chains.ts has the method.
//
// CCF finds the components of the strong edges, and the first round gives each task some runs of those. In each later round,
// every cluster points to its best neighbour, and each component of those pointers goes to one task. So a giant falls
// into parts for all threads, and each part holds a pair that can join.

import { type Dendrogram, FINISHED } from '../../workers/clusters/chains.js';
import { ENTRY_WORDS, type FixedPoint, type SumLists } from '../../workers/clusters/lists.js';
import type { RuledArrays } from '../../workers/clusters/ruled-forest.js';
import { keeperBytes, type Rule } from '../../workers/clusters/rules.js';
import type { Method } from '../components/algorithms.js';
import { label } from '../components/index.js';
import {
  type Cost,
  counted,
  formatCount,
  type Job,
  memoryError,
  pairCount,
  sharedInts,
  startsOf,
  sumOf,
  takePlaces,
  totalsOf,
} from '../engine/index.js';
import { countSizes, type EdgeList, pickEdges } from '../graph/index.js';
import { blocksOf } from './order.js';

/** The words of the entries have numbers below 2^31. */
const MOST_ENTRIES = 2 ** 29 - 1;
/** An edge is strong from this share of the highest weight on. That decides only the speed. */
const STRONG_SHARE = 0.75;
const MOST_BUCKET_BITS = 9;
const LEAST_BUCKET_SHIFT = 10;
/** A thread holds a bucket's entries, with room to grow and a hash table. */
const WORKING_BYTES = 40;
/** One task finishes the work once only this share of the clusters is left, or a round has removed no more than this share. */
const LAST_SHARE = 1 / 64;
const STALLED_SHARE = 1 / 16;
/** Progress counts on a round to remove this share of the clusters. */
const ROUND_SHARE = 0.75;
const PROGRESS_MS = 250;

/** An edge has a new number and an entry at both its ends. A record has a header, its words of Linking, a join, a best neighbour and a component. */
export const LINKAGE_COST: Cost = { edge: 8 * ENTRY_WORDS + 8, node: 4 * ENTRY_WORDS + 41 };

/** The new number of each node, and the node of each number. */
function renumbered(
  job: Job,
  edges: EdgeList,
  { sign, most }: FixedPoint,
  method: Method,
): Promise<Record<'numbers' | 'nodes', Int32Array>> {
  return job.memory.step(async () => {
    const limits = sign > 0 ? { least: STRONG_SHARE * most, most } : { least: 0, most: (1 - STRONG_SHARE) * most };
    const { blocks } = await pickEdges(job, edges, limits);
    const { labels } = await label(job, { nodes: edges.vertices, blocks }, method);
    const nodes = job.memory.ints(labels.length);
    await job.task('lists.renumber', { labels, sizes: await countSizes(job, labels), nodes });
    return { numbers: labels, nodes };
  });
}

export async function sumLists(job: Job, edges: EdgeList, scale: FixedPoint, method: Method): Promise<SumLists> {
  const { vertices } = edges;
  const total = pairCount(edges.blocks);
  if (2 * total + vertices > MOST_ENTRIES)
    throw memoryError(
      `Average linkage of ${counted(total, 'edge')} is beyond the limit: their ends and the records may be ${formatCount(MOST_ENTRIES)}.`,
    );
  job.memory.require(LINKAGE_COST.edge * total + LINKAGE_COST.node * vertices);
  const shift = Math.max(32 - Math.clz32(vertices) - MOST_BUCKET_BITS, LEAST_BUCKET_SHIFT);
  const buckets = (vertices >> shift) + 1;
  const { numbers, nodes } = await renumbered(job, edges, scale, method);
  const blocks = blocksOf(edges).map((block) => ({ ...block, ends: job.memory.ints(block.pairs.length) }));
  const counts = await job.smallTasks('lists.count', blocks, ({ pairs, ends }) => ({
    pairs,
    numbers,
    ends,
    shift,
    buckets,
  }));
  const sizes = totalsOf([new Int32Array(buckets), ...counts]);
  // A bucket also has room for the headers of its records.
  const starts = startsOf(sizes).map((start, i) => start + (i << shift));
  const entries = job.memory.ints(ENTRY_WORDS * (sumOf(sizes) + vertices));
  const next = Int32Array.from(starts);
  await job.tasks('lists.scatter', blocks, (block, i) => ({
    block: { ...block, pairs: block.ends },
    scale,
    shift,
    entries,
    places: takePlaces(next, counts[i]),
  }));
  const lists = { nodes, entries, starts: job.memory.ints(vertices) };
  job.memory.require(WORKING_BYTES * Math.max(...sizes));
  await job.smallTasks('lists.group', [...sizes.keys()], (i) => ({
    ...lists,
    from: i << shift,
    to: Math.min((i + 1) * 2 ** shift, vertices),
    first: starts[i],
    count: sizes[i],
  }));
  return lists;
}

/** A forest in which every vertex is alone. */
export async function newRuledForest(job: Job, rules: Rule[], vertices: number): Promise<RuledArrays> {
  const kept = sumOf(rules.map((rule) => keeperBytes(rule, vertices)));
  job.memory.require(kept);
  job.memory.reserve(kept);
  const arrays = Array.from({ length: 1 + rules.length }, () => job.memory.ints(vertices));
  await Promise.all(arrays.map((array) => job.overRanges('arrays.touch', vertices, { array })));
  return { parents: arrays[0], rules: rules.map((rule, i) => ({ rule, cells: arrays[1 + i] })) };
}

/** All joins whose score reaches the `cut`, which is above 0. It uses up the lists. */
export async function dendrogramOf(
  job: Job,
  lists: SumLists,
  cut: number,
  { rules, together }: { rules: Rule[]; together?: Int32Array },
  method: Method,
): Promise<Dendrogram> {
  const nodes = lists.starts.length;
  const owners = job.memory.bytes(nodes);
  const linking = { ...lists, cut, owners, links: job.memory.ints(nodes), sizes: job.memory.ints(nodes) };
  await job.overRanges('arrays.touch', nodes, { array: linking.links });
  const joins = { parents: job.memory.ints(nodes), scores: job.memory.doubles(nodes) };
  const follow = (tasks: number, left: number): Promise<unknown> =>
    job.memory.step(async () => {
      const ruled = rules.length > 0 ? await newRuledForest(job, rules, nodes) : undefined;
      const round = { ...linking, ...joins, ruled, cancelled: job.cancelled, passed: sharedInts(tasks) };
      const show = (): void =>
        job.progress('clusters', nodes - left + (ROUND_SHARE * left * Math.min(...round.passed)) / nodes, nodes);
      show();
      const timer = setInterval(show, PROGRESS_MS);
      await job
        .tasks('chains.followChains', Array.from({ length: tasks }), (_, owner) => ({ ...round, owner }))
        .finally(() => clearInterval(timer));
    });
  let tasks = Math.min(job.threads, FINISHED);
  if (together) await job.task('chains.joinKnown', { ...linking, ...joins, together });
  await job.overRanges('chains.start', nodes, { ...linking, tasks });
  for (let left = nodes, before = Infinity; left > 0; ) {
    // The lists of other tasks would lead to the members of a known cluster, and not to its root.
    if (!together || before < Infinity) await follow(tasks, left);
    await job.memory.step(async () => {
      const blocks = job.memory.hold(await job.overRanges('chains.findBest', nodes, linking));
      left = pairCount(blocks);
      if (left < LAST_SHARE * nodes || left > (1 - STALLED_SHARE) * before) tasks = 1;
      before = left;
      const components = tasks > 1 ? (await label(job, { nodes, blocks }, method)).labels : undefined;
      await job.tasks('chains.assign', blocks, (pairs) => ({ owners, pairs, tasks, components }));
    });
  }
  return joins;
}
