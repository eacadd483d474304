// Schedules the three modes of link prediction.
import { setTimeout } from 'node:timers/promises';
import { type Range, sharedDoubles, sharedInts } from '../../workers/arrays.js';
import { copyRows, LINK_BYTES, type LinkRows, linkRows, sliceRows } from '../../workers/links/best.js';
import type { ScoreTask } from '../../workers/links/scorer.js';
import type { Job } from '../engine/job.js';
import { piecesOf, rangesOf, startsOf, sumOf } from '../engine/shards.js';
import type { Graph } from '../graph.js';
import { formatCount } from '../units.js';

export interface Search {
  job: Job;
  task: ScoreTask;
  heldBytes: number;
}

const PROGRESS_MS = 100;
const PAIRS_PER_TASK = 2 ** 14;
/** Nodes differ widely in their cost, so each thread gets many small ranges. */
const RANGES_PER_THREAD = 64;
/** Growing arrays, and the copy that is the result, take up to this many times the rows. */
const ROW_COPIES = 4;

/** The most rows that fit the budget in `lists` lists, and a check that refuses more. */
function rowLimit({ job, heldBytes }: Search, lists: number): { most: number; check(rows: number): void } {
  const rowBytes = ROW_COPIES * LINK_BYTES * lists;
  return {
    most: Math.max(Math.floor((job.budget.allowance - heldBytes) / rowBytes), 0),
    check: (rows) =>
      job.budget.require(
        heldBytes + rows * rowBytes,
        `Keeping ${formatCount(rows)} links`,
        'Lower --top, or raise --memory.',
      ),
  };
}

function concatenate(parts: LinkRows[]): LinkRows {
  const lengths = parts.map(({ scores }) => scores.length);
  const rows = linkRows(sumOf(lengths));
  for (const [i, start] of startsOf(lengths).entries()) copyRows(parts[i], rows, start);
  return rows;
}

/** Merges sorted lists two by two, on all threads. */
async function mergeAll(job: Job, lists: LinkRows[], top: number): Promise<LinkRows> {
  if (lists.length === 1) return lists[0];
  const half = lists.length >> 1;
  const [left, right] = await Promise.all([
    mergeAll(job, lists.slice(0, half), top),
    mergeAll(job, lists.slice(half), top),
  ]);
  return job.task('best.merge', { left, right, top });
}

/** Runs `search` on every thread, over nodes that they claim from one counter, and reports how far that is. */
async function onAllThreads<R>(job: Job, nodes: number, search: (claimed: Int32Array) => Promise<R>): Promise<R[]> {
  const claimed = sharedInts(1);
  const results = Promise.all(Array.from({ length: job.threads }, () => search(claimed)));
  for (;;) {
    const done = await Promise.race([results, setTimeout(PROGRESS_MS, undefined, { ref: false })]);
    job.progress('links', done ? nodes : Math.min(claimed[0] >>> 0, nodes), nodes);
    if (done) return done;
  }
}

export async function topLinks(search: Search, wanted: number): Promise<LinkRows> {
  const { job, task } = search;
  const { cancelled } = job;
  const limit = rowLimit(search, job.threads);
  const top = Math.min(wanted, limit.most + 1);
  const reached = sharedDoubles(1);
  const found = await onAllThreads(job, task.graph.nodes.length, (claimed) =>
    job.task('top.findBest', { ...task, top, claimed, cancelled, reached }),
  );
  const best = await mergeAll(
    job,
    found.map(({ rows }) => rows),
    top,
  );
  limit.check(best.scores.length);

  const score = best.scores[top - 1];
  if (!found.some(({ tiedAt }) => tiedAt === score)) return best;
  const better = best.scores.indexOf(score);
  const last = best.first[top - 1];
  const ties = await onAllThreads(job, last + 1, (claimed) =>
    job.task('top.findTies', { ...task, top: top - better, claimed, cancelled, score, last }),
  );
  return concatenate([sliceRows(best, 0, better), await mergeAll(job, ties, top - better)]);
}

export async function linksPerNode(search: Search, byId: Int32Array, top: number): Promise<LinkRows> {
  const { job, task } = search;
  const nodes = task.graph.nodes.length;
  const limit = rowLimit(search, 1);
  const parts: LinkRows[] = [];
  let rows = 0;
  const start = async (range: Range): Promise<LinkRows> => {
    const mostRows = limit.most - rows;
    const part = await job.task('perNode.bestOfEach', {
      ...task,
      ...range,
      top,
      byId,
      mostRows,
      cancelled: job.cancelled,
    });
    rows += part.scores.length;
    limit.check(rows);
    return part;
  };
  for await (const [{ to }, part] of job.inOrder(rangesOf(nodes, RANGES_PER_THREAD * job.threads), start)) {
    parts.push(part);
    job.progress('links', to, nodes);
  }
  return concatenate(parts);
}

/** Scores the edges of `pairs` in `graph`. The rows hold nodes of `pairs`. */
export async function scorePairs({ job, task, heldBytes }: Search, graph: Graph, pairs: Graph): Promise<LinkRows> {
  job.budget.require(heldBytes + pairs.bytes + LINK_BYTES * pairs.edges, `Scoring ${formatCount(pairs.edges)} pairs`);
  const known = sharedInts(pairs.nodes);
  for (let node = 0; node < pairs.nodes; node++) known[node] = graph.nodeOf(pairs.idOf(node));
  const rows = linkRows(pairs.edges);
  const pieces = piecesOf(pairs.blocks, PAIRS_PER_TASK);
  const starts = startsOf(pieces.map(({ length }) => length / 2));
  await job.tasks(
    'pairs.scorePairs',
    pieces.map((piece, i) => ({
      ...task,
      known,
      pairs: piece,
      rows: sliceRows(rows, starts[i], starts[i] + piece.length / 2),
    })),
    (done) => job.progress('links', done, pieces.length),
  );
  return rows;
}
