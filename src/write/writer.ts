// What a writer of an output format is, and what the writers share.
import type { PieceTask, WrittenPiece } from '../../workers/write/output.js';
import type { Job } from '../engine/job.js';
import type { Destination } from './destination.js';
import type { Table } from './tables.js';

export interface Written {
  rows: number;
  /** Whether an id got an apostrophe so that a spreadsheet does not run it. */
  escapedFormula: boolean;
}

export interface Target {
  destination: Destination;
  gzip: boolean;
}

export type Writer = (job: Job, table: Table, target: Target) => Promise<Written>;

/** Writes bytes that this thread has made. Members of a gzip file that follow each other are one file. */
export async function writeBytes({ destination, gzip }: Target, data: Uint8Array | string): Promise<void> {
  await destination.write(gzip ? (await import('node:zlib')).gzipSync(data) : data);
}

/** Has the threads encode the table in pieces of this many rows, and writes and yields each in order. */
export async function* writePieces<R extends WrittenPiece>(
  job: Job,
  table: Table,
  { destination, gzip }: Target,
  rows: number,
  encode: (task: PieceTask) => Promise<R>,
): AsyncGenerator<R> {
  const pieces = table.pieces(rows);
  const spares: Uint8Array[] = [];
  let done = 0;
  for await (const [, result] of job.inOrder(pieces, (piece) =>
    encode({ piece, ids: table.ids, gzip, spare: spares.pop() }),
  )) {
    await destination.write(result.bytes);
    spares.push(result.bytes);
    job.progress('write', ++done, pieces.length);
    yield result;
  }
}
