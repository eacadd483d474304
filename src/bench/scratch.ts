// One temporary folder for the files of a comparison.
import { join } from 'node:path';
import { temporaryFolder } from '../engine/temporary.js';

let folder: string | undefined;

export function scratchPath(name: string): string {
  folder ??= temporaryFolder('ccf-bench-');
  return join(folder, name);
}
