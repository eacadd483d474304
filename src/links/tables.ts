// Links and evaluations as tables.
import { concatenate, type LinkRows } from '../../workers/links/best.js';
import { formatCount } from '../engine/index.js';
import type { Column, RowBatch, Table } from '../graph/index.js';
import { columnsNamed, HEADERS, tableOf, tableOfObjects } from '../graph/index.js';
import type { Evaluation } from './evaluate.js';
import type { NodeEvaluation } from './evaluate-nodes.js';
import type { LinkStream } from './per-node.js';
import type { Side } from './sides.js';

const SHOWN_DECIMALS = 5;
/** Parts are joined up to this many rows, since each batch is at least a row group in Parquet. Most have more, and need no copy. */
const LEAST_BATCH_ROWS = 2 ** 15;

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
      if (length < LEAST_BATCH_ROWS) continue;
      length = 0;
      yield batchOf(concatenate(waiting.splice(0)));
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
