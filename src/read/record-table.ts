// Reads a graph together with what it takes to write its table of records back.
import { type Cost, usageError } from '../engine/index.js';
import type { GraphParts } from '../graph/index.js';
import { listInputs } from './bytes/folders.js';
import type { FoundFile } from './bytes/inputs.js';
import type { OpenFile } from './formats/index.js';
import { loadFiles } from './index.js';
import type { ReadPlan } from './plan.js';
import type { ReadLog } from './read-log.js';
import { EdgeSink } from './sink.js';

/** A table without a `layout` is Parquet. */
export interface RecordTable extends Pick<OpenFile, 'layout' | 'linesBefore' | 'encoding'> {
  found: FoundFile;
  /** The name of the column to add. */
  column: string;
  lineRecords: Int32Array;
}

/** The table is that of `nodes` or, with none, the input itself. */
export async function loadWithTable(
  paths: readonly string[],
  plan: ReadPlan,
  next: Cost,
): Promise<{ graph: GraphParts; table: RecordTable }> {
  const [path, ...others] = plan.nodes.length > 0 ? plan.nodes : paths;
  const [input, ...parts] = await listInputs(path, 'nodes');
  if (others.length + parts.length > 0 || !input)
    throw usageError('--annotate writes back one table, so the records must be in one file.');
  if (input.size === undefined)
    throw usageError(
      `--annotate reads the records twice, so they must be in a file. ${input.name} is a pipe, or empty.`,
    );
  let readLog: ReadLog | undefined;
  const graph = await loadFiles(
    paths,
    plan,
    (job) => new EdgeSink(job, plan, next),
    (log) => {
      readLog = log;
    },
  );
  const [{ file }] = readLog?.logs.filter(({ rules }) => rules.keepsLines) ?? [];
  const { layout, linesBefore, encoding } = file;
  if (layout && (!['delimited', 'jsonl'].includes(layout.parser) || layout.decoration === 'rules' || layout.tags))
    throw usageError(
      `--annotate writes back CSV and the like, JSON Lines or Parquet. Export ${input.name} as one of those.`,
    );
  const { lineRecords = new Int32Array() } = graph;
  return {
    graph,
    table: { found: input.found, column: String(plan.annotate), layout, linesBefore, encoding, lineRecords },
  };
}
