// One file or pipe that is to be read.
import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { CcfError, type Range, systemReason } from '../../engine/index.js';
import type { ByteStream } from './stream.js';

/** What a file is read for: its edges, the labels of an earlier result, more nodes, or pairs to score. */
export type Role = 'edges' | 'labels' | 'nodes' | 'pairs';

/** A column that a folder such as `day=7` gives to all files in it. A null is empty. */
export interface PathColumn {
  name: string;
  value: string;
}

export interface FoundFile {
  path: string;
  /** Absent for a pipe or a device. */
  size?: number;
  /** Absent for a file that was named by itself. */
  columns?: PathColumn[];
  /** Whether it was named by itself though it belongs to a Delta table, so that it may hold deleted rows. */
  isLoose?: boolean;
}

/** A pipe that ends within this many bytes is kept, so that it can be read again like a file. */
export const KEPT_PIPE_BYTES = 2 ** 20;
const STREAM_BYTES = 2 ** 18;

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
    readonly role: Role,
    /** Given if others read the rest: these are the rows that start in this range of bytes. */
    readonly share?: Range,
  ) {
    ({ path: this.path, size: this.size } = found);
  }

  get name(): string {
    return this.path === '-' ? 'stdin' : this.path;
  }

  get canReadAgain(): boolean {
    return this.size !== undefined || !this.stream || this.kept !== undefined;
  }

  /** How many bytes there are to read. */
  get length(): number | undefined {
    return this.share ? this.share.to - this.share.from : this.size;
  }

  /** The path of a file on this machine that has these bytes at their place, for threads to read. */
  async onDisk(_range: Range): Promise<string> {
    return resolve(this.path);
  }

  async *read(): AsyncGenerator<Buffer> {
    this.position = 0;
    if (this.kept) return yield* this.kept;
    this.stream = this.path === '-' ? process.stdin : createReadStream(this.path, { highWaterMark: STREAM_BYTES });
    const first: Buffer[] = [];
    try {
      for await (const bytes of this.stream as AsyncIterable<Buffer>) {
        this.position += bytes.length;
        if (this.position <= KEPT_PIPE_BYTES) first.push(bytes);
        yield bytes;
      }
    } catch (error) {
      throw unreadable(this.name, error);
    }
    if (this.size === undefined && this.position <= KEPT_PIPE_BYTES) this.kept = first;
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
