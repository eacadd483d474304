import type { MetricName } from '../../workers/links/metrics.js';
import type { RunOptions } from '../engine/options.js';
import type { Id } from '../graph/nodes.js';

export interface ScoreOptions extends RunOptions {
  /** By default, `adamic-adar` to predict links, and each in turn to evaluate them. */
  metric?: MetricName;
  /** The base of the logarithm in `adamic-adar`. By default, e. */
  logBase?: number;
}

/** `G` stands for a further graph, or for its file. */
export interface LinksOptionsOf<G> extends ScoreOptions {
  /** How many links to find, in all or for each node. By default, 10. */
  top?: number;
  /** Finds the best `top` candidates of each node, by node. */
  perNode?: boolean;
  /** Likewise, for the nodes with these ids only. */
  for?: Id | Iterable<Id>;
  /** Scores the edges of this graph instead, in their order. A pair with an unknown id scores 0. */
  pairs?: G;
}

export interface EvaluationOptionsOf<G> extends ScoreOptions {
  /** Edges that came later. Give either this or `holdout`. */
  test?: G;
  /** The share of the graph's distinct edges to hide and to test with, above 0 and below 1. */
  holdout?: number;
  /** Draws the hidden edges, and the non-edges of `auc`. By default, 1. */
  seed?: number;
  /** How many of the best links are judged. By default, as many as there are test edges. */
  top?: number;
}
