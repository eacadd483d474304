// A list of edges, with its weights.
import type { Weights } from '../../workers/graph/weights.js';
import type { Blocks } from '../engine/index.js';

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
