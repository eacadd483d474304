// Packs the job and the built engine into one zip, which Python runs as a script. So the engine travels with the job, an
// executor needs only Node, and the user's own --archives and --py-files stay as they are, however they were given.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { zipSync } from 'fflate';

export const packageRoot = dirname(createRequire(import.meta.url).resolve('#package'));

/** What the engine needs beside its bundles: the pool, and the codecs. */
const PACKAGES = ['piscina', '@bokuweb/zstd-wasm', 'unbzip2-stream', 'xz-decompress', 'yauzl'];
const CODE = /\.([cm]?js|json|wasm|java|py)$|licen[cs]e/i;

const LAUNCHER = ['import sys', 'sys.path[0] += "/spark"', 'import job', 'job.main()', ''].join('\n');

type Files = [name: string, bytes: Uint8Array][];

/** A name in an archive has forward slashes, on any system. */
export const nameInArchive = (prefix: string, path: string, separator = sep): string =>
  `${prefix}${path.split(separator).join('/')}`;

const filesIn = (folder: string, prefix: string): Files =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter(
      (path) => CODE.test(path) && !path.split(sep).includes('node_modules') && statSync(join(folder, path)).isFile(),
    )
    .map((path) => [nameInArchive(prefix, path), readFileSync(join(folder, path))]);

/** A package as the code in `from` finds it, with those that it needs below it. */
function packageFiles(name: string, from: string, prefix: string): Files {
  const folders = createRequire(join(from, 'package.json')).resolve.paths(`${name}/package.json`) ?? [];
  const root = realpathSync(folders.map((folder) => join(folder, name)).find((folder) => existsSync(folder)) ?? name);
  const { dependencies = {} } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
    dependencies?: object;
  };
  const own = `${prefix}node_modules/${name}/`;
  return [...filesIn(root, own), ...Object.keys(dependencies).flatMap((needed) => packageFiles(needed, root, own))];
}

export const jobArchive = (): Uint8Array =>
  zipSync(
    Object.fromEntries([
      ['__main__.py', Buffer.from(LAUNCHER)],
      ['package.json', readFileSync(join(packageRoot, 'package.json'))],
      ...['dist', 'spark'].flatMap((folder) => filesIn(join(packageRoot, folder), `${folder}/`)),
      ...PACKAGES.flatMap((name) => packageFiles(name, packageRoot, '')),
    ]),
    { level: 1 },
  );
