// Links and evaluations as tables.
import { concatenate, type LinkRows, sliceRows } from '../../workers/links/best.js';
import { formatCount } from '../engine/index.js';
import type { Column, RowBatch, Table } from '../graph/index.js';
import { columnsNamed, HEADERS, tableOf, tableOfObjects } from '../graph/index.js';
import type { Evaluation } from './evaluate.js';
import type { NodeEvaluation } from './evaluate-nodes.js';
import type { LinkStream } from './per-node.js';
import type { Side } from './sides.js';

const SHOWN_DECIMALS = 5;
/** A batch is a row group in Parquet. So each but the last has this many rows, however the threads have shared the search. */
const BATCH_ROWS = 2 ** 16;

function linkColumns(sides: Side[], perNode: boolean): Column[] {
  const columns = columnsNamed(perNode ? HEADERS.linksPerNode : HEADERS.links, 'double');
  return columns.map((column, i) => ({
    ...column,
    ids: i === 1 ? sides[1]?.nodes.ids : undefined,
    isTarget: i === 1 && sides.length > 1,
    shownDecimals: SHOWN_DECIMALS,
  }));
}

const batchOf = ({ first, second, scores }: LinkRows): RowBatch => ({
  length: scores.length,
  vectors: [{ values: first }, { values: second }, { values: scores }],
});

export const linksTable = (sides: Side[], links: LinkRows, perNode: boolean): Table =>
  tableOf(sides[0].nodes.ids, linkColumns(sides, perNode), [batchOf(links)]);

export function streamedTable(sides: Side[], { mostRows, parts }: LinkStream): Table {
  async function* batches(): AsyncGenerator<RowBatch> {
    const waiting: LinkRows[] = [];
    let length = 0;
    for await (const part of parts) {
      waiting.push(part);
      length += part.scores.length;
      if (length < BATCH_ROWS) continue;
      const rows = concatenate(waiting.splice(0));
      let from = 0;
      for (; length >= BATCH_ROWS; from += BATCH_ROWS, length -= BATCH_ROWS)
        yield batchOf(sliceRows(rows, from, from + BATCH_ROWS));
      waiting.push(sliceRows(rows, from, from + length));
    }
    yield batchOf(concatenate(waiting));
  }
  return { columns: linkColumns(sides, true), ids: sides[0].nodes.ids, length: mostRows, batches: batches() };
}

const COLUMNS = { metric: 'text', hits: 'int32', precision: 'double', recall: 'double', auc: 'double' } as const;

const NODE_COLUMNS = { metric: 'text', recall: 'double', ndcg: 'double' } as const;

export const evaluationTable = (result: Evaluation | NodeEvaluation): Table =>
  'testNodes' in result ? tableOfObjects(NODE_COLUMNS, result.evaluation) : tableOfObjects(COLUMNS, result.evaluation);

/** An evaluation rounded for the terminal and the report. The first row is the header. */
export function evaluationRows(result: Evaluation | NodeEvaluation): string[][] {
  const types = Object.entries('testNodes' in result ? NODE_COLUMNS : COLUMNS);
  const shown = (value: string | number | null, type: string): string =>
    typeof value !== 'number' ? (value ?? '') : type === 'double' ? value.toFixed(4) : formatCount(value);
  return [
    types.map(([name]) => name),
    ...result.evaluation.map((row) => types.map(([name, type]) => shown(Reflect.get(row, name), type))),
  ];
}
