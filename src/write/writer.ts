// What a writer of an output format is, and what the writers share.
import { type Compression, compressors } from '../../workers/write/compression.js';
import type { PieceTask, WrittenPiece } from '../../workers/write/output.js';
import type { Job } from '../engine/index.js';
import type { Piece, Table } from '../graph/index.js';
import type { Destination } from './destination.js';
import type { Pieces } from './pieces.js';

/** A piece is copied as it grows, and again as it is compressed. */
const PIECE_COPIES = 2;

export interface Written {
  rows: number;
  /** Whether an id got an apostrophe so that a spreadsheet does not run it. */
  escapedFormula?: boolean;
}

export interface Target {
  destination: Pick<Destination, 'write'>;
  compression?: Compression;
  escapeFormulas?: boolean;
  /** Whether Arrow is written as a stream, and not as a file. */
  isStream?: boolean;
}

export type Writer = (job: Job, table: Table, target: Target) => Promise<Written>;

/** Writes bytes that this thread has made. */
export async function writeBytes({ destination, compression }: Target, data: Uint8Array | string): Promise<void> {
  await destination.write(compression ? (await compressors[compression]())(Buffer.from(data)) : data);
}

/** Has the threads encode the pieces of a table, as many at a time as the budget allows. Writes and yields each in order. */
export async function* writePieces<R extends WrittenPiece>(
  job: Job,
  { columns, ids, length, batches }: Table,
  { destination, compression }: Target,
  { pieces, bytes }: Pieces,
  encode: (task: PieceTask) => Promise<R>,
): AsyncGenerator<R> {
  const spares: Uint8Array[] = [];
  const start = (piece: Piece): Promise<R> => encode({ piece, columns, ids, compression, spare: spares.pop() });
  const fitting = Math.floor(job.memory.free / (PIECE_COPIES * bytes)) - 1;
  const ahead = Math.max(Math.min(fitting, 2 * job.threads), 1);
  let done = 0;
  for await (const [{ from, to }, result] of job.inOrder(pieces, start, ahead)) {
    await destination.write(result.bytes);
    spares.push(result.bytes);
    done += to - from;
    // Of rows that are written as they are found, the search tells the progress.
    if (Array.isArray(batches)) job.progress('write', done, length);
    yield result;
  }
}
