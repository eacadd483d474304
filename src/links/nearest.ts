// Prepares a search by `nearest`: its memory, and a first pass that finds the items which too many users would get.

import { PAGE } from '../../workers/engine/heap.js';
import type { RankedGraph } from '../../workers/graph/neighbors.js';
import { type Ballot, type Electorate, EXPONENTS, type NearestLimits } from '../../workers/links/nearest.js';
import { availableThreads, type Job, memoryError } from '../engine/index.js';
import { everyNth, linksPerNode } from './per-node.js';

const FIRST_PASS_TOP = 20;
/** The first pass takes at most so many users, at even steps. */
const SAMPLED_USERS = 8000;
/** An item that only one of those gets may be that user's alone. So it counts for no more users than this. */
const MOST_FOR_ONE = 8;
const MOST_BYTES = 2 ** 32 - PAGE;
/** Each array starts a cache line, and has one to spare behind it. */
const LINE_WORDS = 16;

const wordsFor = (lengths: number[]): number =>
  lengths.reduce((sum, length) => sum + LINE_WORDS * (Math.ceil(length / LINE_WORDS) + 1), 0);

function laidOut(job: Job, { nodes, neighbors }: RankedGraph, users: number, limits: NearestLimits): Electorate {
  const count = nodes.length;
  const common = PAGE + 4 * wordsFor([count, count, neighbors.length, 2 * count, count, count]);
  const each = 4 * wordsFor([2, 2, 6, count, 2 * users]);
  const what = 'The metric nearest';
  job.memory.require(common + each, what);
  const room = Math.floor((Math.min(job.memory.free, MOST_BYTES) - common) / each);
  if (room < 1) throw memoryError(`${what} takes at most 4 GiB of users and items. Say --metric l3.`);
  const ballots = Math.min(Math.max(job.threads, availableThreads()), room);
  const pages = Math.ceil((common + ballots * each) / PAGE);
  const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
  // The first page is the module's own.
  let end = PAGE;
  const take = (length: number): number => {
    const start = end;
    end += 4 * wordsFor([length]);
    return start;
  };
  const ints = (length: number): Int32Array => new Int32Array(memory.buffer, take(length), length);
  const floats = (): Float32Array => new Float32Array(memory.buffer, take(count), count);
  const ballot = (): Ballot => ({
    state: ints(2),
    score: new Float64Array(memory.buffer, take(2), 1),
    tally: ints(6),
    sums: ints(count),
    keys: ints(2 * users),
  });
  return {
    ...limits,
    memory,
    users,
    places: ints(count),
    ranks: ints(count),
    lists: ints(neighbors.length),
    spans: ints(2 * count),
    weights: floats(),
    dampings: floats(),
    ballots: Array.from({ length: ballots }, ballot),
  };
}

/** An item's popularity is its degree, plus the users who would get it if that were all. */
async function damp(job: Job, graph: RankedGraph, electorate: Electorate): Promise<void> {
  const { ranks, offsets } = graph;
  const { users } = electorate;
  const step = Math.ceil(users / SAMPLED_USERS) || 1;
  const getting = job.memory.ints(ranks.length);
  const task = { metric: 'nearest', graph, electorate } as const;
  const search = { job, task, onProgress: () => job.progress('links', 0) };
  for await (const { second } of (await linksPerNode(search, FIRST_PASS_TOP, everyNth(users, step))).parts)
    for (const item of second) getting[ranks[item]] += getting[ranks[item]] === 0 ? Math.min(step, MOST_FOR_ONE) : step;
  for (const [rank, more] of getting.entries())
    if (more > 0)
      electorate.dampings[electorate.places[rank]] =
        (offsets[rank + 1] - offsets[rank] + more) ** -EXPONENTS.popularity;
}

const electorates = new WeakMap<RankedGraph, Electorate>();

/** The users are the first nodes. Like the lists, it is kept with the graph. */
export async function electorateOf(
  job: Job,
  graph: RankedGraph,
  users: number,
  limits: NearestLimits,
): Promise<Electorate> {
  const known = electorates.get(graph);
  if (known) return job.memory.hold(known);
  const electorate = job.memory.hold(laidOut(job, graph, users, limits));
  const { places, ranks } = electorate;
  for (let rank = 0, user = 0, item = users; rank < ranks.length; rank++) {
    places[rank] = graph.nodes[rank] < users ? user++ : item++;
    ranks[places[rank]] = rank;
  }
  await job.overRanges('nearest.enrol', ranks.length, { graph, electorate });
  await job.memory.step(() => damp(job, graph, electorate));
  electorates.set(graph, electorate);
  return electorate;
}
