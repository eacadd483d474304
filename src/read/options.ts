import type { RunOptions } from '../engine/index.js';

export const inputFormats = ['delimited', 'adjacency', 'mtx', 'dimacs', 'metis', 'jsonl', 'parquet'] as const;
export type InputFormat = (typeof inputFormats)[number];

export const idKinds = ['integer', 'text'] as const;

export const flagOf = (option: string): string => `--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** A name, or a number from 1. */
export type ColumnRef = string | number;

/** Each option but `weighted` is the command line's flag of the same name. An ordinary file needs none. */
export interface ReadOptions extends RunOptions {
  inputFormat?: InputFormat;
  /** One ASCII character, or `tab`, `space` or an escape such as `\x1f`. A space stands for any run of spaces and tabs. */
  delimiter?: string;
  /** A label of the WHATWG Encoding Standard, such as `windows-1250`. */
  encoding?: string;
  header?: boolean;
  /** `false` reads lines that start with `#` or `%` as rows. */
  comments?: boolean;
  /** `false` reads quotes as ordinary characters. */
  quotes?: boolean;
  /** The character that escapes a quote inside quotes, such as the backslash that Spark writes. */
  escape?: string;
  /** Columns, by name or by number from 1. Several, as a list or with commas, are joined into one text id. */
  source?: ColumnRef | readonly ColumnRef[];
  target?: ColumnRef | readonly ColumnRef[];
  /** The two columns hold different things: each id gets its column's name in front. `false` says that they do not. */
  bipartite?: boolean;
  /**
   * The rows are records, whose id is the `source`. Those that share a value in one of these columns belong together.
   * `phone1=phone2` pools two columns, and `name+born` is one key of two parts.
   */
  keys?: ColumnRef | readonly ColumnRef[];
  /** Values of keys that are in more rows than this join nothing. */
  maxKeySize?: number;
  weight?: ColumnRef;
  /** Edges of a lower or a higher weight give only their nodes. */
  minWeight?: number;
  maxWeight?: number;
  /** Keeps the weights, for `componentsByThreshold` and `findPath`. */
  weighted?: boolean;
  /** Keeps the weights, and says that a smaller weight is a stronger edge. */
  distances?: boolean;
  skipInvalid?: boolean;
  /** A row with one empty or missing id gives its other id as a node, and one without a weight gives both. */
  missingOk?: boolean;
  /** More marks for a missing id, such as `*`. */
  missingMark?: string | readonly string[];
  ids?: (typeof idKinds)[number];
  /** One or more files that list more nodes. */
  nodes?: string | readonly string[];
  /** Their column of ids. By default, the one that is named like those of the edges, or else the first. */
  nodeColumn?: ColumnRef | readonly ColumnRef[];
  /** An earlier result, whose components are kept together. */
  labels?: string;
}
