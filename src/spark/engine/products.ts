// What a task can make of the rows that it has read, and how it saves that.
import { randomUUID } from 'node:crypto';
import { labelsTable } from '../../clusters/tables.js';
import { planMethod } from '../../components/algorithms.js';
import { findComponents, sinkForLabels } from '../../components/index.js';
import { pairCount, piecesOf, type RunOptions } from '../../engine/index.js';
import type { Column, GraphParts, IdTable, Loaded, RowBatch, Table } from '../../graph/index.js';
import { columnsNamed, HEADERS, keyAt, tableOf } from '../../graph/index.js';
import { EdgeSink, type SinkMaker } from '../../read/edges.js';
import type { ReadPlan } from '../../read/plan.js';
import { type OutputFormat, planWriting } from '../../write/index.js';
import { stage } from '../../write/stage.js';
import { idType } from '../../write/types.js';
import { bridge } from './bridge.js';

/** A file that a task has written. */
export interface SavedTable {
  uri: string;
  rows: number;
  idKind: IdTable['kind'];
  /** Parquet files of one type can be read together. */
  type: string;
  /** Whether some integer is beyond a signed long. */
  isWide: boolean;
}

export async function saveTable(
  given: Table,
  folder: string,
  format: OutputFormat,
  options: RunOptions,
): Promise<SavedTable> {
  // Ids that were strings become strings again only in the result.
  const table = { ...given, ids: { ...given.ids, wereStrings: false } };
  // Each attempt of a task has a file of its own, and the driver hears of only one.
  const uri = `${folder}/${randomUUID()}.${format}`;
  const destination = { write: async (data: Uint8Array | string) => void (await bridge.write(uri, data)) };
  // This makes the file, even if the table has no rows.
  await destination.write('');
  const { rows } = await stage(table, planWriting(uri, options), { ...destination, commit() {}, discard() {} });
  await bridge.close();
  const { kind: idKind } = table.ids;
  const { type, converted_type: meaning } = idType(table.ids);
  return { uri, rows, idKind, type: `${type} ${meaning}`, isWide: idKind === 'integer' && meaning !== undefined };
}

export interface Made {
  table: Table;
  format?: OutputFormat;
  components?: number;
}

/** Calls `read` once, with the sink that it needs. */
export type Product = (
  read: <T extends Loaded>(sink: SinkMaker<T>) => Promise<T>,
  plan: ReadPlan,
) => Promise<Made & { graph: Loaded }>;

const ofEdges =
  (make: (graph: GraphParts) => Made): Product =>
  async (read) => {
    const graph = await read((job) => new EdgeSink(job));
    return { graph, ...make(graph) };
  };

const endsOf = (pairs: Int32Array): RowBatch => ({
  length: pairs.length / 2,
  vectors: [0, 1].map((end) => ({ values: pairs.subarray(end), step: 2 })),
});

const BATCH_ROWS = 2 ** 17;

function valuesTable({ nodes: { ids, count }, edges: { blocks }, sharedValues }: GraphParts): Table {
  async function* batches(): AsyncGenerator<RowBatch> {
    yield { length: count, vectors: [{}, { values: [null], step: 0 }] };
    for (const pairs of piecesOf(blocks, BATCH_ROWS)) {
      const length = pairs.length / 2;
      const values = Array.from({ length }, (_, i) => (sharedValues ? keyAt(sharedValues, pairs[2 * i + 1]) : null));
      yield { length, vectors: [{ values: pairs, step: 2 }, { values }] };
    }
  }
  const columns: Column[] = [
    { name: 'node', type: 'id' },
    { name: 'key', type: 'text', isNullable: true },
  ];
  return { columns, ids, length: count + pairCount(blocks), batches: batches() };
}

export const products = {
  /** Each `node` with its `component`. */
  async stars(read, plan) {
    const graph = await read(sinkForLabels(plan, planMethod({})));
    const result = await findComponents(graph, planMethod(plan));
    return { graph, table: labelsTable([result], {}), components: result.count };
  },

  /** Each record as `node` with a null `key`, and then with each of its shared values. */
  values: ofEdges((graph) => ({ table: valuesTable(graph) })),

  /** The edges as `source` and `target`. Each node gets a self-loop, which counts for no link, so that none is lost. */
  edges: ofEdges(({ nodes, edges }) => ({
    table: tableOf(nodes.ids, columnsNamed(HEADERS.chain), [
      { length: nodes.count, vectors: [{}, {}] },
      ...edges.blocks.map(endsOf),
    ]),
  })),

  /** Links that were read as weighted edges, as TSV. Spark would spell their scores otherwise than `ccf links` does. */
  scores: ofEdges(({ nodes, edges }) => {
    const batches = edges.blocks.map(endsOf);
    for (const [i, { values }] of edges.weights?.blocks.entries() ?? []) batches[i].vectors.push({ values });
    return { table: tableOf(nodes.ids, columnsNamed(HEADERS.links, 'double'), batches), format: 'tsv' };
  }),
} satisfies Record<string, Product>;

export type ProductName = keyof typeof products;
