// The plain parts of a graph, as the algorithms take them.
import { type Blocks, type Job, pairCount, workOf } from '../engine/index.js';
import { type EdgeList, pickEdges } from './edges.js';
import type { Nodes } from './nodes.js';
import type { Attribute, SharedValues } from './records.js';

/** How a file of edges makes an id of a prefix and of the columns with these names. Without a header it has none. */
export interface Join {
  prefix?: string;
  names: string[];
}

/** The names of the columns that were read. By them, a further list of ids has its own found. */
export interface ColumnNames {
  /** The id columns of the edges, and the id column of the first list of nodes. */
  ids?: string[];
  listed?: string;
  joins: Join[];
}

export interface ReadFile {
  name: string;
  layout: string;
  /** Tells whether it has changed since. */
  stamp?: string;
  /** Whether labels may replace it, because it has just two columns, and whether it is an earlier result. */
  mayBeReplaced?: boolean;
  isEarlier?: boolean;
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
  /** Whether only the rows within a limit on their weight are edges. */
  hasLimit?: boolean;
  /** Whether the weights are verdicts, of which those from 0.5 to 1 say that a pair is a match. */
  hasVerdicts?: boolean;
  columns?: ColumnNames;
  /** Whether the ids were taken as integers, though a file stores them as strings. */
  idsWereStrings?: boolean;
  /** Whether the user has said that the ids are text. */
  idsAreSaidText?: boolean;
  /** How each file was read. */
  files: ReadFile[];
  notices: string[];
  ms: { read: number; index: number };
}

/** What every reading gives, whatever becomes of the edges. */
export interface Loaded {
  nodes: Nodes;
  stats: ReadStats;
  sharedValues?: SharedValues;
  /** The columns of the records that the plan has asked for. */
  attributes?: Attribute[];
  /** What was left out because no list of nodes has it. */
  unlisted?: { records: number; edges: number };
}

export interface GraphParts extends Loaded {
  edges: EdgeList;
  /** Pairs of a node and its label in an earlier result. They belong together, and are no edges. */
  earlierLabels: Blocks;
  /** If they have been kept: the pairs of the rows that a limit on the weight has left out. */
  leftOut?: Blocks;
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

/** The graph of the edges whose weight is within these limits. The others count as those beyond a limit of reading do. */
export async function withinLimits(
  job: Job,
  graph: GraphParts,
  least = -Infinity,
  most = Infinity,
): Promise<GraphParts> {
  const heavy = await pickEdges(job, graph.edges, { least, most: Infinity });
  const edges = most === Infinity ? heavy : await pickEdges(job, heavy, { least, most });
  const [all, notLight, left] = [graph.edges, heavy, edges].map(({ blocks }) => pairCount(blocks));
  const { stats } = graph;
  const aboveWeight = most === Infinity ? stats.aboveWeight : (stats.aboveWeight ?? 0) + notLight - left;
  return {
    ...graph,
    edges,
    // The pairs that count are neighbours, and so are never suggested either.
    leftOut:
      stats.belowWeight + (stats.aboveWeight ?? 0) > 0 && !graph.leftOut
        ? undefined
        : [...(graph.leftOut ?? []), ...graph.edges.blocks],
    stats: { ...stats, hasLimit: true, edges: left, belowWeight: stats.belowWeight + all - notLight, aboveWeight },
  };
}
