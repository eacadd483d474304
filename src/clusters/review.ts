// `--review`: the records of the clusters that are most in doubt, for a person to correct.

import { Fields } from '../../workers/read/fields.js';
import { exactObjectIn } from '../../workers/read/jsonl.js';
import { columnsOf, type Layout } from '../../workers/read/layout.js';
import { Job, type RunOptions, sharedBytes, usageError } from '../engine/index.js';
import { type Clustering, type Id, nameOf, sizesOf } from '../graph/index.js';
import type { RecordTable } from '../read/records.js';
import { type OwnFormat, textFile } from '../write/stage.js';
import { obstacleTo, rewrite, workOnTables } from './annotate/index.js';
import { summaryOf } from './rows.js';
import type { ClusterRun } from './run.js';

export interface ReviewedCluster {
  readonly cluster: Id;
  /** The pairs of its records, and those of them that lack an edge. */
  readonly pairs: number;
  readonly missing: number;
  /** For each row of a record: its id, and its cells in the `columns`. */
  readonly records: readonly { readonly id: Id; readonly cells: readonly string[] }[];
}

export interface Review {
  /** The columns of the tables of records, but for their ids. */
  readonly columns: readonly string[];
  /** The most pairs without an edge first. */
  readonly clusters: readonly ReviewedCluster[];
  readonly notices: readonly string[];
}

type RecordCells = Record<string, unknown>;

function delimitedRows(bytes: Buffer, layout: Layout): RecordCells[] {
  const fields = new Fields(bytes, layout);
  const rows: RecordCells[] = [];
  for (let at = 0; at < bytes.length; at = fields.next) {
    fields.split(at, bytes.length);
    const columns = Array.from({ length: fields.filled }, (_, column) => column).filter(
      (column) => !columnsOf(layout.ids).includes(column),
    );
    rows.push(
      Object.fromEntries(
        columns.map((column) => [layout.header?.[column] || `column ${column + 1}`, fields.text(column)]),
      ),
    );
  }
  return rows;
}

const columnarRows = {
  parquet: async ({ buffer }: Uint8Array<ArrayBuffer>): Promise<RecordCells[]> =>
    (await import('hyparquet/src/read.js')).parquetReadObjects({ file: buffer }),
  arrow: async (bytes: Uint8Array): Promise<RecordCells[]> =>
    (await import('./annotate/arrow-cells.js')).cellsIn(bytes),
};

/** The rows of some records in one table, each with its node. */
async function rowsIn(
  job: Job,
  table: RecordTable,
  clustering: Clustering,
  isKept: Uint8Array,
): Promise<[number, RecordCells][]> {
  const { layout, columnar, lineRecords, idNames, found } = table;
  const nodes = lineRecords.filter((node, at) => at % 2 === 0 && isKept[node] === 1);
  if (nodes.length === 0) return [];
  const parts: Buffer[] = [];
  await rewrite(
    job,
    table,
    clustering,
    { isKept, bare: true },
    { destination: { write: async (data) => void parts.push(Buffer.from(data)) } },
  );
  const bytes = Buffer.concat(parts);
  const rows = !layout
    ? await columnarRows[columnar ?? 'parquet'](new Uint8Array(bytes))
    : layout.parser === 'jsonl'
      ? String(bytes)
          .split(/[\r\n]+/)
          .map(exactObjectIn)
      : delimitedRows(bytes, layout);
  const inPath = (found.columns ?? []).flatMap(({ name, value, isIncidental }) =>
    isIncidental ? [] : [[name, value]],
  );
  return Array.from(nodes, (node, i) => [
    node,
    Object.fromEntries([...Object.entries(rows[i] ?? {}), ...inPath].filter(([name]) => !idNames.includes(name))),
  ]);
}

function cellText(value: unknown): string {
  if (value instanceof Date) return value.toJSON()?.replace(/T00:00:00.000Z$/, '') ?? '';
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  return JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? String(item) : item));
}

export async function reviewOf(run: ClusterRun, top: number, options: RunOptions): Promise<Review> {
  const {
    graph,
    results: [found],
  } = run;
  const { roots, edges } = await summaryOf(run, options);
  const sizes = sizesOf(found);
  const pairsIn = (row: number): number => (sizes[roots[row]] * (sizes[roots[row]] - 1)) / 2;
  const missingIn = (row: number): number => pairsIn(row) - edges[row];
  const chosen = [...roots.keys()]
    .filter((row) => missingIn(row) > 0)
    .sort((a, b) => missingIn(b) - missingIn(a))
    .slice(0, top);
  const members = new Map(chosen.map((row): [number, number[]] => [roots[row], []]));
  const isKept = sharedBytes(found.labels.length);
  for (const root of members.keys()) isKept[root] = 1;
  for (let node = 0; node < isKept.length; node++)
    if (isKept[found.labels[node]] === 1) isKept[node] = +Boolean(members.get(found.labels[node])?.push(node));

  const tables = graph.tables ?? [];
  const notices = tables
    .flatMap((table) => obstacleTo(table) ?? [])
    .map((reason) => `the review has no columns of the records, because ${reason}.`);
  const byNode = new Map<number, RecordCells[]>();
  await Job.run(options, workOnTables(tables), async (job) => {
    for (const table of tables.filter((each) => !obstacleTo(each)))
      for (const [node, cells] of await rowsIn(job, table, found, isKept))
        byNode.set(node, [...(byNode.get(node) ?? []), cells]);
  });
  const columns = [...new Set([...byNode.values()].flat().flatMap(Object.keys))];
  const rowsOf = (node: number) =>
    (byNode.get(node) ?? [{}]).map((cells) => ({
      id: graph.nodes.idOf(node),
      cells: columns.map((name) => cellText(cells[name])),
    }));
  const clusters = chosen.map((row) => ({
    cluster: nameOf(found, roots[row]),
    pairs: pairsIn(row),
    missing: missingIn(row),
    records: members.get(roots[row])?.flatMap(rowsOf) ?? [],
  }));
  return { columns, clusters, notices };
}

/** Text that a spreadsheet saves as it has read it: no long number, leading zero, date or truth value. */
const STAYS =
  /^(0|[1-9]\d{0,10}|(?!(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d)\p{L}.*)$/isu;

const quoted = (text: string): string => (/[",;\t\r\n]|^[#%]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const asName = (id: Id): string => quoted(STAYS.test(String(id)) ? String(id) : `'${id}`);
const asCell = (text: string): string =>
  quoted(/^\s*[=+\-@]/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text);

/** CSV with a byte-order mark, by which a spreadsheet knows UTF-8. */
export function sheetOf({ columns, clusters }: Review): OwnFormat {
  const header = [
    'id',
    'cluster',
    ...columns.map((name) => asCell(/^(id|cluster)$/i.test(name) ? `${name} in the table` : name)),
  ];
  const rows = clusters.flatMap(({ cluster, records }) =>
    records.map(({ id, cells }) => [asName(id), asName(cluster), ...cells.map(asCell)]),
  );
  return textFile(
    `\ufeff${[header, ...rows].map((row) => `${row}\r\n`).join('')}`,
    rows.length,
    ({ askedFormat = 'csv' }) => {
      if (askedFormat !== 'csv')
        throw usageError('A review is CSV, for a spreadsheet. Give it a name that ends in .csv.');
    },
  );
}
