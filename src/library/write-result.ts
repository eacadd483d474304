// The library's way to write a result, as `-o` does.
import { type ComponentFilter, checkFilter } from '../clusters/tables.js';
import { checkThresholds, levelsTable } from '../clusters/thresholds.js';
import { type RunOptions, usageError } from '../engine/index.js';
import type { Evaluation } from '../links/evaluate.js';
import type { NodeEvaluation } from '../links/evaluate-nodes.js';
import { type FormatOptions, planWriting, type Writable, writeToFile } from '../write/index.js';
import type { ComponentSummaries, Path, ThresholdComponents } from './clusters.js';
import type { Components } from './components.js';
import { contentOf } from './content.js';
import type { AnnotatedTable, ClusterSummary, Clusters, NameChanges, RefusedEdges } from './find-clusters.js';
import type { Links } from './links.js';

/** Each option is the command line's flag of the same name. */
export interface WriteOptions extends RunOptions, ComponentFilter, FormatOptions {}

function tableOfResult(result: unknown, filter: WriteOptions): Writable | Promise<Writable> {
  const content = contentOf(result);
  if (content) return content.tableOf(filter);
  const levels = Array.isArray(result) ? Array.from(result, (item) => contentOf(item)?.level) : [];
  if (levels.length === 0 || !levels.every((level) => level !== undefined))
    throw usageError('writeResult takes the awaited result of another call, or a list of components by threshold.');
  if (levels.some(({ nodes }) => nodes !== levels[0].nodes))
    throw usageError('writeResult takes the thresholds of one graph.');
  checkThresholds(levels.map(({ threshold }) => threshold));
  checkFilter(filter, { thresholds: true });
  return levelsTable(levels, filter);
}

/** The file appears whole or not at all. Gives the number of its rows, and what the command line would remark. */
export async function writeResult(
  result:
    | Components
    | readonly ThresholdComponents[]
    | ComponentSummaries
    | Path
    | Links
    | Evaluation
    | NodeEvaluation
    | Clusters
    | RefusedEdges
    | NameChanges
    | AnnotatedTable
    | Iterable<ClusterSummary>,
  path: string,
  options: WriteOptions = {},
): Promise<{ rows: number; notices: string[] }> {
  if (typeof path !== 'string' || path === '') throw usageError('writeResult takes a result and a path.');
  const plain = options;
  return writeToFile(await tableOfResult(result, plain), planWriting(path, plain));
}
