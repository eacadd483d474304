// Where output goes. A file is written under a hidden name and renamed, so it appears whole or not at all.

import fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { ChangedFile, stampOf } from '../../workers/engine/file.js';
import { CcfError, systemReason } from '../engine/index.js';

export interface Destination {
  write(data: Uint8Array | string): Promise<void>;
  /** Completes the output. Without this, an earlier file stays as it was. If that is an input, it must still have the `stamp` it was read with. */
  commit(stamp?: string): void;
  /** Gives back the file's descriptor before that, where there are many. */
  close?(): void;
  /** Gives up instead. */
  discard(): void;
}

/** The reader of a pipe has gone, as with `| head`. */
export class ClosedPipe extends Error {}

const STDOUT = 1;
const MOST_LINKS = 40;
const unfinished = new Set<string>();

/** Removes the files that were opened and not committed. */
export function discardUnfinished(): void {
  for (const path of unfinished) fs.rmSync(path, { force: true });
  unfinished.clear();
}

function failure(file: string, cause: unknown): Error {
  if ((cause as NodeJS.ErrnoException).code === 'EPIPE') return new ClosedPipe();
  return new CcfError('output', `cannot be written: ${systemReason(cause)}.`, { file, cause });
}

type Write = (data: Uint8Array | string, done: (error?: Error | null) => void) => void;

const writerOf =
  (name: string, write: Write): Destination['write'] =>
  (data) =>
    new Promise((done, fail) => write(data, (error) => (error ? fail(failure(name, error)) : done())));

const fileWriter = (name: string, file: number): Destination['write'] =>
  writerOf(name, (data, done) => fs.writeFile(file, data, done));

const ignore = (): void => {};

/**
 * Keeps a failed write from being thrown as an event. Other listeners are no help: that of a pool's thread, whose
 * output is piped to the stream, throws the error unless it finds one more.
 */
export function muteErrors(stream: NodeJS.WriteStream): void {
  if (stream.listeners('error').includes(ignore)) return;
  // Each thread has a listener there, so with ten threads Node would warn of a leak.
  const most = stream.getMaxListeners();
  stream.setMaxListeners(0).on('error', ignore).setMaxListeners(most);
}

export function standardOutput(): Destination {
  // To a file, process.stdout would not notice a short write.
  if (fs.fstatSync(STDOUT).isFile()) return { write: fileWriter('stdout', STDOUT), commit() {}, discard() {} };
  muteErrors(process.stdout);
  return { write: writerOf('stdout', (data, done) => process.stdout.write(data, done)), commit() {}, discard() {} };
}

/** Follows symbolic links, also to a file that does not exist yet. */
function linkTarget(path: string): string {
  let target = resolve(path);
  for (
    let links = 0;
    links < MOST_LINKS && fs.lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink();
    links++
  ) {
    target = resolve(fs.realpathSync(dirname(target)), fs.readlinkSync(target));
  }
  return target;
}

/** Closes a file at most once, because its number may soon be another's. */
function closerOf(file: number): () => void {
  let isOpen = true;
  return () => {
    if (!isOpen) return;
    isOpen = false;
    fs.closeSync(file);
  };
}

/** Gives a new file the owner and the mode of the one that it will replace. */
function takeOver(file: number, { uid, gid, mode }: fs.Stats): void {
  for (const owner of [-1, uid]) {
    try {
      fs.fchownSync(file, owner, gid);
    } catch {
      // Only root may give a file away, and only a member of a group may give one to that.
    }
  }
  fs.fchmodSync(file, mode);
}

function replace(target: string, hidden: string): void {
  try {
    fs.renameSync(hidden, target);
  } catch (error) {
    // A file that is mounted by itself, as in a container, can only be written in place.
    if ((error as NodeJS.ErrnoException).code !== 'EBUSY') throw error;
    fs.copyFileSync(hidden, target);
    fs.rmSync(hidden);
  }
  // Hadoop would check the new file against its checksum of the old one.
  fs.rmSync(join(dirname(target), `.${basename(target)}.crc`), { force: true });
}

function openFile(path: string): Destination {
  const earlier = fs.statSync(path, { throwIfNoEntry: false });
  if (path.endsWith('/') || (earlier && !earlier.isFile()) || /^\/(dev\/fd|proc)\//.test(path)) {
    const file = fs.openSync(path, 'a');
    const close = closerOf(file);
    return { write: fileWriter(path, file), commit: close, discard: close };
  }
  if (earlier) fs.accessSync(path, fs.constants.W_OK);
  const target = linkTarget(path);
  const hidden = join(
    dirname(target),
    `.${basename(target).slice(0, 48)}.${process.pid}-${Math.random().toString(36).slice(2, 8)}.tmp`,
  );
  const file = fs.openSync(hidden, 'wx');
  const close = closerOf(file);
  unfinished.add(hidden);
  if (earlier) takeOver(file, earlier);
  return {
    write: fileWriter(path, file),
    close,
    commit(stamp) {
      try {
        close();
        if (stamp !== undefined && stampOf(fs.statSync(target)) !== stamp) throw new ChangedFile();
        replace(target, hidden);
      } catch (error) {
        throw failure(path, error);
      }
      unfinished.delete(hidden);
    },
    discard() {
      close();
      fs.rmSync(hidden, { force: true });
      unfinished.delete(hidden);
    },
  };
}

export const isStandardOutput = (path: string | undefined): path is undefined | '-' | '/dev/stdout' =>
  path === undefined || path === '-' || path === '/dev/stdout';

/** Whether two paths lead to one file, which need not exist yet. No `other` means standard output. */
export function isSameFile(path: string, other: string | undefined): boolean {
  const placeOf = (target: string): string => join(fs.realpathSync(dirname(target)), basename(target));
  try {
    const [own, theirs] = [path, other].map((one) =>
      isStandardOutput(one)
        ? fs.fstatSync(STDOUT, { bigint: true })
        : fs.statSync(one, { bigint: true, throwIfNoEntry: false }),
    );
    if (own && theirs) return own.isFile() && own.dev === theirs.dev && own.ino === theirs.ino;
    return !isStandardOutput(other) && placeOf(linkTarget(path)) === placeOf(linkTarget(other));
  } catch {
    // Opening them will tell what is wrong.
    return false;
  }
}

export function openDestination(path: string | undefined, makesFolders = false): Destination {
  if (isStandardOutput(path)) return standardOutput();
  try {
    if (makesFolders) fs.mkdirSync(dirname(path), { recursive: true });
    return openFile(path);
  } catch (error) {
    throw failure(path, error);
  }
}
