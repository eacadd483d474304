// Estimates of how much work a search is, in steps of a scan. Nodes differ in that by a factor of millions.
import type { Range } from '../arrays.js';
import { lowerBound, type RankedGraph, Scorer, type ScoreTask } from './scorer.js';

/** A longer list is mostly left out, or looked up in. */
const MOST_LIST_STEPS = 4096;
const ROW_STEPS = 64;
const TASK_STEPS = 2 ** 25;
const TASK_ROWS = 2 ** 16;
const SAMPLES = 1024;

/** Nodes for one task. */
export interface Portion extends Range {
  steps: number;
  mostRows: number;
}

export interface CutTask extends Range {
  graph: RankedGraph;
  top: number;
  /** The nodes that the range refers to. By default, all. */
  given?: Int32Array;
}

/** Cuts a range of nodes, whose best links are wanted, into portions of like work and of not too many rows. */
export function cut({ graph: { offsets, neighbors, ranks }, top, given, from, to }: CutTask): Portion[] {
  const portions: Portion[] = [];
  for (let i = from; i < to; ) {
    const start = i;
    let steps = 0;
    let mostRows = 0;
    for (; i < to && steps < TASK_STEPS && mostRows < TASK_ROWS; i++) {
      const u = ranks[given ? given[i] : i];
      let others = 0;
      for (let at = offsets[u]; at < offsets[u + 1]; at++) {
        const length = offsets[neighbors[at] + 1] - offsets[neighbors[at]];
        others += length - 1;
        steps += Math.min(length, MOST_LIST_STEPS);
      }
      const rows = Math.min(others, top, ranks.length);
      mostRows += rows;
      steps += 1 + ROW_STEPS * rows;
    }
    portions.push({ from: start, to: i, steps, mostRows });
  }
  return portions;
}

/** Stands for an equal share of the edges, in a search for the best links of all. */
export interface Sample {
  rank: number;
  steps: number;
  /** The steps are spared once the K-th score is above this. */
  bound: number;
}

export function sampleWork(task: ScoreTask): Sample[] {
  const { offsets, neighbors } = task.graph;
  const scorer = new Scorer(task);
  const samples: Sample[] = [];
  for (let i = 0; i < Math.min(SAMPLES, neighbors.length); i++) {
    const at = Math.floor(((i + 0.5) * neighbors.length) / SAMPLES);
    const rank = lowerBound(offsets, 0, offsets.length, at + 1) - 1;
    const [start, end] = [offsets[neighbors[at]], offsets[neighbors[at] + 1]];
    const steps = Math.min(1 + lowerBound(neighbors, start, end, rank) - start, MOST_LIST_STEPS);
    const degree = scorer.degree(rank);
    const last = samples.at(-1);
    const bound =
      last?.rank === rank ? last.bound : scorer.metric.bound(scorer.sumOfFirst(rank, degree), degree, degree);
    samples.push({ rank, steps, bound });
  }
  return samples;
}
