// Schedules the search for the best links of the whole graph.
import { setTimeout } from 'node:timers/promises';
import { concatenate, type LinkRows, sliceRows } from '../../workers/links/best.js';
import type { ScoreTask } from '../../workers/links/methods.js';
import { newStanding } from '../../workers/links/standing.js';
import type { SearchShare } from '../../workers/links/top.js';
import { sampleWork, type WorkSample } from '../../workers/links/work.js';
import { type Job, sharedInts, sumOf } from '../engine/index.js';
import { mostRows, requireRows, type Search, workspacesFor } from './search.js';

const PROGRESS_MS = 200;
/** Progress is reported in thousandths. */
export const WHOLE = 1000;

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

/** Waits for the tasks, and calls `tick` now and then until they are done. */
async function watch<R>(tasks: Promise<R>[], tick: () => void): Promise<R[]> {
  const results = Promise.all(tasks);
  for (;;) {
    const done = await Promise.race([results, setTimeout(PROGRESS_MS, undefined, { ref: false })]);
    if (done) return done;
    tick();
  }
}

/** Gives the share of the work that is done, leaving out what the K-th score so far will spare. It never falls. */
function gaugeOf(task: ScoreTask, claimed: Int32Array, reached: Float64Array): () => number {
  let samples: WorkSample[] | undefined;
  let share = 0;
  return () => {
    samples ??= sampleWork(task);
    const needed = samples.filter(({ bound }) => bound >= reached[0]);
    const done = needed.filter(({ position }) => position < claimed[0] >>> 0);
    share = Math.max(share, sumOf(done.map(({ steps }) => steps)) / (1 + sumOf(needed.map(({ steps }) => steps))));
    return share;
  };
}

/** Each thread keeps `top` rows, and `room` is set aside for so many in all. */
async function searchAll(search: Search, top: number, room: number, share: SearchShare): Promise<LinkRows> {
  const { job } = search;
  const workspaces = workspacesFor(search, room);
  const task = { ...search.task, workspaces, cancelled: job.cancelled };

  const claimed = sharedInts(1);
  const standing = newStanding();
  const gauge = gaugeOf(task, claimed, standing.reached);
  const found = await watch(
    workspaces.map(() => job.task('top.findBest', { ...task, ...standing, top, claimed, share })),
    () => search.onProgress?.(Math.floor(WHOLE * gauge()), WHOLE),
  );
  const lists = found.map(({ rows }) => rows);
  const best = await mergeAll(job, lists, top);

  const score = best.scores[top - 1];
  if (!found.some(({ tiedAt }) => tiedAt === score)) return best;
  const better = best.scores.indexOf(score);
  const tiesTask = { ...task, top: top - better, claimed: sharedInts(1), score, last: best.first[top - 1] };
  const ties = await Promise.all(workspaces.map(() => job.task('top.findTies', tiesTask)));
  return concatenate([sliceRows(best, 0, better), await mergeAll(job, ties, top - better)]);
}

/** With a `share`, ties for its last place may come from any share. The best of all are among the rows of all shares. */
export async function topLinks(search: Search, wanted: number, share = { index: 0, count: 1 }): Promise<LinkRows> {
  const { job } = search;
  const top = Math.min(wanted, Math.floor(mostRows(search) / job.threads) + 1);
  // A --top beyond the budget is a way to ask for all links. Most likely those are fewer, so they get only half of it.
  const best = await job.memory.step(() => searchAll(search, top, top * job.threads * (top < wanted ? 0.5 : 1), share));
  requireRows(search, best.scores.length, job.threads);
  search.onProgress?.(WHOLE, WHOLE);
  return best;
}
