// A folder for the files of a comparison, which goes when the process ends.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

let folder: string | undefined;

export function scratchPath(name: string): string {
  if (!folder) {
    const made = mkdtempSync(join(tmpdir(), 'ccf-bench-'));
    process.on('exit', () => rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  return join(folder, name);
}
