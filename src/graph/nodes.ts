// The nodes of a graph: their ids, and the range of each side or source.
import { integerSpelledBy } from '../../workers/graph/ids/spelling.js';
import { EntryCursor, type IdTable } from '../../workers/graph/ids/table.js';
import { CcfError, firstWhere, type Range, usageError } from '../engine/index.js';

/** What a file calls a node. An integer is a number, or a bigint where a number would round it. */
export type Id = number | bigint | string;

export const isId = (value: unknown): value is Id => ['string', 'number', 'bigint'].includes(typeof value);

/** The nodes whose ids have one first part: a data set, as `crm` in `crm:17`, or a side. */
export interface NodeSource extends Range {
  name: string;
}

const SHOWN_SOURCES = 3;

/** Nodes are numbered from 0, in the ascending order of their ids. */
export class Nodes {
  readonly count: number;
  private readonly cursor: EntryCursor | undefined;

  /** `areJoined` says that the ids are joined from several parts, or have their side in front. */
  constructor(
    readonly ids: IdTable,
    readonly areJoined = false,
  ) {
    this.count = ids.values.length;
    this.cursor = ids.words && new EntryCursor(ids.words, ids.packing);
  }

  idOf(node: number): Id {
    if (!Number.isInteger(node) || node < 0 || node >= this.count)
      throw usageError(`There is no node ${node} in a graph of ${this.count} nodes, numbered from 0.`);
    return this.cursor ? this.cursor.idAt(this.ids.values[node]) : this.ids.values[node];
  }

  /** The node with this id, or -1. An integer may be given as a string, and the other way round. */
  nodeOf(id: Id): number {
    const compare = this.ids.kind === 'text' ? this.textComparison(String(id)) : this.integerComparison(id);
    const node = compare ? firstWhere(this.count, (other) => compare(other) <= 0) : this.count;
    return node < this.count && compare?.(node) === 0 ? node : -1;
  }

  /** The node of an id that the user has given with this flag. */
  required(id: Id, flag: string): number {
    if (!isId(id)) throw usageError(`${flag} must be an id.`);
    const node = this.nodeOf(id);
    if (node >= 0) return node;
    const firsts = this.areJoined ? this.sources(SHOWN_SOURCES).map(({ from }) => from) : this.count > 0 ? [0] : [];
    const examples = firsts.map((first) => JSON.stringify(String(this.idOf(first)))).join(' or ');
    const hint = examples && ` Its ids are like ${examples}.`;
    throw new CcfError('input', `${flag} ${JSON.stringify(String(id))} is not in the graph.${hint}`);
  }

  /** The nodes whose text ids start with this prefix. */
  startingWith(prefix: string): Range {
    const compare = this.textComparison(prefix, Buffer.byteLength(prefix));
    const from = firstWhere(this.count, (node) => compare(node) <= 0);
    return { from, to: firstWhere(this.count, (node) => compare(node) < 0) };
  }

  /** The first `most` sides or sources, in the order of their nodes. There are none unless the ids are joined. */
  sources(most = Infinity): NodeSource[] {
    const sources: NodeSource[] = [];
    for (let node = 0; this.areJoined && node < this.count && sources.length < most; ) {
      const [prefix, part] = /^([^:]*):/.exec(String(this.idOf(node))) ?? [];
      // A list of nodes may have added ids that are not joined.
      const range = prefix ? this.startingWith(prefix) : undefined;
      if (range) sources.push({ name: String(part).replace(/%25|%3A/g, decodeURIComponent), ...range });
      node = range?.to ?? node + 1;
    }
    return sources;
  }

  /** Orders some text against the first `length` bytes of a node's id. */
  private textComparison(text: string, length = Infinity): (node: number) => number {
    const [bytes, cursor] = [Buffer.from(text), this.cursor as EntryCursor];
    return (node) => {
      cursor.seek(this.ids.values[node]);
      return bytes.compare(cursor.bytes, cursor.start, Math.min(cursor.end, cursor.start + length));
    };
  }

  /** Orders an id against that of a node. Gives nothing if it is no integer. */
  private integerComparison(id: Id): ((node: number) => number) | undefined {
    const integer = typeof id === 'string' ? integerSpelledBy(id) : id;
    if (integer === undefined || (typeof integer !== 'bigint' && !Number.isSafeInteger(integer))) return undefined;
    return (node) => {
      const other = this.idOf(node) as number | bigint;
      return integer > other ? 1 : integer < other ? -1 : 0;
    };
  }
}
