// One task: reads its splits as one machine would, and saves their stars. The driver judges what it reports.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { labelsTable } from '../../clusters/tables.js';
import { planMethod } from '../../components/algorithms.js';
import { findComponents, type Labellable, sinkForLabels } from '../../components/index.js';
import { CcfError, Job, pairCount, piecesOf, type RunOptions, workOfReading } from '../../engine/index.js';
import type { GraphParts, IdTable, Loaded, RowBatch, SharedValues, Table } from '../../graph/index.js';
import { columnsNamed, sharedValueAt } from '../../graph/index.js';
import type { Role } from '../../read/bytes/inputs.js';
import type { FileLog } from '../../read/file-log.js';
import { type Loading, load } from '../../read/loader.js';
import type { ReadOptions } from '../../read/options.js';
import { planReading } from '../../read/plan.js';
import type { LateFindings, ReadLog } from '../../read/read-log.js';
import type { Survey } from '../../read/survey.js';
import { planWriting, writeTable } from '../../write/index.js';
import { idType } from '../../write/parquet.js';
import { bridge } from './bridge.js';
import { RemoteInput } from './remote-input.js';
import type { Split } from './splits.js';
import { unpack } from './unpack.js';

/** What a task is told of the others' findings. */
export type CommonFindings = LateFindings & Required<Loading<Loaded>>['others'];

export interface Task {
  splits: Split[];
  options: ReadOptions;
  common: CommonFindings;
  /** Where the stars go. */
  folder: string;
  /** Whether the driver would cut it up, should it not fit the budget. */
  mayBeCut: boolean;
}

export interface SplitReport extends Pick<FileLog, 'file' | 'rules' | 'findings' | 'assumedIntegers'> {
  /** The place of the split among those of its task. */
  split: number;
}

/** A Parquet file of `node` and `component` or, for a table of records, of `node` and `key`. */
export interface Saved {
  counts: ReadLog['counts'];
  uri: string;
  idKind: IdTable['kind'];
  /** Files of one type can be read together. */
  type: string;
  /** Whether some integer is spelled otherwise than in up to 18 digits. */
  isWide: boolean;
  rows: number;
  components: number;
  /** About what an engine needs for these nodes. */
  bytes: number;
}

export interface Report {
  /** With what the task has learned itself. */
  common: CommonFindings;
  splits: SplitReport[];
  /** The columns of the files that it knew of, and the roles in which its choice depended on those. */
  schemas: CommonFindings['schemas'];
  askedRoles: Role[];
  idNames?: string[];
  saved?: Saved;
  /** A message, whose line numbers count from the start of a split. */
  error?: string;
  /** The splits to cut up, because they did not fit. */
  tooLarge?: Split[];
}

const [NODE_BYTES, ENTRY_BYTES, ENTRY_COPIES] = [48, 50, 3];

const BATCH_ROWS = 2 ** 17;

/** Each record with no value, and then with each of its shared values. Only the whole input tells which of those join records. */
function valuesTable({ nodes: { ids, count }, edges: { blocks } }: GraphParts, { entries }: SharedValues): Table {
  async function* batches(): AsyncGenerator<RowBatch> {
    yield { length: count, vectors: [{}, { values: [''], step: 0 }] };
    for (const pairs of piecesOf(blocks, BATCH_ROWS)) {
      const length = pairs.length / 2;
      const values = Array.from({ length }, (_, i) => sharedValueAt(ids, entries[pairs[2 * i + 1] - count]));
      yield { length, vectors: [{ values: pairs, step: 2 }, { values }] };
    }
  }
  return { columns: columnsNamed(['node', 'key'], 'text'), ids, length: count + pairCount(blocks), batches: batches() };
}

async function tableToSave(graph: Labellable, options: RunOptions): Promise<[Table, components: number]> {
  if ('edges' in graph && graph.sharedValues) return [valuesTable(graph, graph.sharedValues), 0];
  const result = await findComponents(graph, planMethod(options));
  return [labelsTable([result], {}), result.count];
}

async function save(graph: Labellable, { isRespelled, counts }: ReadLog, { options, folder }: Task): Promise<Saved> {
  const { ids, count: nodes } = graph.nodes;
  const [table, components] = await tableToSave(graph, options);
  // Each attempt of a task has a file of its own, and the driver hears of only one.
  const uri = `${folder}/${randomUUID()}.parquet`;
  const destination = { write: async (data: Uint8Array | string) => void (await bridge.write(uri, data)) };
  const { rows } = await writeTable(table, destination, planWriting(uri, options));
  await bridge.close();
  const isWide = isRespelled || [0, nodes - 1].some((node) => /\d{19}/.test(String(graph.nodes.idOf(node))));
  const bytes = NODE_BYTES * nodes + (ids.words ? ENTRY_BYTES * nodes + ENTRY_COPIES * ids.words.byteLength : 0);
  return { counts, uri, idKind: ids.kind, type: JSON.stringify(idType(ids)), isWide, rows, components, bytes };
}

/** `localFolder` is for this process alone. */
export async function runTask(task: Task, localFolder: string): Promise<Report> {
  const { options, common } = task;
  const inputs = task.splits.map((split, i) => new RemoteInput(split, join(localFolder, String(i))));
  let readLog: ReadLog | undefined;
  let survey: Survey | undefined;
  const report = (outcome: Pick<Report, 'saved' | 'error' | 'tooLarge'>): Report => {
    const splits = (readLog?.logs ?? []).map(({ input, file, rules, findings, assumedIntegers }) => {
      const split = inputs.indexOf(input as RemoteInput);
      const layers = [...(task.splits[split].copy?.layers ?? []), ...file.layers];
      return { split, file: { ...file, layers, parts: undefined }, rules, findings, assumedIntegers };
    });
    const [schemas, askedRoles] = [survey?.schemas ?? [], [...(survey?.asked ?? [])]];
    return { common, splits, schemas, askedRoles, idNames: readLog?.idNames, ...outcome };
  };
  const read = async (): Promise<Report> => {
    // Only the whole input tells in how many rows a value is, so a task keeps them all.
    const plan = { ...planReading(options), sharedRows: { least: 1, most: Infinity } };
    const sink = sinkForLabels(plan, planMethod({}));
    const onStart = (...started: [ReadLog, Survey]): void => {
      [readLog, survey] = started;
    };
    const graph = await Job.run(options, workOfReading(inputs), (job) =>
      load({ job, inputs, plan, sink, start: performance.now(), others: common, onStart }, common),
    );
    return report({ saved: readLog && graph.nodes.count > 0 ? await save(graph, readLog, task) : undefined });
  };
  const handBack = async (error: unknown): Promise<Report> => {
    if (!(error instanceof CcfError && error.code === 'memory' && task.mayBeCut)) throw error;
    const { splits, folder } = task;
    if (splits.length > 1) return report({ tooLarge: splits });
    return report({ tooLarge: [await Job.run(options, 0, (job) => unpack(job, inputs[0], splits[0], folder))] });
  };
  try {
    return await read().catch(handBack);
  } catch (error) {
    if (!(error instanceof CcfError) || error.code === 'worker') throw error;
    return report({
      error: error.message + (error.code === 'memory' ? ' On Spark, more --partitions may help too.' : ''),
    });
  }
}
