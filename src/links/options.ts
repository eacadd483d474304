import type { MetricName } from '../../workers/links/metrics.js';
import { metrics } from '../../workers/links/metrics.js';
import { CcfError, checkChoice, checkWholeNumber } from '../engine/errors.js';
import type { RunOptions } from '../engine/options.js';
import type { Graph, Id } from '../graph/graph.js';

export interface ScoreOptions extends RunOptions {
  /** By default, `adamic-adar` to predict links, and each in turn to evaluate them. */
  metric?: MetricName;
  /** The base of the logarithm in `adamic-adar`. By default, e. */
  logBase?: number;
}

export interface LinksOptions extends ScoreOptions {
  /** How many links to find, in all or for each node. By default, 10. */
  top?: number;
  /** Finds the best `top` candidates of each node, by node. */
  perNode?: boolean;
  /** Likewise, for the nodes with these ids only. */
  for?: Id | Iterable<Id>;
  /** Scores the edges of this graph instead, in their order. A pair with an unknown id scores 0. */
  pairs?: Graph;
}

export interface EvaluationOptions extends ScoreOptions {
  /** Edges that came later. Give either this or `holdout`. */
  test?: Graph;
  /** The share of the graph's distinct edges to hide and to test with, above 0 and below 1. */
  holdout?: number;
  /** Draws the hidden edges, and the non-edges of `auc`. By default, 1. */
  seed?: number;
  /** How many of the best links are judged. By default, as many as there are test edges. */
  top?: number;
}

/** Options whose files may not have been read yet. */
type Unread<T> = Omit<T, 'pairs' | 'test'> & { pairs?: unknown; test?: unknown };

export const metricNames = Object.keys(metrics) as MetricName[];
export const DEFAULT_METRIC = 'adamic-adar';
export const DEFAULT_TOP = 10;
export const DEFAULT_SEED = 1;

const usage = (message: string): CcfError => new CcfError('usage', message);

function checkScoring({ metric, top, logBase }: ScoreOptions & { top?: number }): void {
  checkChoice('--metric', metric, metricNames);
  if (top !== undefined) checkWholeNumber('--top', top, 1);
  if (logBase !== undefined && !(Number.isFinite(logBase) && logBase > 1))
    throw usage('--log-base must be a number above 1, such as 2 or 10.');
}

export function checkLinksOptions(options: Unread<LinksOptions>): void {
  checkScoring(options);
  const { top, perNode, pairs } = options;
  if (pairs !== undefined && (perNode || top !== undefined))
    throw usage('--pairs scores every given pair, so it does not go with --top or --per-node.');
  if (pairs !== undefined && options.for !== undefined)
    throw usage('--pairs scores every given pair, so it does not go with --for or --for-file.');
}

const isId = (value: unknown): value is Id => ['string', 'number', 'bigint'].includes(typeof value);

/** The ids of the option `for`. An iterator gives them only once. */
export function idsAskedFor({ for: given }: LinksOptions): Id[] | undefined {
  if (given === undefined) return undefined;
  const ids: unknown[] = !isId(given) && Symbol.iterator in Object(given) ? [...given] : [given];
  if (!ids.every(isId)) throw usage('The option for takes an id, or an array or other iterable of ids.');
  return ids;
}

export function checkEvaluationOptions(options: Unread<EvaluationOptions>): void {
  checkScoring(options);
  const { test, holdout, seed } = options;
  if ((test === undefined) === (holdout === undefined))
    throw usage('Give either --test, with edges that came later, or --holdout, with a share of the edges to hide.');
  if (holdout !== undefined && !(typeof holdout === 'number' && holdout > 0 && holdout < 1))
    throw usage(
      `--holdout must be a share above 0 and below 1, such as 0.1, not ${typeof holdout === 'string' ? 'a string' : holdout}.`,
    );
  if (seed !== undefined) checkWholeNumber('--seed', seed, 0, 2 ** 31 - 1);
}
