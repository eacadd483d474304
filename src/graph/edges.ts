// A list of edges, with its weights.
import type { EdgeTest } from '../../workers/graph/edges.js';
import { measure, type Weights } from '../../workers/graph/weights.js';
import type { Blocks, Job } from '../engine/index.js';

/** 1 if a higher weight is the stronger edge, as with scores, and -1 if a lower one is, as with distances. */
export type Sign = 1 | -1;

export interface Direction {
  sign: Sign;
  /** 1 if thresholds are lower limits, and -1 if they are upper ones. */
  thresholdSign: Sign;
}

export interface EdgeWeights extends Direction {
  /** One for each block of edges. */
  blocks: readonly Weights[];
}

/** The bits of the narrowest floats that any weights came from. */
export const bitsOf = ({ blocks }: EdgeWeights): Weights['bits'] => blocks.find(({ bits }) => bits < 64)?.bits ?? 64;

export interface EdgeList {
  /** The ends of the edges are below this: the nodes, and behind them any shared values. */
  vertices: number;
  /** Two ends for each edge. */
  blocks: Blocks;
  weights?: EdgeWeights;
}

/** A copy of the edges that pass a test. */
export async function pickEdges(job: Job, edges: EdgeList, test: EdgeTest): Promise<EdgeList> {
  const argsOf = (pairs: Int32Array, i: number) => ({ pairs, weights: edges.weights?.blocks[i], test });
  const picked = job.memory.hold(await job.tasks('edges.pick', edges.blocks, argsOf));
  const weights = edges.weights && { ...edges.weights, blocks: picked.flatMap((block) => block.weights ?? []) };
  return { ...edges, blocks: picked.map(({ pairs }) => pairs), weights };
}

export async function measureWeights(job: Job, { blocks }: EdgeWeights): Promise<ReturnType<typeof measure>> {
  const measures = await job.smallTasks('weights.measure', [...blocks], (block) => block);
  return measures.reduce(
    (a, b) => ({ least: Math.min(a.least, b.least), most: Math.max(a.most, b.most), sure: a.sure + b.sure }),
    measure({ values: new Float64Array(), bits: 64 }),
  );
}
