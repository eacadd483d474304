// Estimates of how much work a search is, in steps of a scan. Nodes differ in that by a factor of millions.
import type { Range } from '../engine/index.js';
import { degreeOf, offsetOf } from '../graph/neighbors.js';
import { lowerBound } from './lists.js';
import type { NodeMethod } from './method.js';
import { methodOf, type ScoreTask, wholeMethodOf } from './methods.js';

const ROW_STEPS = 64;
const TASK_STEPS = 2 ** 25;
const TASK_ROWS = 2 ** 16;
const SAMPLES = 1024;

/** Nodes for one task. */
export interface Portion extends Range {
  steps: number;
  mostRows: number;
}

export type CutTask = ScoreTask &
  Range & {
    top: number;
    /** The nodes that the range refers to. By default, all. */
    given?: Int32Array;
  };

function extend(portion: Portion, method: NodeMethod, task: CutTask): void {
  const {
    graph: { offsets, neighbors, ranks, blocks },
    top,
    given,
  } = task;
  const u = ranks[given ? given[portion.to] : portion.to];
  const start = offsetOf(blocks, offsets, u);
  const end = start + degreeOf(blocks, offsets, u);
  let others = 'popular' in task ? (task.popular?.length ?? 0) : 0;
  let steps = 1;
  for (let at = start; at < end; at++) {
    others += method.pathsBeyond(neighbors[at]);
    steps += method.stepsBeyond(neighbors[at]);
  }
  const rows = Math.min(others, top, ranks.length);
  portion.to++;
  portion.mostRows += rows;
  portion.steps += steps + ROW_STEPS * rows;
}

/** Cuts a range of nodes, whose best links are wanted, into portions of like work and of not too many rows. */
export function cut(task: CutTask): Portion[] {
  const method = methodOf(task);
  const portions = [] as Portion[];
  for (let from = task.from; from < task.to; ) {
    const portion = { from, to: from, steps: 0, mostRows: 0 };
    portions.push(portion);
    for (; from < task.to && portion.steps < TASK_STEPS && portion.mostRows < TASK_ROWS; from++)
      extend(portion, method, task);
  }
  return portions;
}

/** Stands for an equal share of the edges, in a search for the best links of all. */
export interface WorkSample {
  /** When its node is visited. */
  position: number;
  steps: number;
  /** The steps are spared once the K-th score is above this. */
  bound: number;
}

export function sampleWork(task: ScoreTask): WorkSample[] {
  const { offsets, neighbors } = task.graph;
  const method = wholeMethodOf(task);
  const samples = [] as WorkSample[];
  for (let i = 0; i < Math.min(SAMPLES, neighbors.length); i++) {
    const at = Math.floor(((i + 0.5) * neighbors.length) / SAMPLES);
    const rank = lowerBound(offsets, 0, offsets.length, at + 1) - 1;
    const position = method.favorsSparse ? offsets.length - 2 - rank : rank;
    const last = samples.at(-1);
    const bound = last?.position === position ? last.bound : method.boundOf(rank);
    samples.push({ position, steps: method.stepsBeyond(neighbors[at]), bound });
  }
  return samples;
}
