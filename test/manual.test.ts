// The manual's examples run as they stand, and its links lead somewhere.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, pathOf, save } from './support/files.js';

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

test('the examples of library.md pass tsc --strict, and print what their comments say', () => {
  const blocks = [...textOf('docs/library.md').matchAll(/^```js\n(.*?)^```/gms)].map(([, block]) => block);
  const files = blocks.map((block, i) => save(`library/example${i}.mts`, block));
  const cwd = pathOf('library');
  cpSync('examples', `${cwd}/examples`, { recursive: true });
  mkdirSync(`${cwd}/node_modules`);
  symlinkSync(resolve(), `${cwd}/node_modules/ccf-graph`, 'junction');
  symlinkSync(resolve('node_modules/apache-arrow'), `${cwd}/node_modules/apache-arrow`, 'junction');
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
  run(resolve('node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023', ...files);
  expect(blocks.length).toBeGreaterThan(3);
  for (const [i, block] of blocks.entries()) {
    const expected = [...block.matchAll(/console\.log.*; \/\/ (.*\n)/g)].map(([, line]) => line);
    expect(run(`example${i}.mjs`)).toBe(expected.join(''));
  }
});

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
