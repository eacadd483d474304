// The nodes of a graph: their ids, and the range of each side or source.
import { partOf } from '../../workers/graph/ids/parts.js';
import { integerSpelledBy } from '../../workers/graph/ids/spelling.js';
import { EntryCursor, type IdTable } from '../../workers/graph/ids/table.js';
import { CcfError, firstWhere, type Range, usageError } from '../engine/index.js';

/** What a file calls a node. An integer is a number, or a bigint where a number would round it. */
export type Id = number | bigint | string;

export const isId = (value: unknown): value is Id => ['string', 'number', 'bigint'].includes(typeof value);

/** The nodes whose ids have one first part: a data set, as `crm` in `crm:17`, or a side. */
export interface NodeSource extends Range {
  name: string;
  /** What stands before the rest of each id. */
  prefix: string;
}

const SHOWN_SOURCES = 3;

/** Nodes are numbered from 0, in the ascending order of their ids. */
export class Nodes {
  readonly count: number;
  private readonly cursor: EntryCursor | undefined;

  constructor(
    readonly ids: IdTable,
    /** Whether the ids were joined from several parts, or have their side in front. */
    readonly areJoined = false,
    /** If they were read as two sides: the names of that of the sources, and of that of the targets. */
    readonly sides?: string[],
  ) {
    this.count = ids.values.length;
    this.cursor = ids.words && new EntryCursor(ids.words, ids.packing);
  }

  idOf(node: number): Id {
    if (!Number.isInteger(node) || node < 0 || node >= this.count)
      throw usageError(`There is no node ${node} in a graph of ${this.count} nodes, numbered from 0.`);
    return this.idAt(this.ids.values[node]);
  }

  /** The id that has this value in the table. */
  idAt(value: number): Id {
    return this.cursor ? this.cursor.idAt(value) : value;
  }

  /** Some consecutive nodes, numbered from 0. */
  slice(from: number, to: number): Nodes {
    return new Nodes({ ...this.ids, values: this.ids.values.subarray(from, to) }, this.areJoined, this.sides);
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

  /** The first `most` sources, in the order of their nodes. Ids that were given whole have them only if all ids do. */
  sources(most = Infinity): NodeSource[] {
    const sources: NodeSource[] = [];
    for (let from = 0; from < this.count && sources.length < most; ) {
      const id = String(this.idOf(from));
      const prefix = id.slice(0, id.indexOf(':') + 1);
      if (!prefix && !this.areJoined) return [];
      // Among joined ids, a list of nodes may have added others.
      const to = prefix ? this.endOfPrefix(prefix, from) : from + 1;
      if (prefix) sources.push({ name: partOf(prefix), prefix, from, to });
      from = to;
    }
    return sources;
  }

  /** The steps double, so that many small sources take linear time. */
  private endOfPrefix(prefix: string, first: number): number {
    const compare = this.textComparison(prefix, Buffer.byteLength(prefix));
    const isBeyond = (offset: number): boolean => first + offset >= this.count || compare(first + offset) < 0;
    let reach = 1;
    while (!isBeyond(reach)) reach *= 2;
    return first + firstWhere(reach, isBeyond);
  }

  /** Orders some text against the first `length` bytes of a node's id. */
  private textComparison(text: string, length = Infinity): (node: number) => number {
    const bytes = Buffer.from(text);
    const cursor = this.cursor as EntryCursor;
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
