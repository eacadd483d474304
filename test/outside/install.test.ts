// The package as others install it. Needs git, Python and the registries of npm and pip.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { manifest, pathOf, save } from '../support/files.js';

const run = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
const repository = pathOf('repository');

// A copy of the working tree, so that packing does not rebuild dist/ under other tests.
beforeAll(() => {
  const files = run('.', 'git', 'ls-files', '--cached', '--others', '--exclude-standard').trimEnd().split('\n');
  for (const file of files.filter((name) => existsSync(name))) cpSync(file, `${repository}/${file}`);
  run(repository, 'git', 'init');
  run(repository, 'git', 'add', '.');
  run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'copy');
});

function packed() {
  run(repository, 'npm', 'ci', '--ignore-scripts');
  run(repository, 'npm', 'pack');
  return `${repository}/ccf-graph-${manifest.version}.tgz`;
}

const PROGRAM = `
import { type Components, connectedComponents, type Graph, graphFromEdges, predictLinks, readGraph, writeResult } from 'ccf-graph';
const graph: Graph = await readGraph('labels.parquet', { threads: 2 });
const result: Components = await connectedComponents(graph, { threads: 2 });
const names = await graphFromEdges([['a', 'b'], ['b', 'c']]);
const [{ members }] = await connectedComponents(names);
const [{ node2 }] = await predictLinks(names);
const loose: any = [[1, 2]];
(await graphFromEdges(loose)).idOf(0) as number;
const texts: string[] = [...members, node2];
await writeResult(result, 'labels.zst');
const again: Graph<string> = await readGraph('labels.zst', { ids: 'text' });
console.log(result.count, result.threads, result.componentOf(3), texts.join(''), again.nodes);`;

test.each([
  ['npm pack', packed],
  ['a git URL', () => `git+file://${repository}`],
])('installed from %s, the command, the library and its types work', (name, source) => {
  const project = pathOf(name.replace(/ /g, '-'));
  save(`${name.replace(/ /g, '-')}/package.json`, '{"type":"module"}');
  save(`${name.replace(/ /g, '-')}/main.ts`, PROGRAM);
  save(`${name.replace(/ /g, '-')}/g.txt`, '1 2\n2 3\n7 8\n');
  run(project, 'npm', 'install', source());

  const summary = run(
    project,
    'node_modules/.bin/ccf',
    'components',
    'g.txt',
    '--threads',
    '2',
    '--json',
    '-o',
    'labels.parquet',
  );
  expect(JSON.parse(summary)).toMatchObject({ components: 2, threads: 2 });
  run(project, resolve('node_modules/.bin/tsc'), '--strict', '--module', 'nodenext', '--target', 'es2023', 'main.ts');
  expect(run(project, 'node', 'main.js')).toBe('2 2 1 abcc 5\n');
  expect(existsSync(`${project}/node_modules/ccf-graph/spark/job.py`)).toBe(true);
});

function wheel() {
  run(repository, 'python3', '-m', 'pip', 'wheel', '--no-deps', '--wheel-dir', pathOf('wheels'), './python');
  return pathOf(`wheels/ccf_graph-${manifest.version}-py3-none-any.whl`);
}

const PYTHON_PROGRAM = `
import ccf_graph, pyarrow
labels = ccf_graph.components(pyarrow.table({'source': [1, 2, 7], 'target': [2, 3, 8]}), threads=2)
print(labels['component'].to_pylist())`;

test.each([
  ['its folder', () => `${repository}/python`],
  ['a wheel', wheel],
  ['a git URL', () => `git+file://${repository}#subdirectory=python`],
])('installed by pip from %s, the Python package works', (name, source) => {
  const environment = pathOf(`python-from-${name.replace(/ /g, '-')}`);
  run(pathOf(''), 'python3', '-m', 'venv', environment);
  run(environment, 'bin/pip', 'install', source());
  expect(run(environment, 'bin/python', '-c', PYTHON_PROGRAM)).toBe('[1, 1, 1, 7, 7]\n');
});
