// What the modes of link prediction share: a graph's lists, which are built once, and the memory beside them.

import type { RankedGraph } from '../../workers/graph/neighbors.js';
import { LINK_BYTES } from '../../workers/links/best.js';
import type { ScoreTask } from '../../workers/links/methods.js';
import { newWorkspace, type Workspace, workspaceBytes } from '../../workers/links/workspace.js';
import { formatCount, type Job } from '../engine/index.js';
import { type EdgeList, rankedLists } from '../graph/index.js';

export interface Search {
  job: Job;
  task: ScoreTask;
  onProgress?(done: number, total: number): void;
}

/** Growing arrays, and the copy that is the result, take up to this many times the rows. */
const ROW_COPIES = 4;

const lists = new WeakMap<EdgeList, Promise<RankedGraph>>();
/** For questions that the calling thread answers: the first touch of a new one would take longer than the answer. */
const localWorkspaces = new WeakMap<RankedGraph, Workspace>();

export const hasLists = (edges: EdgeList): boolean => lists.has(edges);

export async function listsOf(job: Job, edges: EdgeList): Promise<RankedGraph> {
  // Another call's build may fail for reasons of its own, such as its signal or its budget.
  for (let other = lists.get(edges); other; other = lists.get(edges)) {
    const built = await job.wait(other.catch(() => undefined));
    if (built) return built;
  }
  const building = rankedLists(job, edges).catch((error) => {
    lists.delete(edges);
    throw error;
  });
  lists.set(edges, building);
  return building;
}

const bytesOfRows = (rows: number): number => ROW_COPIES * LINK_BYTES * rows;

/** The most rows that fit the budget. */
export const mostRows = ({ job }: Search): number => Math.max(Math.floor(job.memory.free / bytesOfRows(1)), 0);

/** Refuses to keep so many rows, in each of so many lists, if they do not fit the budget. */
export function requireRows({ job }: Search, rows: number, copies = 1): void {
  const what = `Keeping ${formatCount(rows)} links`;
  job.memory.require(bytesOfRows(rows * copies), what, 'Lower --top, or raise --memory.');
}

/** One for each thread, or as many as fit beside so many rows. There is always one, of which little is touched. */
export function workspacesFor({ job, task: { graph } }: Search, rows: number): Workspace[] {
  const nodes = graph.nodes.length;
  if (job.isLocal) {
    const workspace = localWorkspaces.get(graph) ?? newWorkspace(nodes);
    localWorkspaces.set(graph, workspace);
    return [workspace];
  }
  const room = Math.max(job.memory.free - bytesOfRows(rows), 0);
  const count = Math.max(Math.min(job.threads, Math.floor(room / workspaceBytes(nodes))), 1);
  job.memory.reserve(Math.min(count * workspaceBytes(nodes), room));
  return Array.from({ length: count }, () => newWorkspace(nodes));
}
