// The library's way to write a result, as `-o` does.

import type { Review } from '../clusters/review.js';
import { labelRows } from '../clusters/rows.js';
import { type ComponentFilter, checkFilter } from '../clusters/tables.js';
import { type RunOptions, usageError } from '../engine/index.js';
import type { Evaluation } from '../links/evaluate.js';
import type { NodeEvaluation } from '../links/evaluate-nodes.js';
import { checkedOptions } from '../options/table.js';
import { type FormatOptions, planWriting } from '../write/index.js';
import { type Writable, writeToFile } from '../write/stage.js';
import { contentOf, type Tabular } from './content.js';
import type { ClusterSummary } from './find-clusters.js';
import type { AtThreshold } from './results.js';

/** Each option is the command line's flag of the same name. */
export interface WriteOptions extends RunOptions, ComponentFilter, FormatOptions {}

function tableOfResult(result: unknown, filter: WriteOptions): Writable | Promise<Writable> {
  const content = contentOf(result);
  if (content) return content.rows(filter);
  const levels = Array.isArray(result) ? Array.from(result, (item) => contentOf(item)?.level) : [];
  if (levels.length === 0 || !levels.every((level) => level !== undefined))
    throw usageError('writeResult takes the awaited result of another call, or a list of results by threshold.');
  if (levels.some(({ found }) => found.nodes !== levels[0].found.nodes))
    throw usageError('writeResult takes the thresholds of one graph.');
  const results = levels.map(({ found }) => found);
  checkedOptions({ thresholds: results.map(({ threshold }) => threshold) });
  checkFilter(filter, { thresholds: true });
  return labelRows(levels[0].noun, results, filter);
}

/** The file appears whole or not at all. Gives the number of its rows, and what the command line would remark. */
export async function writeResult(
  result: Tabular | readonly AtThreshold[] | Evaluation | NodeEvaluation | Review | Iterable<ClusterSummary>,
  path: string,
  options: WriteOptions = {},
): Promise<{ rows: number; notices: string[] }> {
  if (typeof path !== 'string' || path === '') throw usageError('writeResult takes a result and a path.');
  const plain = checkedOptions(options);
  const plan = { ...planWriting(path, plain), inputs: contentOf([result].flat()[0])?.inputs };
  return writeToFile(await tableOfResult(result, plain), plan);
}
