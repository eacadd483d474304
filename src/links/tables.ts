// Links and evaluations as tables.
import { concatenate, type LinkRows } from '../../workers/links/best.js';
import { formatCount } from '../engine/index.js';
import type { Column, Nodes, RowBatch, Table } from '../graph/index.js';
import { columnsNamed, HEADERS, tableOf, tableOfObjects } from '../graph/index.js';
import type { Evaluation } from './evaluate.js';
import type { LinkStream } from './per-node.js';

const SHOWN_DECIMALS = 5;
/** Parts are joined up to this many rows, since each batch is at least a row group in Parquet. */
const LEAST_BATCH_ROWS = 2 ** 16;

const linkColumns = (perNode: boolean): Column[] =>
  columnsNamed(perNode ? HEADERS.linksPerNode : HEADERS.links, 'double').map((column) => ({
    ...column,
    shownDecimals: SHOWN_DECIMALS,
  }));

const batchOf = ({ first, second, scores }: LinkRows): RowBatch => ({
  length: scores.length,
  vectors: [{ values: first }, { values: second }, { values: scores }],
});

export const linksTable = ({ ids }: Nodes, links: LinkRows, perNode: boolean): Table =>
  tableOf(ids, linkColumns(perNode), [batchOf(links)]);

export function streamedTable({ ids }: Nodes, { mostRows, parts }: LinkStream): Table {
  async function* batches(): AsyncGenerator<RowBatch> {
    const waiting: LinkRows[] = [];
    let length = 0;
    for await (const part of parts) {
      waiting.push(part);
      length += part.scores.length;
      if (length < LEAST_BATCH_ROWS) continue;
      length = 0;
      yield batchOf(concatenate(waiting.splice(0)));
    }
    yield batchOf(concatenate(waiting));
  }
  return { columns: linkColumns(true), ids, length: mostRows, batches: batches() };
}

const COLUMNS = { metric: 'text', hits: 'int32', precision: 'double', recall: 'double', auc: 'double' } as const;

export const evaluationTable = ({ evaluation }: Evaluation): Table => tableOfObjects(COLUMNS, evaluation);

/** An evaluation rounded for the terminal and the report. The first row is the header. */
export const evaluationRows = ({ evaluation }: Evaluation): string[][] => [
  Object.keys(COLUMNS),
  ...evaluation.map(({ metric, hits, precision, recall, auc }) => [
    metric,
    formatCount(hits),
    ...[precision, recall, auc].map((share) => share?.toFixed(4) ?? ''),
  ]),
];
