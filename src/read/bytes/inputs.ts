// One file or pipe that is to be read.
import { createReadStream, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { ChangedFile, type DiskFile, stampOf } from '../../../workers/engine/file.js';
import { CcfError, inputError, type Range, systemReason } from '../../engine/index.js';
import { type ByteStream, lent } from './stream.js';

/** A column that a folder such as `day=7` gives to all files in it. A null is empty. */
export interface PathColumn {
  name: string;
  value: string;
  /** Whether it is part of the given path and has only this value, so that it may be no partition, such as `seed=1`. */
  isIncidental?: boolean;
}

export interface FoundFile {
  path: string;
  /** Absent for a pipe or a device. */
  size?: number;
  /** Tells whether it has changed since it was listed. Absent for a pipe or a device. */
  stamp?: string;
  columns?: PathColumn[];
  /** The folder that was given, if it was found in one. */
  folder?: string;
  /** The names of the columns that the log of its Delta table declares, but for those of the path. */
  declaredColumns?: string[];
  /** Whether it was named by itself though it belongs to a Delta table, so that it may hold deleted rows. */
  isLoose?: boolean;
  /** Whether it was found in a folder, and this run will write it. */
  isOutput?: boolean;
  /** The source or side that the user has given to its ids. */
  source?: string;
  /** Given if it is no file, but a table that a program holds. */
  parts?: Buffer[];
}

/** The tables that programs have given in place of paths, by a name that stands for each while its call runs. */
export const heldTables = new Map<string, FoundFile>();

/** A pipe that ends within this many bytes is kept, so that it can be read again like a file. */
export const KEPT_PIPE_BYTES = 2 ** 20;
/** A file comes in so many parts, within these sizes. Each part costs its decoder a wait for the main thread. */
const [PARTS, LEAST_PART_BYTES, MOST_PART_BYTES] = [128, 2 ** 18, 2 ** 21];

/** Lends the parts of a file, in two buffers by turns. New buffers would keep the garbage collector busy. */
async function* partsOf(path: string, size: number): AsyncGenerator<Buffer> {
  const length = Math.min(Math.max(Math.ceil(size / PARTS), LEAST_PART_BYTES), MOST_PART_BYTES, size + 1);
  const file = await open(path);
  const readTo = (buffer: Buffer): Promise<Buffer> => {
    const reading = file.read(buffer, 0, length, null).then(({ bytesRead }) => buffer.subarray(0, bytesRead));
    // A failure is raised in its turn, or not at all if the part is not asked for.
    reading.catch(() => {});
    return reading;
  };
  try {
    const buffers = [0, 1].map(() => Buffer.allocUnsafeSlow(length));
    for (let part = await readTo(buffers[0]); part.length > 0; ) {
      const next = readTo(buffers.reverse()[0]);
      yield lent(part);
      part = await next;
    }
  } finally {
    await file.close();
  }
}

/** An input that has been opened. */
export interface Source {
  input: Input;
  stream: ByteStream;
  /** The first bytes of the stream. */
  start: Buffer;
  /** The layers between the file and the stream. With none, threads can read the file themselves. */
  layers: string[];
  /** The name of the table in an archive. */
  member?: string;
}

export class Input {
  readonly path: string;
  readonly size?: number;
  /** The bytes that have been taken from it in the current reading. */
  position = 0;
  private stream: Readable | undefined;
  private kept: Buffer[] | undefined;
  private readonly closers: (() => unknown)[] = [];

  constructor(
    readonly found: FoundFile,
    /** Given if others read the rest: these are the rows that start in this range of bytes. */
    readonly share?: Range,
  ) {
    ({ path: this.path, size: this.size, parts: this.kept } = found);
  }

  get name(): string {
    return this.path === '-' ? 'stdin' : this.path;
  }

  get canReadAgain(): boolean {
    return !this.stream || this.kept !== undefined;
  }

  /** Whether all of it is to be read, and threads can read any of it without `onDisk` being called first. */
  get isAtHand(): boolean {
    return this.share === undefined;
  }

  /** How many bytes there are to read. */
  get length(): number | undefined {
    return this.share ? this.share.to - this.share.from : this.size;
  }

  /** A file on this machine that has these bytes at their place, for threads to read. */
  async onDisk(_range: Range): Promise<DiskFile> {
    return { path: resolve(this.path), stamp: this.found.stamp };
  }

  async *read(): AsyncGenerator<Buffer> {
    this.position = 0;
    if (this.kept) return yield* this.kept;
    const { path, stamp, size } = this.found;
    if (size === undefined)
      this.stream = path === '-' ? process.stdin : createReadStream(path, { highWaterMark: LEAST_PART_BYTES });
    const first: Buffer[] = [];
    try {
      for await (const bytes of (this.stream as AsyncIterable<Buffer>) ?? partsOf(path, size ?? 0)) {
        if (stamp !== undefined && stampOf(statSync(path)) !== stamp) throw new ChangedFile();
        this.position += bytes.length;
        if (this.stream && this.position <= KEPT_PIPE_BYTES) first.push(bytes);
        yield bytes;
      }
      if (this.position < (size ?? 0)) throw new ChangedFile();
    } catch (error) {
      throw error instanceof ChangedFile ? inputError(this.name, `${error.message}.`) : unreadable(this.name, error);
    }
    if (this.stream && this.position <= KEPT_PIPE_BYTES) this.kept = first;
  }

  onClose(closer: () => unknown): void {
    this.closers.push(closer);
  }

  close(): void {
    this.stream?.destroy();
    for (const closer of this.closers.splice(0)) closer();
  }
}

const unreadable = (path: string, error: unknown): CcfError =>
  new CcfError('input', `cannot be read: ${systemReason(error)}.`, { file: path, cause: error });

export function attempt<T>(path: string, call: (path: string) => T): T {
  try {
    return call(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}
