// Turns the paths that a user gave into inputs: files, the files in folders, and pipes.
import { createReadStream, fstatSync, readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { CcfError, inputError, systemReason } from '../../errors.js';

/** What a file is read for: its edges, the labels of an earlier result, more nodes, or pairs to score. */
export type Role = 'edges' | 'labels' | 'nodes' | 'pairs';

/** A pipe that ends within this many bytes is kept, so that it can be read again like a file. */
export const KEPT_PIPE_BYTES = 2 ** 20;
const STREAM_BYTES = 2 ** 18;

export class Input {
  /** The bytes that have been taken from it in the current reading. */
  position = 0;
  private stream: Readable | undefined;
  private kept: Buffer[] | undefined;

  constructor(
    readonly path: string,
    readonly role: Role,
    /** Absent for a pipe or a device. */
    readonly size?: number,
  ) {}

  /** An input whose bytes are already here. */
  static of(name: string, bytes: Buffer): Input {
    const input = new Input(name, 'edges');
    input.kept = [bytes];
    return input;
  }

  get name(): string {
    return this.path === '-' ? 'stdin' : this.path;
  }

  get canReadAgain(): boolean {
    return this.size !== undefined || !this.stream || this.kept !== undefined;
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

  close(): void {
    this.stream?.destroy();
  }
}

const unreadable = (path: string, error: unknown): CcfError =>
  new CcfError('input', `cannot be read: ${systemReason(error)}.`, { file: path, cause: error });

function attempt<T>(path: string, call: (path: string) => T): T {
  try {
    return call(path);
  } catch (error) {
    throw unreadable(path, error);
  }
}

/** Files in /proc claim to be empty, and are read as streams. */
const sizeOf = (stats: Stats): number | undefined => (stats.isFile() && stats.size > 0 ? stats.size : undefined);

function inputsAt(path: string, role: Role, folders: Set<string>): Input[] {
  const stats = attempt(path, statSync) as Stats;
  if (!stats.isDirectory()) return [new Input(path, role, sizeOf(stats))];
  const real = attempt(path, (folder) => realpathSync(folder));
  if (folders.has(real)) return [];
  folders.add(real);
  const names = attempt(path, (folder) => readdirSync(folder)).filter((name) => !/^[_.]/.test(name));
  return names.sort().flatMap((name) => inputsAt(join(path, name), role, folders));
}

export function listInputs(paths: readonly string[], role: Role): Input[] {
  return paths.flatMap((path) => {
    if (path === '-') {
      if (fstatSync(0).isDirectory()) throw inputError('stdin', 'is a folder. Give its path instead.');
      return [new Input(path, role)];
    }
    const inputs = inputsAt(path, role, new Set());
    if (inputs.length > 0 || statSync(join(path, '_SUCCESS'), { throwIfNoEntry: false })) return inputs;
    throw inputError(path, 'the folder has no files (names that start with _ or . are passed over).');
  });
}
