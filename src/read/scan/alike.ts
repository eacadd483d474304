// A folder may have thousands of small files, and finding the layout of each takes longer than reading it. So the small
// files after one that has been bound are read together, on the guess that they are like it. Where anything at all is
// to be reported, they are read again one by one, so every message has its file and line.
import { extname, resolve } from 'node:path';
import type { ListedFile } from '../../../workers/engine/file.js';
import type { Scanned } from '../../../workers/read/layout.js';
import type { Input } from '../bytes/inputs.js';
import type { FileLog } from './file-log.js';
import type { AlikeFiles } from './parts.js';

const SMALL_BYTES = 2 ** 20;
/** With no more files than this, each is read by itself. */
const FEW_FILES = 16;

const kindOf = ({ path, found }: Input): string =>
  [found.folder, extname(path), found.isLoose, found.isOutput, found.columns?.map(({ name }) => name)].join('\0');

/** The inputs from place `first` on that may be like the `model`, as many as make a part. */
export function alikeFrom(
  inputs: Input[],
  first: number,
  model: Input,
  { mostFiles }: AlikeFiles,
  partBytes: number,
): Input[] {
  if (!model.isAtHand || inputs.length <= FEW_FILES) return [];
  const kind = kindOf(model);
  let end = first;
  let bytes = 0;
  for (; end < Math.min(inputs.length, first + mostFiles) && bytes < partBytes; end++) {
    const { size = Infinity } = inputs[end];
    if (size > SMALL_BYTES || kindOf(inputs[end]) !== kind) break;
    bytes += size;
  }
  return inputs.slice(first, end);
}

export const listingOf = ({ path, size = 0, found }: Input): ListedFile => ({
  path: resolve(path),
  size,
  stamp: found.stamp,
});

/** Whether such files have shown nothing that their model has not. */
export function showNothingNew({ seen, newKeys }: Scanned, model: FileLog): boolean {
  const allowed = ['twoIds', model.file.alike?.allowsText && model.seen.text && 'text'];
  return !newKeys && Object.keys(seen).every((kind) => allowed.includes(kind));
}
