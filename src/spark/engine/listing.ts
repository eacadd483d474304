// Lists the files at Spark's paths, by the rules of one machine.

import { basename, dirname, sep } from 'node:path';
import { CHANGED } from '../../../workers/engine/file.js';
import { inputError } from '../../engine/index.js';
import type { Disk, Stat } from '../../read/bytes/disk.js';
import { filesAt, HIDDEN, NO_FILES } from '../../read/bytes/folders.js';
import { pathsToRead } from '../../read/edges.js';
import type { ReadPlan, Role } from '../../read/plan.js';
import { bridge, type Entry } from './bridge.js';
import { nameOf, type RemoteFile } from './splits.js';

const MISSING = 'cannot be read: no such file or directory.';
const SCHEME_AND_HOST = /^[^/:]+:(\/\/[^/]*)?/;

/** One of Spark's file systems. Each call to an object store is slow, so nothing that is known is asked again. */
class RemoteDisk implements Disk {
  private readonly entries = new Map<string, Entry | undefined>();
  private readonly listed = new Set<string>();

  constructor(private readonly root: string) {}

  absolute = (path: string): string => path;
  real = this.absolute;
  uriOf = (path: string): string => this.root + path.replaceAll(sep, '/');

  /** Gives their paths. */
  learn(entries: Entry[]): string[] {
    for (const entry of entries) this.entries.set(entry.uri, entry);
    return entries.map(({ uri }) => uri.slice(this.root.length));
  }

  async exists(path: string): Promise<boolean> {
    const uri = this.uriOf(path);
    if (!this.entries.has(uri) && !this.listed.has(dirname(path))) this.entries.set(uri, await bridge.stat(uri));
    return this.entries.get(uri) !== undefined;
  }

  async stat(path: string): Promise<Stat> {
    if (!(await this.exists(path))) throw inputError(path, MISSING);
    const { size, stamp } = this.entries.get(this.uriOf(path)) as Entry;
    return { isFolder: size === undefined, size, stamp };
  }

  async namesIn(folder: string): Promise<string[]> {
    const paths = this.learn(await bridge.list(this.uriOf(folder)));
    this.listed.add(folder);
    return paths.map((path) => basename(path));
  }

  async bytesOf(path: string): Promise<Buffer> {
    const { size = 0 } = await this.stat(path);
    return bridge.read(this.uriOf(path), { from: 0, to: size });
  }
}

/** `given` is a file, a folder or, if nothing has that name, a glob. A job may well be run on an empty folder. */
export async function listFiles(given: string, role: Role, notices: string[]): Promise<RemoteFile[]> {
  const named = await bridge.stat(given);
  const found = named ? [named] : await bridge.glob(given);
  if (found.length === 0) throw inputError(given, MISSING);
  const disk = new RemoteDisk(SCHEME_AND_HOST.exec(found[0].uri)?.[0] ?? '');
  const lists = [];
  for (const path of disk.learn(found))
    if (named || !HIDDEN.test(basename(path))) lists.push(await filesAt(disk, path));
  if (lists.every((files) => !files)) notices.push(`${given}: ${NO_FILES}`);
  return lists.flatMap((files = []) =>
    files.map(({ path, size = 0, ...file }) => ({ ...file, uri: disk.uriOf(path), size, role })),
  );
}

/** The files of a reading. In a folder of edges, it passes over the other files of the job, whose `workspace` is beside its output. */
export async function filesToRead(
  paths: string[],
  plan: ReadPlan,
  workspace: string,
  notices: string[],
): Promise<RemoteFile[]> {
  const lists = pathsToRead(paths, plan).map(async ({ path, role, source }) =>
    (await listFiles(path, role, notices)).map((file) => ({ ...file, source })),
  );
  const files = (await Promise.all(lists)).flat();
  const others = new Set(files.flatMap(({ uri, role }) => (role === 'edges' ? [] : uri)));
  const output = `${/^(.*)\.tmp-\w{8}\//.exec(workspace)?.[1]}/`.replace(SCHEME_AND_HOST, '');
  const isOwn = ({ uri, folder = output }: RemoteFile): boolean =>
    !`${folder}/`.startsWith(output) && (others.has(uri) || uri.replace(SCHEME_AND_HOST, '').startsWith(output));
  return files.filter((file) => file.role !== 'edges' || !isOwn(file));
}

/** Tasks read a file at different times, so it must be the same after the last as before the first. */
export async function checkUnchanged(files: RemoteFile[]): Promise<void> {
  const byFolder = new Map<string, RemoteFile[]>();
  for (const file of files) {
    const folder = file.uri.slice(0, file.uri.lastIndexOf('/') + 1);
    if (!byFolder.get(folder)?.push(file)) byFolder.set(folder, [file]);
  }
  for (const [folder, own] of byFolder) {
    const entries = own.length > 1 ? await bridge.list(folder) : [await bridge.stat(own[0].uri)];
    const stamps = new Map(entries.map((entry) => [entry?.uri, entry?.stamp]));
    const changed = own.find(({ uri, stamp }) => stamps.get(uri) !== stamp);
    if (changed) throw inputError(nameOf(changed.uri), `${CHANGED}.`);
  }
}
