// The manual's examples run as they stand, and its links lead somewhere.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, pathOf } from './support/files.js';

const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];
const textOf = (page) => readFileSync(page, 'utf8');

/** A terminal shows other columns than a pipe gets. */
const sessionIn = (page) =>
  [...textOf(page).matchAll(/^```console\n(.*?)^```/gms)].flatMap(([, block]) =>
    block.includes('# on a terminal') ? [] : block.split('\n').slice(0, -1),
  );

test.skipIf(process.platform === 'win32').each(['recipes', 'records', 'clusters', 'links'])(
  'the examples of %s.md',
  (name) => {
    const lines = sessionIn(`docs/${name}.md`);
    const commands = lines.flatMap((line) => (line.startsWith('$ ') ? line.slice(2) : []));
    cpSync('examples', pathOf(`${name}/examples`), { recursive: true });
    const script = ['set -e', `ccf() { "${process.execPath}" "${CLI}" "$@"; }`, ...commands].join('\n');
    const { status, stdout, stderr } = spawnSync('sh', ['-c', script], { cwd: pathOf(name), encoding: 'utf8' });
    expect([status, commands.length > 0], stderr).toEqual([0, true]);
    expect(stdout.split('\n').slice(0, -1)).toEqual(lines.filter((line) => !line.startsWith('$ ')));
  },
);

test('every link leads to a page and a heading', () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
