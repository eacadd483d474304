// The plain parts of a graph, as the algorithms take them.
import { EntryCursor, type IdTable } from '../../workers/graph/ids/table.js';
import { type Blocks, pairCount, workOf } from '../engine/index.js';
import type { Attribute } from './attributes.js';
import type { EdgeList } from './edges.js';
import type { Nodes } from './nodes.js';

/** A value that records share. */
export interface SharedKey {
  /** The column's name, a colon and the value. */
  readonly key: string;
  readonly rows: number;
  /** Whether it joins nothing, because of `maxKeySize`. */
  readonly ignored: boolean;
}

/** The values that join the records of a table. Each edge runs from a record to one of them. */
export interface SharedValues {
  /** For each value, its entry among the words of the ids. */
  entries: Int32Array;
  mostShared: SharedKey[];
  ignored: number;
}

/** How a file of edges makes an id of a prefix and of the columns with these names. Without a header it has none. */
export interface Join {
  prefix?: string;
  names: string[];
}

/** The names of the columns that were read. By them, a further list of ids has its own found. */
export interface ColumnNames {
  /** Those of the edges' ids, and that of the ids in the first list of nodes. */
  ids?: string[];
  listed?: string;
  joins: Join[];
  /** What stands before the values of each key, in the order of `--keys`. */
  keys: string[];
}

/** What reading found out, beside the graph itself. */
export interface ReadStats {
  /** Edges read, repeated ones and self-loops included. */
  edges: number;
  /** Rows that were left out as invalid. */
  skippedRows: number;
  /** Rows that gave only their nodes, because of their weight or a missing id. */
  belowWeight: number;
  aboveWeight?: number;
  partnerless: number;
  /** Given where a weight may be missing. */
  weightless?: number;
  /** The column of the weights that were used, and the range of those that are finite. */
  weight?: { column: string | number; least?: number; most?: number };
  columns?: ColumnNames;
  /** Whether the ids were taken as integers, though a file stores them as strings. */
  idsWereStrings?: boolean;
  /** Whether the user has said that the ids are text. */
  idsAreSaidText?: boolean;
  /** Whether an id is spelled like `2.0`. */
  hasRespelled?: boolean;
  /** How each file was read. */
  files: { name: string; layout: string }[];
  notices: string[];
  ms: { read: number; index: number };
}

/** What every reading gives, whatever becomes of the edges. */
export interface Loaded {
  nodes: Nodes;
  stats: ReadStats;
  sharedValues?: SharedValues;
  /** The columns of the records that the plan has asked for, and how many of their values were first counted as edges. */
  attributes?: { columns: Attribute[]; amongEdges: number };
  /** What was left out because no list of nodes has it. */
  unlisted?: { records: number; edges: number };
}

export interface GraphParts extends Loaded {
  edges: EdgeList;
  /** Pairs of a node and its label in an earlier result. They belong together, and are no edges. */
  earlierLabels: Blocks;
  /** If the records are to be written back: for each line below their header, its node or -1, and its mark. */
  lineRecords?: Int32Array;
}

/** The parts of a graph that was built in memory, with no weights and no earlier labels. */
export function plainGraph(nodes: Nodes, blocks: Blocks): GraphParts {
  return {
    nodes,
    edges: { vertices: nodes.count, blocks },
    earlierLabels: [],
    stats: statsInMemory(pairCount(blocks)),
  };
}

/** The statistics of a graph that was built in memory. */
export function statsInMemory(edges: number, ms = { read: 0, index: 0 }): ReadStats {
  return { edges, skippedRows: 0, belowWeight: 0, partnerless: 0, files: [], notices: [], ms };
}

/** The work of a job that takes linear time in a graph, and of one that may grow beyond its `costlyEdges`. */
export const workOn = ({ nodes, stats }: Loaded, costlyEdges = 0): number =>
  workOf({ graphItems: stats.edges + nodes.count, costlyEdges });

/** The column's name and the value, as they stand behind the tag of a shared value's entry. */
export const sharedValueAt = ({ words = new Int32Array() }: IdTable, entry: number): string =>
  String(new EntryCursor(words).idAt(entry)).slice(1);
