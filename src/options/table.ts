// Every option, once. The flags, their help and the library's checks are all made from this table.
import { type ClusterOptionsOf, DEFAULT_REVIEW_TOP, linkages } from '../clusters/plan.js';
import type { ComponentFilter } from '../clusters/tables.js';
import type { Threshold } from '../clusters/thresholds.js';
import { algorithmNames, type ComponentsOptions } from '../components/algorithms.js';
import { MOST_THREADS, usageError } from '../engine/index.js';
import { isId } from '../graph/index.js';
import type { EvaluationOptionsOf, LinksOptionsOf } from '../links/plan.js';
import {
  DEFAULT_EXPONENTS,
  DEFAULT_METRIC,
  DEFAULT_SEED,
  DEFAULT_TOP,
  MOST_EXPONENT,
  metricNames,
} from '../links/plan.js';
import type { GraphOptions } from '../read/arrays.js';
import { flagOf, idKinds, inputFormats } from '../read/options.js';
import { type FormatOptions, outputFormats } from '../write/index.js';
import * as kinds from './kinds.js';

/** `G` stands for a further graph, or for its file. */
export type AllOptions<G> = ClusterOptionsOf<G> &
  ComponentsOptions &
  LinksOptionsOf<G> &
  Pick<EvaluationOptionsOf<G>, 'test' | 'holdout' | 'seed'> &
  ComponentFilter &
  FormatOptions &
  Pick<GraphOptions, 'weights'> & { thresholds?: readonly Threshold[] };

export type OptionName = Exclude<keyof AllOptions<never>, 'held'>;

/** An option without `help` has no flag. */
type Row = [kind: kinds.Kind, help?: string, byDefault?: string | number];

const { choice, column, columns, oneOrMore, path, such, text, toggle, whole } = kinds;

const isExponent = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= MOST_EXPONENT;

const exponents: kinds.Kind = {
  ...such(
    `three numbers from -${MOST_EXPONENT} to ${MOST_EXPONENT}, such as 0.5,0.5,0`,
    (list) => Array.isArray(list) && list.length === 3 && [...list].every(isExponent),
  ),
  parse: (given, name) => given.split(',').map((item) => kinds.numberIn(item, `Each of ${name}`)),
};

const logBase: kinds.Kind = {
  ...kinds.number('a number above 1, such as 2 or 10', (base) => base > 1),
  parse: (given, name) => (given === 'e' ? Math.E : kinds.numberIn(given, name)),
};

const ids = such('an id, or an iterable of ids', (given) => isId(given) || Symbol.iterator in Object(given));

const keyLimit = such('a whole number from 1, perhaps behind a key as in cookie=100', (limit) =>
  /^(.+=)?[1-9]\d*$/s.test(String(limit)),
);

/** How the rows of a file are read. These apply to the files beside a graph too. */
export const FILE_OPTIONS = {
  inputFormat: [choice(inputFormats), 'Force a format'],
  delimiter: [text, 'One character, or tab, space or an escape such as \\x1f'],
  encoding: [text, 'The text encoding, such as windows-1252', 'utf-8'],
  header: [toggle, 'The first row is a header; --no-header: it is data'],
  comments: [toggle, '--no-comments reads lines that start with # or % as rows'],
  quotes: [toggle, '--no-quotes reads quotes as ordinary characters'],
  escape: [text, "The sign before a quote inside quotes, such as Spark's \\"],
  missingOk: [toggle, 'A row that lacks an id or its weight gives only its nodes'],
  missingMark: [oneOrMore(text), 'Text that stands for a missing id, such as * or 0; may be repeated'],
  missingMarks: [toggle, '--no-missing-marks takes NULL, nan and the like as names'],
  skipInvalid: [toggle, 'Skip and count invalid rows'],
} satisfies Record<string, Row>;

/** The options that decide which nodes and edges a graph has. */
export const GRAPH_OPTIONS = {
  source: [columns, 'The column of one id: its name, or its number from 1; a,b joins two'],
  target: [columns, 'The column of the other id'],
  bipartite: [toggle, 'The two columns hold different things, such as users and films'],
  ids: [choice(idKinds), 'The kind of ids'],
  nodes: [oneOrMore(path), 'A table of records, or a list of more nodes; crm=FILE gives its source; may be repeated'],
  onlyNodes: [toggle, 'Leave out the records that --nodes does not list, with their edges'],
  keys: [
    columns,
    'Rows are records, joined by a shared value in one of these columns: a,b; a=b pools two, and a+b needs both',
  ],
  maxKeySize: [
    oneOrMore(keyLimit),
    'Values of keys that are in more rows than this join nothing; cookie=100 limits one key; may be repeated',
  ],
  labels: [path, 'An earlier result, to update with the new edges'],
  weight: [column, 'The column of the weight'],
  minWeight: [
    kinds.number('a number, such as 0.9'),
    'Only edges of at least this weight count; the others still give their nodes',
  ],
  maxWeight: [kinds.number('a number, such as 0.1'), 'Only edges of at most this weight count, for distances'],
  distances: [toggle, 'A lower weight is a stronger edge, and --thresholds are upper limits'],
  weighted: [toggle],
} satisfies Record<string, Row>;

/** The options that make clusters differ from components, or name them otherwise. */
export const CLUSTER_OPTIONS = {
  linkage: [choice(linkages), 'How clusters join', 'average, if there are scores and no limit or rule'],
  cut: [
    kinds.number('a number, such as 0.3'),
    'Clusters join while the mean weight of their pairs reaches this',
    'chosen by ccf',
  ],
  maxSize: [whole(1), 'No cluster has more records than this'],
  onePerSource: [toggle, 'No cluster has two records of one source: the first part of an id, or its side'],
  oneFrom: [oneOrMore(text), 'No cluster has two records of this source; may be repeated'],
  never: [kinds.pathOrGraph, 'No cluster has both ids of a row of this file'],
  agree: [oneOrMore(kinds.columnOrMap), 'No cluster has two values in this column of the records; may be repeated'],
  direct: [toggle, 'In place of rules: every member matches the record that names its cluster'],
  prefer: [
    oneOrMore(kinds.columnOrMap),
    'The record with the highest value in this column names its cluster; min:a takes the lowest; may be repeated',
  ],
  known: [
    kinds.pathOrMap,
    'Obey the clusters in this file, or its pairs with verdicts, whatever the scores and rules say',
  ],
  reviewTop: [whole(1), 'How many clusters a review has', DEFAULT_REVIEW_TOP],
  previous: [kinds.pathOrMap, 'Keep the names of this earlier result'],
} satisfies Record<string, Row>;

export const OPTIONS: Record<OptionName, Row> = {
  ...FILE_OPTIONS,
  ...GRAPH_OPTIONS,
  ...CLUSTER_OPTIONS,
  nodeColumn: [columns, 'The column of ids in --nodes', "named like the edges', or the first"],
  weights: [such('an array, with a number for each edge', (list) => Number.isInteger(Object(list).length))],
  thresholds: [kinds.thresholds, 'Read once, and give a result at each of these limits: 0.5,0.9'],
  truth: [kinds.pathOrMap, 'Score the result by the true clusters in this file, and find the best threshold'],
  clusterColumn: [column, 'The column of clusters in --truth, --known and --previous', 'named like a cluster'],
  annotate: [
    such(
      'the name of the new column, such as cluster',
      (name) => typeof name === 'string' && /^[^\0\r\n]+$/.test(name),
    ),
    'Write the table of records back, with the result in a new column of this name',
  ],
  unique: [toggle, 'Write the table of records back, with one record of each cluster'],
  algorithm: [choice(algorithmNames), 'The algorithm', 'ccf'],
  dedup: [toggle, '--no-dedup leaves out the dedup pass of a published variant'],
  onRound: [kinds.callback],

  metric: [choice([...metricNames, 'all']), 'How a pair is scored', `${DEFAULT_METRIC}; to recommend, nearest`],
  top: [whole(1), 'How many links to find', DEFAULT_TOP],
  perNode: [toggle, 'Find that many for each node'],
  recommend: [toggle, 'The columns are users and items: find that many items for each user'],
  candidates: [ids, 'Suggest only the items in this file, which is read like --nodes'],
  fill: [toggle, 'Complete a short list with the items that the most users have'],
  for: [{ ...ids, flag: 'repeated' }, 'Find that many for the node with this id; may be repeated'],
  pairs: [kinds.pathOrGraph, 'Score the pairs in this file instead, in their order'],
  logBase: [logBase, 'The base of the logarithm in adamic-adar', 'e'],
  exponents: [exponents, 'How much the degrees along a path weigh it down in l3', String(DEFAULT_EXPONENTS)],
  test: [kinds.pathOrGraph, 'Judge each metric by the later edges in this file'],
  holdout: [
    kinds.number('a share above 0 and below 1, such as 0.1', (share) => share > 0 && share < 1),
    'Judge each by a share of the edges that is hidden, such as 0.1',
  ],
  seed: [whole(0, 2 ** 31 - 1), 'The same seed draws the same edges', DEFAULT_SEED],

  edges: [toggle, 'Write a row for each edge within a group: its two ids, and that group'],
  largest: [toggle, 'Only the largest group'],
  component: [such('an id', isId), 'Only the group that holds this id'],
  minSize: [whole(0), 'Only groups of at least this many nodes'],
  outputFormat: [choice(outputFormats), 'Force a format'],
  escapeFormulas: [toggle, '--no-escape-formulas puts no apostrophe before formulas in CSV'],

  threads: [whole(1, MOST_THREADS), `From 1 to ${MOST_THREADS}`, 'all cores'],
  memory: [kinds.size, 'The memory budget, such as 512M or 8G', '80% of the machine'],
  signal: [such('an AbortSignal', (signal) => 'aborted' in Object(signal))],
  onProgress: [kinds.callback],
  chunkBytes: [whole(1)],
};

export const namesIn = (group: object): OptionName[] => Object.keys(group) as OptionName[];

/** An option as a message calls it: by its flag, if it has one. */
export const optionName = (name: OptionName): string => (OPTIONS[name][1] ? flagOf(name) : `The option ${name}`);

const letters = (name: string): string => name.toLowerCase().replace(/[-_]|s$/g, '');

/** A plain copy without nulls, each checked. Ignoring a misspelled option would change the answer in silence. */
export function checkedOptions<T extends object>(given: T): T {
  if (typeof given !== 'object' || given === null) throw usageError('The options must be an object.');
  for (const name of Object.keys(given).filter((key) => !Object.hasOwn(OPTIONS, key))) {
    const meant = namesIn(OPTIONS).find((known) => letters(known) === letters(name));
    throw usageError(meant ? `The option ${name} is spelled ${meant}.` : `There is no option ${name}.`);
  }
  const names = namesIn(OPTIONS).filter((name) => (Reflect.get(given, name) ?? undefined) !== undefined);
  for (const name of names) OPTIONS[name][0].check(Reflect.get(given, name), optionName(name));
  return Object.fromEntries(names.map((name) => [name, Reflect.get(given, name)])) as T;
}
