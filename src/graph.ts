import type { Ranks } from '../workers/ids/rank.js';
import { readSpelling, Spelling, usual } from '../workers/ids/spelling.js';
import { EntryCursor, type IdTable } from '../workers/ids/table.js';
import { byteCount } from './engine/shards.js';
import { CcfError } from './errors.js';

/** What a file calls a node. An integer is a number, or a bigint where a number would round it. */
export type Id = number | bigint | string;

/** @internal */
export interface Contents {
  ids: IdTable;
  /** The edges, as pairs of nodes. */
  blocks: readonly Int32Array[];
  /** Pairs of nodes that belong together and are no edges: earlier labels. */
  ties: readonly Int32Array[];
  /**
   * If given, the pairs still hold the ids, which are small integers with few gaps, and this ranks them.
   * That saves a pass over the edges of a graph that is read only for its components.
   */
  unranked?: Ranks;
}

/** @internal What reading found out, beside the graph itself. */
export interface Reading {
  /** Edges read, repeated ones and self-loops included. */
  edges: number;
  /** Rows left out as invalid, and rows that gave only their nodes because of their weight. */
  skippedRows: number;
  lightRows: number;
  /** How each file was read. */
  sources: { name: string; layout: string }[];
  notices: string[];
  /** Whether the edges were contracted as they arrived, which keeps nothing but nodes and components. */
  contracted: boolean;
  ms: { read: number; index: number };
}

/** A graph with fewer edges and nodes than this is solved on the main thread before a pool would have started. */
const SMALL_GRAPH = 400_000;

/** An undirected graph. Its nodes are numbered from 0, in the ascending order of their ids. */
export class Graph {
  readonly nodes: number;
  /** Edges read, repeated ones and self-loops included. */
  readonly edges: number;
  readonly idKind: 'integer' | 'text';
  /** Guesses made while reading that could be wrong, each with the flag that settles it. */
  readonly notices: readonly string[];
  /** @internal */
  readonly ids: IdTable;
  /** @internal */
  readonly blocks: readonly Int32Array[];
  /** @internal */
  readonly ties: readonly Int32Array[];
  /** @internal */
  readonly unranked: Ranks | undefined;
  /** @internal */
  readonly reading: Reading;
  private readonly cursor: EntryCursor | undefined;

  /** @internal */
  constructor({ ids, blocks, ties, unranked }: Contents, reading: Reading) {
    this.nodes = ids.values.length;
    this.edges = reading.edges;
    this.idKind = ids.kind;
    this.notices = reading.notices;
    this.ids = ids;
    this.blocks = blocks;
    this.ties = ties;
    this.unranked = unranked;
    this.reading = reading;
    this.cursor = ids.words && new EntryCursor(ids.words);
  }

  /** @internal */
  get bytes(): number {
    return byteCount([...this.blocks, ...this.ties, this.ids.values]) + (this.ids.words?.byteLength ?? 0);
  }

  /** @internal */
  get isSmall(): boolean {
    return this.edges + this.nodes < SMALL_GRAPH;
  }

  idOf(node: number): Id {
    if (!Number.isInteger(node) || node < 0 || node >= this.nodes) {
      throw new CcfError('usage', `There is no node ${node} in a graph of ${this.nodes} nodes, numbered from 0.`);
    }
    const { cursor } = this;
    if (!cursor) return this.ids.values[node];
    cursor.seek(this.ids.values[node]);
    const text = cursor.bytes.toString('utf8', cursor.start, cursor.end);
    return this.idKind === 'text' ? text : integerOf(text);
  }

  /** The node with this id, or -1. An integer may be given as a string, and the other way round. */
  nodeOf(id: Id): number {
    const compare = this.comparisonWith(id);
    for (let low = 0, high = compare ? this.nodes : 0; low < high; ) {
      const middle = Math.floor((low + high) / 2);
      const order = compare?.(middle) ?? 0;
      if (order === 0) return middle;
      if (order > 0) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  /** Orders the id against that of a node, or nothing if it cannot be one of this graph's. */
  private comparisonWith(id: Id): ((node: number) => number) | undefined {
    const { cursor } = this;
    let integer = id;
    if (typeof id === 'string' || this.idKind === 'text') {
      const bytes = Buffer.from(String(id));
      if (cursor && this.idKind === 'text') {
        return (node) => {
          cursor.seek(this.ids.values[node]);
          return bytes.compare(cursor.bytes, cursor.start, cursor.end);
        };
      }
      if (readSpelling(bytes, 0, bytes.length) > Spelling.respelled) return undefined;
      integer = integerOf(String.fromCharCode(...usual.bytes.subarray(0, usual.length)));
    } else if (typeof id !== 'bigint' && !Number.isSafeInteger(id)) {
      return undefined;
    }
    return (node) => {
      const other = this.idOf(node);
      return integer > other ? 1 : integer < other ? -1 : 0;
    };
  }
}

export function checkGraph(name: string, value: unknown): void {
  if (value instanceof Graph) return;
  throw new CcfError('usage', `${name} must be a Graph: the awaited result of readGraph or graphFromEdges.`);
}

const integerOf = (digits: string): number | bigint =>
  Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
