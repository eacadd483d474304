// A split as an input of the reader. What threads are to read is copied to its place in a sparse file on this machine.
import { constants, open } from 'node:fs/promises';
import { join } from 'node:path';
import { CHANGED, type DiskFile } from '../../../workers/engine/file.js';
import { inputError, type Range, rangesOfAtMost } from '../../engine/index.js';
import { Input } from '../../read/bytes/inputs.js';
import type { GraphFiles } from '../../read/edges.js';
import { bridge } from './bridge.js';
import { HADOOP_CODEC, nameOf, type Split } from './splits.js';

/** Mostly only the head of a file is read as a stream, so the first call is small. */
const [FIRST_BYTES, CALL_BYTES] = [2 ** 17, 2 ** 22];

export class RemoteInput extends Input {
  private readonly uri: string;

  constructor(
    readonly split: Split,
    private readonly localPath: string,
  ) {
    const { uri, size, role: _, share, copy, ...file } = split;
    const isStream = size === 0 || HADOOP_CODEC.test(copy?.uri ?? uri);
    super({ ...file, path: nameOf(uri), size: isStream ? undefined : size }, share);
    this.uri = copy?.uri ?? uri;
  }

  override get canReadAgain(): boolean {
    return true;
  }

  override get isAtHand(): boolean {
    return false;
  }

  override async *read(): AsyncGenerator<Buffer> {
    // A decoder reads ahead, so a reading that was given up may still get an answer during the next.
    for (let [from, length] = [0, FIRST_BYTES]; ; length = Math.min(2 * length, CALL_BYTES)) {
      const bytes = await bridge.read(this.uri, { from, to: from + length }, HADOOP_CODEC.test(this.uri));
      from += bytes.length;
      this.position = from;
      yield bytes;
      // Some file systems refuse to seek to the very end.
      if (bytes.length < length || from === this.size) return;
    }
  }

  override async onDisk(range: Range): Promise<DiskFile> {
    const start = Math.max(range.from, 0);
    const length = Math.max(Math.min(range.to, this.size ?? 0) - start, 0);
    const file = await open(this.localPath, constants.O_WRONLY | constants.O_CREAT);
    try {
      await file.truncate(this.size);
      for (const { from, to } of rangesOfAtMost(length, CALL_BYTES)) {
        const bytes = await bridge.read(this.uri, { from: start + from, to: start + to });
        if (bytes.length < to - from) throw inputError(this.name, `${CHANGED}.`);
        for (let done = 0; done < bytes.length; )
          done += (await file.write(bytes, done, bytes.length - done, start + from + done)).bytesWritten;
      }
    } finally {
      await file.close();
    }
    return { path: this.localPath };
  }
}

/** `localFolder` takes their copies. */
export const inputsOf = (splits: Split[], localFolder: string): RemoteInput[] =>
  splits.map((split, i) => new RemoteInput(split, join(localFolder, String(i))));

export function filesByRole(inputs: RemoteInput[]): GraphFiles {
  const files: GraphFiles = { labels: [], edges: [], nodes: [] };
  for (const input of inputs) files[input.split.role].push(input);
  return files;
}
