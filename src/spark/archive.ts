// Packs the built engine, so that it travels with a job and an executor needs only Node.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';

const load = createRequire(import.meta.url);

export const packageRoot = dirname(load.resolve('#package'));

/** The code of a package, by its path in the archive. */
function filesOf(root: string, prefix: string): [string, Uint8Array][] {
  const built = readdirSync(join(root, 'dist'), { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.(c?js|wasm|txt)$/.test(path) && statSync(join(root, 'dist', path)).isFile())
    .map((path) => `dist/${path}`);
  return ['package.json', ...built].map((path) => [prefix + path, readFileSync(join(root, path))]);
}

/** Piscina is the one package that `ccf components` needs beside its bundles, for text in and text out. */
export function engineArchive(): Uint8Array {
  const piscinaRoot = dirname(dirname(load.resolve('piscina')));
  return zipSync(Object.fromEntries([...filesOf(packageRoot, ''), ...filesOf(piscinaRoot, 'node_modules/piscina/')]));
}
