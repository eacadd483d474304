// An evaluation as a table: in full for a file, and rounded for the terminal and the report.
import { formatCount } from '../engine/units.js';
import type { Records } from '../write/records.js';
import type { Evaluation } from './evaluate.js';

const COLUMNS = { metric: 'STRING', hits: 'INT32', precision: 'DOUBLE', recall: 'DOUBLE', auc: 'DOUBLE' } as const;

export const evaluationRecords = ({ evaluation }: Evaluation): Records => ({
  columns: COLUMNS,
  rows: evaluation.map(({ metric, hits, precision, recall, auc }) => [metric, hits, precision, recall, auc]),
});

/** The first row is the header. */
export const evaluationRows = ({ evaluation }: Evaluation): string[][] => [
  Object.keys(COLUMNS),
  ...evaluation.map(({ metric, hits, precision, recall, auc }) => [
    metric,
    formatCount(hits),
    ...[precision, recall, auc].map((share) => share?.toFixed(4) ?? ''),
  ]),
];
