// One task: reads its splits as one machine would, and saves their stars. The driver judges what it reports.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { Piece } from '../../../workers/graph/table.js';
import type { Rules } from '../../../workers/read/layout.js';
import { connectedComponents } from '../../components/index.js';
import { CombiningSink } from '../../components/sink.js';
import { CcfError } from '../../engine/errors.js';
import { Job } from '../../engine/job.js';
import { isSmallInput } from '../../engine/machine.js';
import { pairCount, piecesOf } from '../../engine/shards.js';
import type { Graph, Keys } from '../../graph/graph.js';
import type { Table } from '../../graph/table.js';
import { rangesOfAtMost, tableOf } from '../../graph/table.js';
import { chunkBytesFor } from '../../read/bytes/chunks.js';
import type { FileLog, Findings } from '../../read/file-log.js';
import type { Loading } from '../../read/loader.js';
import { load } from '../../read/loader.js';
import type { ReadOptions } from '../../read/options.js';
import type { LateFindings, ReadLog } from '../../read/read-log.js';
import { keyAt } from '../../read/shared-values.js';
import { encodingOf, writeTable } from '../../write/index.js';
import { idType } from '../../write/parquet.js';
import { bridge } from './bridge.js';
import { RemoteInput } from './remote-input.js';
import type { Split } from './splits.js';
import { unpack } from './unpack.js';

/** What a task is told of the others' findings. */
export type CommonFindings = LateFindings & Required<Loading>['others'];

export interface Task {
  splits: Split[];
  options: ReadOptions;
  common: CommonFindings;
  /** Where the stars go. */
  folder: string;
  /** Whether the driver would cut it up, should it not fit the budget. */
  mayBeCut: boolean;
}

export interface SplitReport {
  /** Its place among the task's splits. */
  split: number;
  file: FileLog['file'];
  rules: Rules;
  findings: Findings;
  assumedIntegers: boolean;
}

/** A Parquet file of `node` and `component` or, for a table of records, of `node` and `key`. */
export interface Saved {
  counts: ReadLog['counts'];
  uri: string;
  idKind: Graph['idKind'];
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
  saved?: Saved;
  /** Its line numbers count from the start of a split. */
  error?: string;
  /** The splits to cut up, because they did not fit. */
  tooLarge?: Split[];
}

const [NODE_BYTES, ENTRY_BYTES, ENTRY_COPIES] = [48, 50, 3];

/** Each record with no key, and then with each of its keys. Only the whole input tells which of those join records. */
function keysTable({ ids, nodes, blocks }: Graph, { entries }: Keys): Table {
  const pieceOf = (records: Int32Array, keys: string[]): Piece => ({
    rows: { nodes: records, width: 1, extras: [keys] },
  });
  async function* pieces(rows: number): AsyncGenerator<Piece> {
    for (const { from, to } of rangesOfAtMost(nodes, rows))
      yield pieceOf(
        Int32Array.from({ length: to - from }, (_, i) => from + i),
        Array(to - from).fill(''),
      );
    for (const pairs of piecesOf(blocks, rows)) {
      const keys = Array.from({ length: pairs.length / 2 }, (_, i) => keyAt(ids, entries[pairs[2 * i + 1] - nodes]));
      yield pieceOf(
        pairs.filter((_, i) => i % 2 === 0),
        keys,
      );
    }
  }
  return { columns: ['node', 'key'], extraKinds: ['text'], ids, length: nodes + pairCount(blocks), pieces };
}

async function save(graph: Graph, { logs, counts }: ReadLog, { options, folder }: Task): Promise<Saved> {
  const { ids, idKind, nodes, keys } = graph;
  const result = keys ? undefined : await connectedComponents(graph, options);
  // Each attempt of a task has a file of its own, and the driver hears of only one.
  const uri = `${folder}/${randomUUID()}.parquet`;
  const destination = { write: async (data: Uint8Array | string) => void (await bridge.write(uri, data)) };
  const table = keys ? keysTable(graph, keys) : tableOf(result as object);
  const { rows } = await writeTable(table, destination, encodingOf(uri), options);
  await bridge.close();
  const isWide =
    logs.some(({ remarks }) => remarks.respelled) ||
    [0, nodes - 1].some((node) => /\d{19}/.test(String(graph.idOf(node))));
  const bytes = NODE_BYTES * nodes + (ids.words ? ENTRY_BYTES * nodes + ENTRY_COPIES * ids.words.byteLength : 0);
  return {
    counts,
    uri,
    idKind,
    type: JSON.stringify(idType(ids).element),
    isWide,
    rows,
    components: result?.count ?? 0,
    bytes,
  };
}

/** `localFolder` is for this process alone. */
export async function runTask(task: Task, localFolder: string): Promise<Report> {
  const { options, common } = task;
  const inputs = task.splits.map((split, i) => new RemoteInput(split, join(localFolder, String(i))));
  let readLog: ReadLog | undefined;
  const report = (outcome: Pick<Report, 'saved' | 'error' | 'tooLarge'>): Report => {
    const splits = (readLog?.logs ?? []).map(({ input, file, rules, findings, assumedIntegers }) => {
      const split = inputs.indexOf(input as RemoteInput);
      const layers = [...(task.splits[split].copy?.layers ?? []), ...file.layers];
      return { split, file: { ...file, layers, parts: undefined }, rules, findings, assumedIntegers };
    });
    return { common, splits, ...outcome };
  };
  const read = async (): Promise<Report> => {
    const isSmall = isSmallInput(inputs.map(({ path, length }) => ({ path, size: length })));
    const graph = await Job.run(options, isSmall, (job) => {
      const sink = options.keys === undefined ? CombiningSink : undefined;
      const loading = {
        job,
        inputs,
        options,
        chunkBytes: chunkBytesFor(job),
        sink,
        start: performance.now(),
        others: common,
      };
      return load(loading, common, (started) => {
        readLog = started;
      });
    });
    return report({ saved: readLog && graph.nodes > 0 ? await save(graph, readLog, task) : undefined });
  };
  const handBack = async (error: unknown): Promise<Report> => {
    if (!(error instanceof CcfError && error.code === 'memory' && task.mayBeCut)) throw error;
    const { splits, folder } = task;
    if (splits.length > 1) return report({ tooLarge: splits });
    return report({ tooLarge: [await Job.run(options, true, (job) => unpack(job, inputs[0], splits[0], folder))] });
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
