import type { Star } from '../../workers/components/giant.js';
import { integerSpelledBy } from '../../workers/graph/ids/spelling.js';
import type { IdTable } from '../../workers/graph/ids/table.js';
import { EntryCursor } from '../../workers/graph/ids/table.js';
import type { Weights } from '../../workers/read/layout.js';
import { CcfError } from '../engine/errors.js';
import { byteCount, sumOf } from '../engine/shards.js';

/** What a file calls a node. An integer is a number, or a bigint where a number would round it. */
export type Id = number | bigint | string;

/** @internal */
export interface Connections {
  /** The edges, as pairs of nodes. */
  blocks: readonly Int32Array[];
  /** The weights of each block, if they are kept. */
  weights?: readonly Weights[];
  /** Pairs of nodes that belong together and are no edges: earlier labels. */
  ties: readonly Int32Array[];
  /** In a graph that was read only for its components: nodes that belong together, in place of most edges. */
  star?: Star & { members: number };
}

/** A value that records share. */
export interface SharedKey {
  /** The column's name, a colon and the value. */
  readonly key: string;
  readonly rows: number;
  /** Whether it joins nothing, because of `maxKeySize`. */
  readonly ignored: boolean;
}

/** @internal The keys that join the records of a table. In the blocks, they follow the nodes and come second. */
export interface Keys {
  /** For each, its entry among the words of the ids. */
  entries: Int32Array;
  mostShared: SharedKey[];
  ignored: number;
}

/** @internal */
export interface Contents extends Connections {
  ids: IdTable;
  keys?: Keys;
}

/** @internal Whether a higher or a lower weight is a stronger edge. */
export type Scale = 'scores' | 'distances';

/** @internal What reading found out, beside the graph itself. */
export interface ReadStats {
  /** Edges read, repeated ones and self-loops included. */
  edges: number;
  /** Rows left out as invalid, and rows that gave only their nodes: because of their weight, or a missing id. */
  skippedRows: number;
  belowWeight: number;
  aboveWeight?: number;
  partnerless: number;
  /** Given if the weights are kept. */
  scale?: Scale;
  /** How each file was read. */
  sources: { name: string; layout: string }[];
  notices: string[];
  ms: { read: number; index: number };
}

/** @internal That of edges which come from no file. */
export const statsInMemory = (edges: number): ReadStats => ({
  edges,
  skippedRows: 0,
  belowWeight: 0,
  partnerless: 0,
  sources: [],
  notices: [],
  ms: { read: 0, index: 0 },
});

/** A graph with fewer edges and nodes than this is solved on the main thread before a pool would have started. */
const SMALL_GRAPH = 2_500_000;

/** An undirected graph. Its nodes are numbered from 0, in the ascending order of their ids, which are of type `I`. */
export class Graph<I extends Id = Id> {
  readonly nodes: number;
  /** Edges read, repeated ones and self-loops included. In a table of records, the values of its keys. */
  readonly edges: number;
  readonly idKind: 'integer' | 'text';
  /** Guesses made while reading that could be wrong, each with the flag that settles it. */
  readonly notices: readonly string[];
  /** @internal */
  readonly ids: IdTable;
  /** @internal */
  readonly blocks: readonly Int32Array[];
  /** @internal */
  readonly weights: readonly Weights[];
  /** @internal */
  readonly keys: Keys | undefined;
  /** @internal */
  readonly ties: readonly Int32Array[];
  /** @internal */
  readonly star: Connections['star'];
  /** @internal */
  readonly reading: ReadStats;
  private readonly cursor: EntryCursor | undefined;

  /** @internal */
  constructor({ ids, blocks, weights = [], keys, ties, star }: Contents, reading: ReadStats) {
    this.nodes = ids.values.length;
    this.edges = reading.edges;
    this.idKind = ids.kind;
    this.notices = reading.notices;
    this.ids = ids;
    this.blocks = blocks;
    this.weights = weights;
    this.keys = keys;
    this.ties = ties;
    this.star = star;
    this.reading = reading;
    this.cursor = ids.words && new EntryCursor(ids.words);
  }

  /** In a table of records, the values that the most rows share: a few that were ignored, and then a few that count. */
  get sharedKeys(): readonly SharedKey[] {
    return this.keys?.mostShared ?? [];
  }

  /** @internal The numbers that the blocks use: those of the nodes, and then those of the keys. */
  get vertices(): number {
    return this.nodes + (this.keys?.entries.length ?? 0);
  }

  /** @internal A weight times this is the strength of its edge. */
  get sign(): number {
    return this.reading.scale === 'distances' ? -1 : 1;
  }

  /** @internal */
  get bytes(): number {
    const others = [this.ids.words, this.keys?.entries, ...this.weights.map(({ values }) => values)];
    return (
      byteCount([...this.blocks, ...this.ties, this.ids.values]) + sumOf(others.map((array) => array?.byteLength ?? 0))
    );
  }

  /** @internal */
  get isSmall(): boolean {
    return this.edges + this.nodes < SMALL_GRAPH;
  }

  idOf(node: number): I {
    if (!Number.isInteger(node) || node < 0 || node >= this.nodes) {
      throw new CcfError('usage', `There is no node ${node} in a graph of ${this.nodes} nodes, numbered from 0.`);
    }
    return (this.cursor ? this.cursor.idAt(this.ids.values[node]) : this.ids.values[node]) as I;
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
    if (cursor && this.idKind === 'text') {
      const bytes = Buffer.from(String(id));
      return (node) => {
        cursor.seek(this.ids.values[node]);
        return bytes.compare(cursor.bytes, cursor.start, cursor.end);
      };
    }
    const integer = typeof id === 'string' ? integerSpelledBy(id) : id;
    if (integer === undefined || (typeof integer !== 'bigint' && !Number.isSafeInteger(integer))) return undefined;
    return (node) => {
      const other = this.idOf(node) as number | bigint;
      return integer > other ? 1 : integer < other ? -1 : 0;
    };
  }
}

export function checkGraph(name: string, value: unknown): void {
  if (value instanceof Graph) return;
  throw new CcfError('usage', `${name} must be a Graph: the awaited result of readGraph or graphFromEdges.`);
}

/** The node of an id that the user has given with this flag. */
export function nodeWith(graph: Graph, id: Id, flag: string): number {
  if (!['number', 'bigint', 'string'].includes(typeof id)) throw new CcfError('usage', `${flag} must be an id.`);
  const node = graph.nodeOf(id);
  if (node >= 0) return node;
  const example = graph.nodes > 0 ? ` Its ids are like ${JSON.stringify(String(graph.idOf(0)))}.` : '';
  throw new CcfError('input', `${flag} ${JSON.stringify(String(id))} is not in the graph.${example}`);
}

export function checkEdges(name: string, value: unknown): void {
  checkGraph(name, value);
  if ((value as Graph).keys) throw new CcfError('usage', `${name} was read with keys, and links need a list of edges.`);
}
