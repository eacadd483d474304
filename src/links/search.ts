// What the modes of link prediction share: a graph's lists, which are built once, and the memory beside them.

import type { RankedGraph } from '../../workers/graph/neighbors.js';
import { LINK_BYTES } from '../../workers/links/best.js';
import type { ScoreTask } from '../../workers/links/scorer.js';
import type { Workspace } from '../../workers/links/workspace.js';
import { newWorkspace, workspaceBytes } from '../../workers/links/workspace.js';
import type { Job } from '../engine/job.js';
import { formatCount } from '../engine/units.js';
import type { Graph } from '../graph/graph.js';
import { buildLists, bytesWithLists } from '../graph/neighbors.js';
import type { ScoreOptions } from './options.js';
import { DEFAULT_METRIC } from './options.js';

export interface Search {
  job: Job;
  task: ScoreTask;
  heldBytes: number;
}

/** Work grows with the squares of the degrees, so only a very small graph stays on the calling thread. */
export const SMALL_EDGES = 10_000;
/** Growing arrays, and the copy that is the result, take up to this many times the rows. */
const ROW_COPIES = 4;

const lists = new WeakMap<Graph, Promise<RankedGraph>>();
/** For questions that the calling thread answers: the first touch of a new one would take longer than the answer. */
const localWorkspaces = new WeakMap<RankedGraph, Workspace>();

export const hasLists = (graph: Graph): boolean => lists.has(graph);

async function listsOf(job: Job, graph: Graph, otherBytes: number): Promise<RankedGraph> {
  // Another call's build may fail for reasons of its own, such as its signal or its budget.
  for (let other = lists.get(graph); other; other = lists.get(graph)) {
    const built = await job.wait(other.catch(() => undefined));
    if (built) return built;
  }
  const building = buildLists(job, graph, otherBytes).catch((error) => {
    lists.delete(graph);
    throw error;
  });
  lists.set(graph, building);
  return building;
}

/** `otherBytes` are held beside the graph. */
export async function searchIn(job: Job, graph: Graph, options: ScoreOptions, otherBytes = 0): Promise<Search> {
  const { metric = DEFAULT_METRIC, logBase = Math.E } = options;
  job.progress('links', 0);
  const ranked = await listsOf(job, graph, otherBytes);
  return { job, task: { graph: ranked, metric, logBase }, heldBytes: bytesWithLists(graph, ranked) + otherBytes };
}

export const bytesOfRows = (rows: number): number => ROW_COPIES * LINK_BYTES * rows;

/** The most rows that fit the budget. */
export const mostRows = ({ job, heldBytes }: Search): number =>
  Math.max(Math.floor((job.budget.allowance - heldBytes) / bytesOfRows(1)), 0);

/** Refuses to keep so many rows, in each of so many lists, if they do not fit the budget. */
export function requireRows({ job, heldBytes }: Search, rows: number, copies = 1): void {
  const what = `Keeping ${formatCount(rows)} links`;
  job.budget.require(heldBytes + bytesOfRows(rows * copies), what, 'Lower --top, or raise --memory.');
}

/** One for each thread, or as many as fit beside so many rows. The first takes the place of the shuffle's array. */
export function workspacesFor({ job, task: { graph }, heldBytes }: Search, rows: number): Workspace[] {
  const nodes = graph.nodes.length;
  if (job.isLocal) {
    const workspace = localWorkspaces.get(graph) ?? newWorkspace(nodes);
    localWorkspaces.set(graph, workspace);
    return [workspace];
  }
  const fitting = Math.floor((job.budget.allowance - heldBytes - bytesOfRows(rows)) / workspaceBytes(nodes));
  const count = Math.max(Math.min(job.threads, fitting), 1);
  job.budget.note(heldBytes + count * workspaceBytes(nodes));
  return Array.from({ length: count }, () => newWorkspace(nodes));
}
