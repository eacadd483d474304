// Turns the options of link prediction into plans, once, for the command line and the library alike.
import type { MetricName } from '../../workers/links/methods.js';
import type { NearestLimits } from '../../workers/links/nearest.js';
import { metrics as twoStepMetrics } from '../../workers/links/two-steps/metrics.js';
import { type RunOptions, runOptionsIn, usageError } from '../engine/index.js';
import { type GraphParts, type Id, isId } from '../graph/index.js';

export type Exponents = readonly [number, number, number];

export interface ScoreOptions extends RunOptions {
  /** The base of the logarithm in `adamic-adar`. By default, e. */
  logBase?: number;
  /** A, B and C of `l3`, in which a path u–a–b–v counts deg(a)^−A × deg(b)^−B × deg(v)^−C. By default, 0.5, 0.5 and 0. */
  exponents?: Exponents;
  /** To recommend: only the items with these ids are suggested. */
  candidates?: Id | Iterable<Id>;
  /** To recommend: a short list is completed with the items that the most users have, at score 0. */
  fill?: boolean;
}

/** `G` stands for a further graph, or for its file. */
export interface LinksOptionsOf<G> extends ScoreOptions {
  /** By default `adamic-adar`, and `nearest` to recommend. With `exponents`, that is `l3`. */
  metric?: MetricName;
  /** How many links to find, in all or for each node. By default, 10. */
  top?: number;
  /** Takes the sources and the targets of the edges as two sides, and finds the best `top` targets for each source. */
  recommend?: boolean;
  /** Finds the best `top` candidates of each node, by node. */
  perNode?: boolean;
  /** Finds the best `top` candidates of the nodes with these ids only. */
  for?: Id | Iterable<Id>;
  /** Scores the edges of this graph instead, in their order. A pair with an unknown id scores 0. */
  pairs?: G;
}

export interface EvaluationOptionsOf<G> extends ScoreOptions {
  /** By default, each metric of two steps in turn. `all` adds `l3`, and to recommend it is `popularity`, `l3` and `nearest`. */
  metric?: MetricName | 'all';
  /** Edges that came later. Give either this or `holdout`. */
  test?: G;
  /** The share of the graph's distinct edges to hide and to test with, above 0 and below 1. */
  holdout?: number;
  /** Draws the hidden edges, and the non-edges of `auc`. By default, 1. */
  seed?: number;
  /** How many of the best links are judged. By default, as many as there are test edges. */
  top?: number;
}

/** Either makes an evaluation judge the best `top` candidates of each node, which are 10 by default. */
export type NodeModes = Pick<LinksOptionsOf<never>, 'perNode' | 'recommend'>;

export const twoStepNames = Object.keys(twoStepMetrics) as MetricName[];
const itemMetrics: MetricName[] = ['popularity', 'l3', 'nearest'];
const graphMetrics: MetricName[] = [...twoStepNames, 'l3'];
export const metricNames = [...new Set([...graphMetrics, ...itemMetrics])];
export const DEFAULT_METRIC = 'adamic-adar';
export const DEFAULT_EXPONENTS: Exponents = [0.5, 0.5, 0];
const NEAREST_LIMITS: NearestLimits = { voters: 500, longest: 1000 };
export const DEFAULT_TOP = 10;
export const DEFAULT_SEED = 1;
/** Within this, no product of weights leaves the range of a double, and neither does its square. */
export const MOST_EXPONENT = 5;

export interface Scoring extends RunOptions {
  metric: MetricName;
  logBase: number;
  exponents: Exponents;
  nearest: NearestLimits;
  recommend: boolean;
  fill?: boolean;
  candidates?: Id[];
}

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
export type EvaluationPlan = Scoring &
  Omit<EvaluationOptionsOf<GraphParts>, keyof Scoring> & { metrics: MetricName[]; seed: number; perNode: boolean };

/** `isDirected` says that each pair is asked about from one of its nodes. */
function checkExponents(exponents: Exponents, metric: MetricName, isDirected: boolean): void {
  if (metric !== 'l3') throw usageError('--exponents goes with --metric l3.');
  if (isDirected || (exponents[0] === exponents[1] && exponents[2] === 0)) return;
  throw usageError(
    `--exponents ${exponents} scores a pair differently from its two ends, so it needs --per-node, --for, --pairs or --recommend.`,
  );
}

function planScoring(options: LinksOptionsOf<unknown>): Scoring {
  const { logBase = Math.E, exponents, candidates, fill } = options;
  const recommend = Boolean(options.recommend);
  const { metric = recommend ? (exponents ? 'l3' : 'nearest') : DEFAULT_METRIC } = options;
  if (recommend && !itemMetrics.includes(metric))
    throw usageError(
      `--recommend scores by nearest, l3 or popularity. Two steps, as ${metric} takes, never lead from a user to an item.`,
    );
  const forItems = fill
    ? '--fill'
    : candidates !== undefined
      ? '--candidates'
      : !graphMetrics.includes(metric) && `--metric ${metric}`;
  if (forItems && !recommend) throw usageError(`${forItems} is for users and items. Say --recommend too.`);
  if (exponents !== undefined)
    checkExponents(
      exponents,
      metric,
      recommend || Boolean(options.perNode) || (options.for ?? options.pairs) !== undefined,
    );
  return {
    metric,
    logBase,
    exponents: exponents ? [...exponents] : DEFAULT_EXPONENTS,
    nearest: NEAREST_LIMITS,
    recommend,
    fill,
    candidates: candidates === undefined ? undefined : idsIn(candidates, 'candidates'),
    ...runOptionsIn(options),
  };
}

function idsIn(given: Id | Iterable<Id>, option: string): Id[] {
  const ids: unknown[] = !isId(given) && Symbol.iterator in Object(given) ? [...given] : [given];
  if (!ids.every(isId)) throw usageError(`The option ${option} takes an id, or an array or other iterable of ids.`);
  return ids;
}

export function planLinks(options: LinksOptionsOf<unknown>): LinksPlan {
  if (String(options.metric) === 'all') throw usageError('--metric all goes with --test or --holdout.');
  const scoring = planScoring(options);
  const { top, perNode, pairs, for: given } = options;
  const clash = (flags: string): string => `--pairs scores every given pair, so it does not go with ${flags}.`;
  if (pairs !== undefined && (perNode || top !== undefined)) throw usageError(clash('--top or --per-node'));
  if (pairs !== undefined && given !== undefined) throw usageError(clash('--for or --for-file'));
  if (pairs !== undefined && (scoring.fill || scoring.candidates)) throw usageError(clash('--fill or --candidates'));
  const ids = given === undefined ? undefined : idsIn(given, 'for');
  return {
    ...scoring,
    top: top ?? DEFAULT_TOP,
    perNode: Boolean(perNode || ids || (scoring.recommend && pairs === undefined)),
    ids,
  };
}

export function planEvaluation(options: EvaluationOptionsOf<unknown> & NodeModes): EvaluationPlan {
  const { metric, top, test, holdout, seed = DEFAULT_SEED } = options;
  const scoring = planScoring({
    ...options,
    metric: metric === 'all' ? 'l3' : metric,
    for: undefined,
    pairs: undefined,
  });
  if ((test === undefined) === (holdout === undefined))
    throw usageError(
      'Give either --test, with edges that came later, or --holdout, with a share of the edges to hide.',
    );
  const all = scoring.recommend ? itemMetrics : graphMetrics;
  const metrics = metric === 'all' ? all : metric || scoring.recommend ? [scoring.metric] : twoStepNames;
  return { ...scoring, metrics, top, holdout, seed, perNode: Boolean(options.perNode) || scoring.recommend };
}
