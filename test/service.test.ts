// The library as a long-running program uses it.
import { readdirSync, readFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Pool } from '../src/engine/pool.js';
import { connectedComponents, graphFromEdges, predictLinks, readGraph, writeResult } from '../src/index.js';
import { output, pathOf, save } from './support/files.js';
import { graphs, labelsIn, range, tsvOf } from './support/graphs.js';
import { labelsOf } from './support/oracle.js';
import { releasePools } from './support/pools.js';

afterEach(() => vi.useRealTimers());

async function* cursor(rows, state = {}) {
  try {
    yield* rows;
  } finally {
    state.isClosed = true;
  }
}

test.each([3, 2 ** 16, 70_000])('graphFromEdges takes a cursor of %i rows, and nodes without edges', async (length) => {
  const edges = range(length).map((i) => [`a${i}`, `a${i - (i % 5)}`]);
  const graph = await graphFromEdges(cursor(edges), { nodes: cursor(['alone', 'a0']) });
  expect(graph.edges).toBe(length);
  expect(await labelsIn(graph)).toEqual(labelsOf([...edges, ['alone', 'alone']]));
});

test('a bad row names its place, and closes the cursor', async () => {
  const state = {};
  const rows = range(140_000).map((i) => [i, i === 70_000 ? null : 0]);
  await expect(graphFromEdges(cursor(rows, state))).rejects.toThrow(/edges:70001: an id is missing/);
  await setImmediate();
  expect(state.isClosed).toBe(true);
  await expect(graphFromEdges([], { nodes: [1, 0.5] })).rejects.toThrow(/nodes:2:/);
});

test('a cursor that fails fails the call, and one that stalls can be cancelled', async () => {
  const over = (next) => ({ [Symbol.asyncIterator]: () => ({ next }) });
  await expect(graphFromEdges(over(() => Promise.reject(new Error('lost'))))).rejects.toThrow('lost');
  const stalled = graphFromEdges(
    over(() => new Promise(() => {})),
    { signal: AbortSignal.timeout(20) },
  );
  await expect(stalled).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a buffer may be used again as soon as the call returns', async () => {
  const buffer = Int32Array.of(1, 2, 3, 4);
  const making = graphFromEdges(buffer);
  buffer.fill(0);
  expect((await making).nodes).toBe(4);
});

test('the event loop turns while edges are taken', async () => {
  const takenAtTurns = [0];
  let taken = 0;
  function* edges() {
    for (; taken < 200_000; taken++) yield [`a${taken}`, 'hub'];
  }
  const making = graphFromEdges(edges());
  while (taken < 200_000) takenAtTurns.push(await setImmediate().then(() => taken));
  expect((await making).edges).toBe(200_000);
  expect(Math.max(...takenAtTurns.slice(1).map((count, i) => count - takenAtTurns[i]))).toBeLessThan(70_000);
});

test('iterating gives each component with its members', () =>
  fc.assert(
    fc.asyncProperty(graphs, async (edges) => {
      const expected = new Map();
      for (const [id, label] of labelsOf(edges)) expected.set(label, [...(expected.get(label) ?? []), id]);
      const found = [...(await connectedComponents(await graphFromEdges(edges)))];
      expect(found).toEqual([...expected].map(([id, members]) => ({ id, size: members.length, members })));
    }),
  ));

test.each([
  ['components', {}, 'l.tsv', ''],
  ['components', { largest: true, edges: true }, 'l.parquet', '--largest --edges'],
  ['components', { minSize: 3, outputFormat: 'jsonl' }, 'l.txt.gz', '--min-size 3 --output-format jsonl'],
  ['components', { escapeFormulas: false }, 'l.csv', '--no-escape-formulas'],
  ['links', {}, 'l.csv.zst', ''],
])('writeResult writes %s with %o as -o does', async (command, options, name, flags) => {
  const graph = await readGraph(
    save(
      'g.tsv',
      tsvOf([
        ['from', 'to'],
        ['=a', 'b'],
        ['b', 'c'],
        ['x', 'y'],
      ]),
    ),
  );
  const result = await (command === 'links' ? predictLinks : connectedComponents)(graph);
  const { rows, notices } = await writeResult(result, pathOf(`own-${name}`), options);
  output(`${command} g.tsv -o ${name} ${flags}`);
  expect(readFileSync(pathOf(`own-${name}`))).toEqual(readFileSync(pathOf(name)));
  expect(rows).toBeGreaterThan(0);
  expect(notices).toEqual(command === 'links' ? [expect.stringMatching(/--no-escape-formulas/)] : []);
});

test('a write that fails leaves the earlier file, and nothing else', async () => {
  const graph = await graphFromEdges([[1, 2]]);
  const path = save('kept/l.tsv', 'earlier');
  await expect(writeResult(await connectedComponents(graph), path, { signal: AbortSignal.abort() })).rejects.toThrow();
  await expect(writeResult(await predictLinks(graph), path, { largest: true })).rejects.toMatchObject({
    code: 'usage',
  });
  await expect(writeResult(graph, path)).rejects.toMatchObject({ code: 'usage' });
  expect([readdirSync(pathOf('kept')), readFileSync(path, 'utf8')]).toEqual([['l.tsv'], 'earlier']);
});

test('the threads end when there is no call for a while, and start again for the next', async () => {
  const run = async () => (await connectedComponents(await graphFromEdges([[1, 2]]), { threads: 2 })).count;
  releasePools();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  await run();
  vi.advanceTimersByTime(1000);
  expect(Pool.isRunning()).toBe(true);
  vi.advanceTimersByTime(9000);
  expect(Pool.isRunning()).toBe(false);
  expect(await run()).toBe(1);
});
