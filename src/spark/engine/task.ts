// One task: reads its splits as one machine would, and saves a product of them. The driver judges what it reports.
import { CcfError, Job, workOfReading } from '../../engine/index.js';
import type { Loaded } from '../../graph/index.js';
import { type Elsewhere, readEdges, type SinkMaker } from '../../read/edges.js';
import type { ReadOptions } from '../../read/options.js';
import { planReading, type Role } from '../../read/plan.js';
import type { FileLog } from '../../read/scan/file-log.js';
import type { ReadLog } from '../../read/scan/read-log.js';
import type { Scanner } from '../../read/scan/scanner.js';
import type { Survey } from '../../read/schema/survey.js';
import { type Made, type Product, type ProductName, products, type SavedTable, saveTable } from './products.js';
import { filesByRole, inputsOf, type RemoteInput } from './remote-input.js';
import type { Split } from './splits.js';
import { unpack } from './unpack.js';

export interface Task {
  splits: Split[];
  options: ReadOptions;
  elsewhere: Elsewhere;
  product: ProductName;
  /** Where that goes. */
  folder: string;
  /** Whether the driver would cut it up, should it not fit the budget. */
  mayBeCut: boolean;
}

export interface SplitReport extends Pick<FileLog, 'file' | 'policy' | 'findings' | 'assumedIntegers'> {
  split: Split;
}

export interface Saved extends SavedTable {
  counts: ReadLog['counts'];
  nodes: number;
  /** The number of stars. */
  components: number;
  /** About what an engine needs for these ids, and in all to label their nodes. */
  idBytes: number;
  bytes: number;
}

export interface Report {
  /** What it knew of the other tasks, and whether it has bound the ids as text in the end. */
  elsewhere: Elsewhere;
  isText: boolean;
  splits: SplitReport[];
  /** The columns of the files that it knew of, and whether its choice depended on those. */
  surveys: Partial<Record<Role, Pick<Survey, 'lists' | 'wasAsked'>>>;
  saved?: Saved;
  /** A message, whose line numbers count from the start of a split. */
  error?: string;
  /** The splits to cut up, because they did not fit. */
  tooLarge?: Split[];
}

const [NODE_BYTES, ENTRY_BYTES, ENTRY_COPIES] = [48, 50, 3];

async function save({ nodes }: Loaded, made: Made, { counts }: ReadLog, { options, folder }: Task): Promise<Saved> {
  const { table, format = 'parquet', components = 0 } = made;
  const { count, ids } = nodes;
  const idBytes = ids.words ? ENTRY_BYTES * count + ENTRY_COPIES * ids.words.byteLength : 0;
  const saved = await saveTable(table, folder, format, options);
  return { ...saved, counts, nodes: count, components, idBytes, bytes: NODE_BYTES * count + idBytes };
}

/** `localFolder` is for this process alone. */
export async function readShare(task: Task, localFolder: string): Promise<Report> {
  const { options, elsewhere } = task;
  const inputs = inputsOf(task.splits, localFolder);
  let scanner: Scanner | undefined;
  let surveys: Report['surveys'] = {};
  const report = (outcome: Pick<Report, 'saved' | 'error' | 'tooLarge'>): Report => {
    const splits = (scanner?.log.logs ?? []).map(({ input, file, policy, findings, assumedIntegers }) => {
      const { split } = input as RemoteInput;
      const layers = [...(split.copy?.layers ?? []), ...file.layers];
      return { split, file: { ...file, layers, parts: undefined }, policy, findings, assumedIntegers };
    });
    const own = Object.entries(surveys).map(([role, { lists, wasAsked }]) => [role, { lists, wasAsked }]);
    return {
      elsewhere,
      isText: Boolean(scanner?.setting.isText),
      splits,
      surveys: Object.fromEntries(own),
      ...outcome,
    };
  };
  const read = async (): Promise<Report> => {
    // Only the whole input tells in how many rows a value is, so a task keeps them all.
    const plan = { ...planReading(options), sharedRows: { least: 1, most: Infinity, byKey: [] } };
    const onStart = (...started: [Scanner, Report['surveys']]): void => {
      [scanner, surveys] = started;
    };
    const reading = { files: filesByRole(inputs), plan, start: performance.now(), elsewhere, onStart };
    const readInto = <T extends Loaded>(sink: SinkMaker<T>): Promise<T> =>
      Job.run(options, workOfReading(inputs), (job) => readEdges({ job, ...reading }, sink));
    const { graph, ...made } = await (products[task.product] as Product)(readInto, plan);
    return report({ saved: scanner && graph.nodes.count > 0 ? await save(graph, made, scanner.log, task) : undefined });
  };
  const handBack = async (error: unknown): Promise<Report> => {
    if (!(error instanceof CcfError && error.code === 'memory' && task.mayBeCut)) throw error;
    const { splits, folder } = task;
    if (splits.length > 1) return report({ tooLarge: splits });
    return report({ tooLarge: [await Job.run(options, 0, (job) => unpack(job, inputs[0], folder))] });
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
