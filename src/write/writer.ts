// What a writer of an output format is, and what the writers share.
import type { Compression } from '../../workers/write/compression.js';
import { compressors } from '../../workers/write/compression.js';
import type { PieceTask, WrittenPiece } from '../../workers/write/output.js';
import type { Job } from '../engine/job.js';
import type { Table } from '../graph/table.js';
import type { Destination } from './destination.js';

const USUAL_COLUMNS = 3;

export interface Written {
  rows: number;
  /** Whether an id got an apostrophe so that a spreadsheet does not run it. */
  escapedFormula: boolean;
}

export interface Target {
  destination: Pick<Destination, 'write'>;
  compression?: Compression;
  escapeFormulas?: boolean;
}

export type Writer = (job: Job, table: Table, target: Target) => Promise<Written>;

/** Writes bytes that this thread has made. */
export async function writeBytes({ destination, compression }: Target, data: Uint8Array | string): Promise<void> {
  await destination.write(compression ? (await compressors[compression]())(Buffer.from(data)) : data);
}

/** Has the threads encode the table in pieces of this many rows, or fewer if they are wide, and writes and yields each in order. */
export async function* writePieces<R extends WrittenPiece>(
  job: Job,
  table: Table,
  { destination, compression }: Target,
  rows: number,
  encode: (task: PieceTask) => Promise<R>,
): AsyncGenerator<R> {
  const pieces = table.pieces(Math.ceil(rows * Math.min(USUAL_COLUMNS / table.columns.length, 1)));
  const spares: Uint8Array[] = [];
  let done = 0;
  for await (const [, result] of job.inOrder(pieces, (piece) =>
    encode({ piece, ids: table.ids, compression, spare: spares.pop() }),
  )) {
    await destination.write(result.bytes);
    spares.push(result.bytes);
    // Of rows that are written as they are found, the search tells the progress.
    if (Array.isArray(pieces)) job.progress('write', ++done, pieces.length);
    yield result;
  }
}
