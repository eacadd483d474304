// What a writer of an output format is.
import type { Job } from '../engine/job.js';
import type { Destination } from './destination.js';
import type { Table } from './tables.js';

export interface Written {
  rows: number;
  /** Whether an id got an apostrophe so that a spreadsheet does not run it. */
  escapedFormula: boolean;
}

export type Writer = (job: Job, table: Table, target: { destination: Destination; gzip: boolean }) => Promise<Written>;

/** One member of a gzip file. Members that follow each other are one file. */
export const gzipped = async (data: Uint8Array | string): Promise<Uint8Array> =>
  (await import('node:zlib')).gzipSync(data);
