// The pieces into which a format cuts its files for the threads.
import { CHANGED, type ListedFile, type StoredFile } from '../../../workers/engine/file.js';
import type { Scanned, ScanSettings } from '../../../workers/read/layout.js';
import { type Chosen, cellsIn, decodingBytes, type RowRun } from '../../../workers/read/parquet/layout.js';
import { CcfError, inputError, type Job, sumOf } from '../../engine/index.js';
import type { Context } from '../schema/schema.js';

/** A cell is held as a code, by its task and then in shared memory. */
const CODE_BYTES = 8;
/** A row of a columnar format takes about as long as this much text. */
export const ROW_BYTES = 16;

/** A piece of a file that one task scans. */
export interface Part {
  /** How much of the input has been read with it. */
  position: number;
  /** The memory that its task needs, where that can be large. */
  workBytes?: number;
  /** `prefix` is the unfinished row of the part before. A part that has `otherwise` may give nothing, and those are read instead. */
  scan(settings: ScanSettings, prefix?: Uint8Array): Promise<Scanned | undefined>;
  otherwise?(): AsyncIterable<Part>;
  /** Called when the part will not be scanned again. */
  release?(): void;
}

/** The part that is a run of rows of a Parquet file or, with no `file`, of Arrow, whose arrays know where they are. */
export const runPart = (job: Job, projection: Chosen, run: RowRun, position: number, file?: StoredFile): Part => ({
  position,
  workBytes: sumOf(run.slices.map((slice, column) => decodingBytes(slice) + CODE_BYTES * cellsIn(run, column))),
  scan: (settings) => job.task('columnar.scanRuns', { ...settings, projection, files: [{ file, runs: [run] }] }),
});

/** Reads further small files in one task, on the guess that they are laid out as this one is. */
export interface AlikeFiles {
  mostFiles: number;
  /** Gives nothing if one of them is not. */
  scan(settings: ScanSettings, files: ListedFile[]): Promise<Scanned | undefined>;
  /** Whether they may have text ids, which without a header could be the names of one. */
  allowsText: boolean;
}

/** Runs a step that reads the file's structure, where anything that goes wrong means damage. */
export async function unlessDamaged<T>(
  { job, name }: Pick<Context, 'job' | 'name'>,
  format: string,
  step: () => T | Promise<T>,
): Promise<T> {
  try {
    return await step();
  } catch (error) {
    if (job.cancelled[0] !== 0 || (error instanceof CcfError && error.code !== 'worker')) throw error;
    const reason = ((error instanceof CcfError ? error.cause : error) as Error).message;
    if (reason === CHANGED) throw inputError(name, `${CHANGED}.`);
    throw inputError(
      name,
      `is not a whole ${format} file (${reason}). It may be damaged, cut off or still being written.`,
    );
  }
}
