import { type MetricName, metrics } from '../../workers/links/metrics.js';
import { CcfError, checkChoice, checkWholeNumber } from '../errors.js';
import type { Graph } from '../graph.js';
import type { RunOptions } from '../run-options.js';

export interface LinksOptions extends RunOptions {
  /** By default, `adamic-adar`. */
  metric?: MetricName;
  /** How many links to find, in all or for each node. By default, 10. */
  top?: number;
  /** Finds the best `top` candidates of each node, by node. */
  perNode?: boolean;
  /** Scores the edges of this graph instead, in their order. A pair with an unknown id scores 0. */
  pairs?: Graph;
  /** The base of the logarithm in `adamic-adar`. By default, e. */
  logBase?: number;
}

export const metricNames = Object.keys(metrics) as MetricName[];
export const DEFAULT_METRIC = 'adamic-adar';
export const DEFAULT_TOP = 10;

export function checkLinksOptions({
  metric,
  top,
  perNode,
  pairs,
  logBase,
}: Omit<LinksOptions, 'pairs'> & { pairs?: unknown }): void {
  checkChoice('--metric', metric, metricNames);
  if (top !== undefined) checkWholeNumber('--top', top, 1);
  if (logBase !== undefined && !(Number.isFinite(logBase) && logBase > 1)) {
    throw new CcfError('usage', '--log-base must be a number above 1, such as 2 or 10.');
  }
  if (pairs !== undefined && (perNode || top !== undefined)) {
    throw new CcfError('usage', '--pairs scores every given pair, so it does not go with --top or --per-node.');
  }
}
