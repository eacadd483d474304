// Turns the options of link prediction into plans, once, for the command line and the library alike.
import { type MetricName, metrics } from '../../workers/links/metrics.js';
import { checkChoice, checkWholeNumber, type RunOptions, usageError } from '../engine/index.js';
import { type GraphParts, type Id, isId } from '../graph/index.js';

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
  /** Finds the best `top` candidates of the nodes with these ids only. */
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

export const metricNames = Object.keys(metrics) as MetricName[];
export const DEFAULT_METRIC = 'adamic-adar';
export const DEFAULT_TOP = 10;
export const DEFAULT_SEED = 1;

export type Scoring = ScoreOptions & Required<Pick<ScoreOptions, 'metric' | 'logBase'>>;

/** The options of link prediction, checked and with their defaults. */
export interface LinksPlan extends Scoring {
  top: number;
  perNode: boolean;
  /** Only the nodes with these ids get rows. */
  ids?: Id[];
  /** The edges of this graph are scored, and the rows hold its nodes. */
  pairs?: GraphParts;
}

/** The options of an evaluation, checked and with their defaults. */
export type EvaluationPlan = Scoring & EvaluationOptionsOf<GraphParts> & { metrics: MetricName[]; seed: number };

function planScoring(options: ScoreOptions & { top?: number }): Scoring {
  const { metric = DEFAULT_METRIC, top, logBase = Math.E, threads, memory, signal, onProgress } = options;
  checkChoice('--metric', metric, metricNames);
  if (top !== undefined) checkWholeNumber('--top', top, 1);
  if (!(Number.isFinite(logBase) && logBase > 1))
    throw usageError('--log-base must be a number above 1, such as 2 or 10.');
  return { metric, logBase, threads, memory, signal, onProgress };
}

function idsIn(given: Id | Iterable<Id>): Id[] {
  const ids: unknown[] = !isId(given) && Symbol.iterator in Object(given) ? [...given] : [given];
  if (!ids.every(isId)) throw usageError('The option for takes an id, or an array or other iterable of ids.');
  return ids;
}

export function planLinks(options: LinksOptionsOf<unknown>): LinksPlan {
  const scoring = planScoring(options);
  const { top, perNode, pairs, for: given } = options;
  const clash = (flags: string): string => `--pairs scores every given pair, so it does not go with ${flags}.`;
  if (pairs !== undefined && (perNode || top !== undefined)) throw usageError(clash('--top or --per-node'));
  if (pairs !== undefined && given !== undefined) throw usageError(clash('--for or --for-file'));
  const ids = given === undefined ? undefined : idsIn(given);
  return { ...scoring, top: top ?? DEFAULT_TOP, perNode: Boolean(perNode || ids), ids };
}

export function planEvaluation(options: EvaluationOptionsOf<unknown>): EvaluationPlan {
  const scoring = planScoring(options);
  const { metric, top, test, holdout, seed = DEFAULT_SEED } = options;
  if ((test === undefined) === (holdout === undefined))
    throw usageError(
      'Give either --test, with edges that came later, or --holdout, with a share of the edges to hide.',
    );
  if (holdout !== undefined && !(typeof holdout === 'number' && holdout > 0 && holdout < 1))
    throw usageError(
      `--holdout must be a share above 0 and below 1, such as 0.1, not ${typeof holdout === 'string' ? 'a string' : holdout}.`,
    );
  checkWholeNumber('--seed', seed, 0, 2 ** 31 - 1);
  return { ...scoring, metrics: metric ? [metric] : metricNames, top, holdout, seed };
}
