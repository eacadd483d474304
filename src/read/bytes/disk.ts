// What listing the inputs needs of a file system: this machine's, or one of Spark's.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { stampOf } from '../../../workers/engine/file.js';
import { attempt } from './inputs.js';

export interface Stat {
  isFolder: boolean;
  /** Absent for what must be read as a stream. */
  size?: number;
  stamp?: string;
}

/** What fails throws an input error. */
export interface Disk {
  absolute(path: string): string;
  /** With its links followed. */
  real(path: string): string;
  exists(path: string): Promise<boolean>;
  stat(path: string): Promise<Stat>;
  namesIn(folder: string): Promise<string[]>;
  bytesOf(path: string): Promise<Buffer>;
}

export const localDisk: Disk = {
  absolute: resolve,
  real: (path) => attempt(path, () => realpathSync(path)),
  exists: async (path) => existsSync(path),
  async stat(path) {
    const stats = attempt(path, () => statSync(path));
    // Files in /proc claim to be empty.
    if (!stats.isFile() || stats.size === 0) return { isFolder: stats.isDirectory() };
    return { isFolder: false, size: stats.size, stamp: stampOf(stats) };
  },
  namesIn: async (folder) => attempt(folder, () => readdirSync(folder)),
  bytesOf: async (path) => attempt(path, () => readFileSync(path)),
};
