// Records are nodes with typed columns. A column joins them as a key, or describes them as an attribute.
import { leadingPart } from '../../workers/graph/ids/parts.js';
import { LISTED_VALUES } from '../../workers/graph/shared-values.js';
import { type Job, type Range, shardsOf, sumOf, usageError } from '../engine/index.js';
import type { EdgeList } from './edges.js';
import type { Nodes } from './nodes.js';

export interface RecordColumn {
  name: string;
  /** Its values, each once and in order. */
  distinct: Nodes;
  /** The further values of a score that was stored as floats, which may repeat and are in no order. */
  numbers?: Float64Array[];
  /** A pair of a node and a value for each cell that has one. */
  cells: Int32Array[];
}

export interface Attribute extends Omit<RecordColumn, 'cells'> {
  /** For each node: 0 if it has no value, and else the place of its value among the distinct ones, from 1. */
  values: Int32Array;
  /** Pairs of a node and such a place, for each further row of that node. */
  repeats: number[];
}

export async function attributeOf(job: Job, { cells, ...column }: RecordColumn, nodes: number): Promise<Attribute> {
  const values = job.memory.ints(nodes);
  const repeats = (await job.tasks('records.spread', cells, (pairs) => ({ pairs, values }))).flat();
  job.memory.release(cells);
  return { ...column, values, repeats };
}

/** The smallest node that has several values, and two of those. */
export function firstConflict({ values, repeats, distinct }: Attribute): { node: number; texts: string[] } | undefined {
  let node = Infinity;
  for (let i = 0; i < repeats.length; i += 2)
    if (repeats[i + 1] !== values[repeats[i]]) node = Math.min(node, repeats[i]);
  if (node === Infinity) return undefined;
  const own = new Set([values[node], ...repeats.filter((_, i) => i % 2 === 1 && repeats[i - 1] === node)]);
  return {
    node,
    texts: [...own]
      .sort((a, b) => a - b)
      .slice(0, 2)
      .map((value) => String(distinct.idOf(value - 1))),
  };
}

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
  /** In the order of `--keys`: the vertices of each key's values, and those values. */
  keys: (Range & { prefix: string; values: Nodes })[];
  mostShared: SharedKey[];
  ignored: number;
}

/** The column and the value of a vertex that is a shared value. */
export function keyAt({ keys }: SharedValues, vertex: number): string {
  const [{ prefix, values, from }] = keys.filter((key) => vertex >= key.from && vertex < key.to);
  return prefix + values.idOf(vertex - from);
}

/** The first few of the values that were ignored and of the others, each by falling rows. */
export const mostSharedOf = (keys: SharedKey[]): SharedKey[] =>
  [true, false].flatMap((ignored) =>
    keys
      .filter((key) => key.ignored === ignored)
      .sort((a, b) => b.rows - a.rows)
      .slice(0, LISTED_VALUES),
  );

/** A shared value joins records if it is in so many rows. A key may have a limit of its own. */
export interface SharedRows {
  least: number;
  most: number;
  byKey: { key: string; most: number }[];
}

/** A pool of columns such as `phone=fax` also goes by each of those. */
const isNamed = ({ name }: RecordColumn, key: string): boolean =>
  [name, ...name.split('=')].some((own) => own.toLowerCase() === key.toLowerCase());

/** Makes an edge from each record to each of its values that is in the right number of rows. It uses up the `columns`. */
export async function joinByKeys(
  job: Job,
  records: number,
  columns: RecordColumn[],
  { least, byKey, ...limits }: SharedRows,
): Promise<{ edges: EdgeList; sharedValues: SharedValues }> {
  const unknown = byKey.find(({ key }) => !columns.some((column) => isNamed(column, key)));
  if (unknown && columns.length > 0)
    throw usageError(`--max-key-size limits ${JSON.stringify(unknown.key)}, which is none of the --keys.`);
  const keys: SharedValues['keys'] = [];
  const blocks: Int32Array[][] = [];
  const leaders: SharedKey[] = [];
  const ignored: number[] = [];
  let first = records;
  // Vertices are in the order of their names, as nodes are.
  const prefixOf = ({ name }: RecordColumn): Buffer => Buffer.from(leadingPart(name));
  for (const column of columns.toSorted((a, b) => prefixOf(a).compare(prefixOf(b)))) {
    const { distinct, cells } = column;
    const prefix = leadingPart(column.name);
    const { most } = byKey.findLast(({ key }) => isNamed(column, key)) ?? limits;
    const rows = job.memory.ints(distinct.count);
    await job.overRanges('arrays.touch', rows.length, { array: rows });
    const shards = shardsOf(cells, job.threads);
    await job.tasks('sharedValues.count', shards, (shard) => ({ shard, rows }));
    const choice = await job.task('sharedValues.choose', { rows, entries: distinct.ids.values, least, most });
    blocks.push(...(await job.tasks('sharedValues.rewrite', shards, (shard) => ({ shard, numbers: rows, first }))));
    job.memory.release(rows);
    for (const { entry, rows: count } of choice.leaders.flat())
      leaders.push({ key: prefix + distinct.idAt(entry), rows: count, ignored: count > most });
    ignored.push(choice.ignored);
    keys[columns.indexOf(column)] = {
      prefix,
      values: distinct.slice(0, choice.kept),
      from: first,
      to: first + choice.kept,
    };
    first += choice.kept;
  }
  const sharedValues = { keys, mostShared: mostSharedOf(leaders), ignored: sumOf(ignored) };
  return { edges: { vertices: first, blocks: blocks.flat() }, sharedValues };
}
