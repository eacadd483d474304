// Schedules the search for the best links of each node, or of given ones.
import type { RankedGraph } from '../../workers/graph/neighbors.js';
import { concatenate, LINK_BYTES, type LinkRows } from '../../workers/links/best.js';
import { type Hubs, newHubs } from '../../workers/links/two-steps/hubs.js';
import type { TwoStepTask } from '../../workers/links/two-steps/scorer.js';
import type { Portion } from '../../workers/links/work.js';
import { type Job, rangesOf, rangesOfAtMost, sharedCopy, sumOf } from '../engine/index.js';
import { requireRows, type Search, workspacesFor } from './search.js';

/** Rows by node, which are found as they are asked for. */
export interface LinkStream {
  /** There are no more rows than this. */
  mostRows: number;
  parts: AsyncIterable<LinkRows>;
}

/** For each thread, so many parts wait to be taken or are being found. */
const PARTS_AHEAD = 4;

/** So many nodes are cut into portions at a time, on any number of threads: the row groups of Parquet follow the portions. */
const CUT_NODES = 2 ** 15;

/** Hubs differ widely in size. */
const RANGES_PER_THREAD = 4;

let searches = 0;
const hubsByGraph = new WeakMap<RankedGraph, Hubs>();

/** The nodes below `count`, from `first` on and `step` apart, to be `given` to a search. */
export const everyNth = (count: number, step = 1, first = 0): Int32Array =>
  sharedCopy(new Int32Array(Math.ceil((count - first) / step)).map((_, i) => first + step * i));

/** The bits of the hubs, for a search by two steps. Like the lists, they are made once. */
async function hubsOf(job: Job, { graph, middles }: TwoStepTask): Promise<Hubs> {
  const known = hubsByGraph.get(graph);
  if (known) return job.memory.hold(known);
  const hubs = job.memory.hold(newHubs(middles, graph.nodes.length));
  const ranges = rangesOf(hubs.count, RANGES_PER_THREAD * job.threads);
  await job.tasks('hubs.mark', ranges, (range) => ({ ...range, middles, hubs }));
  hubsByGraph.set(graph, hubs);
  return hubs;
}

/** With `isKept`, the budget holds room for all rows. */
export async function linksPerNode(
  search: Search,
  top: number,
  given?: Int32Array,
  isKept = false,
): Promise<LinkStream> {
  const { job, onProgress } = search;
  const task = 'middles' in search.task ? { ...search.task, hubs: await hubsOf(job, search.task) } : search.task;
  const count = (given ?? task.graph.nodes).length;
  const ranges = rangesOfAtMost(count, CUT_NODES);
  const portions = (await job.smallTasks('work.cut', ranges, (range) => ({ ...task, ...range, top, given }))).flat();
  const mostRows = sumOf(portions.map((portion) => portion.mostRows));
  const largest = portions.reduce((most, portion) => Math.max(most, portion.mostRows), 0);
  const workspaces = workspacesFor(search, isKept ? mostRows : PARTS_AHEAD * job.threads * largest);
  const common = { ...task, top, given, workspaces, cancelled: job.cancelled, stamp: ++searches | 0 };
  const start = (portion: Portion): Promise<LinkRows> => job.task('perNode.bestOfEach', { ...common, ...portion });

  async function* parts(): AsyncGenerator<LinkRows> {
    const total = sumOf(portions.map(({ steps }) => steps));
    let done = 0;
    for await (const [{ steps }, part] of job.inOrder(portions, start)) {
      done += steps;
      onProgress?.(done, total);
      // A part that is written may be copied once, to be joined with others.
      const reservation = job.memory.reserve(isKept ? 0 : 2 * LINK_BYTES * part.scores.length);
      yield part;
      job.memory.release(reservation);
    }
  }
  return { mostRows, parts: parts() };
}

/** How many nodes have all `top` rows. */
export function fullLists({ first }: LinkRows, top: number): number {
  let count = 0;
  for (let row = top - 1; row < first.length; row++) count += +(first[row] === first[row - top + 1]);
  return count;
}

export async function allLinksPerNode(search: Search, top: number, given?: Int32Array): Promise<LinkRows> {
  const kept: LinkRows[] = [];
  let rows = 0;
  for await (const part of (await linksPerNode(search, top, given, true)).parts) {
    rows += part.scores.length;
    requireRows(search, rows);
    kept.push(part);
  }
  return concatenate(kept);
}
