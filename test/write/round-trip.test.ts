import fc from 'fast-check';
import { expect, test } from 'vitest';
import { connectedComponents, graphFromEdges, readGraph, writeResult } from '../../src/index.js';
import { load, pathOf, save } from '../support/files.js';
import { awkwardIds, integerGraphs, labelsIn, textGraphs } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';

const anyGraphs = fc.oneof(integerGraphs, textGraphs(awkwardIds), textGraphs(awkwardIds));

async function write(graph, name) {
  await writeResult(await connectedComponents(graph), pathOf(name));
  return pathOf(name);
}

test.each(['tsv', 'csv'])('our %s, read as any input, gives itself', (format) =>
  fc.assert(
    fc.asyncProperty(anyGraphs, async (edges) => {
      await write(
        await readGraph(await write(await graphFromEdges(edges), `first.${format}`), { quotes: true }),
        `second.${format}`,
      );
      expect(load(`second.${format}`)).toBe(load(`first.${format}`));
    }),
    runs(48),
  ),
);

const FORMATS = ['tsv', 'csv', 'jsonl', 'parquet', 'tsv.gz', 'csv.gz', 'jsonl.gz', 'parquet.gz'];

test.each(FORMATS)('labels come back exactly from %s, whatever the flags for the edges', (format) =>
  fc.assert(
    fc.asyncProperty(anyGraphs, async (edges) => {
      const labels = await write(await graphFromEdges(edges), `labels.${format}`);
      const flags = { delimiter: ';', header: true, source: 'b', target: 'c', minWeight: 1, encoding: 'latin1' };
      expect(await labelsIn(await readGraph(save('new.csv', 'a;b;c\n'), { labels, ...flags }))).toEqual(
        labelsOf(edges),
      );
    }),
    runs(format.endsWith('.gz') ? 4 : 16, FORMATS.indexOf(format)),
  ),
);

test('labels that only look like integers stay apart', async () => {
  const labels = await write(
    await graphFromEdges([
      ['2', '2'],
      ['2.0', '2.0'],
    ]),
    'labels.tsv',
  );
  expect((await readGraph([], { labels })).nodes).toBe(2);
});

test('a table of several row groups comes back from Parquet', async () => {
  const graph = await graphFromEdges(Int32Array.from({ length: 300_000 }, (_, i) => i));
  const back = await connectedComponents(await readGraph(await write(graph, 'many.parquet'), { threads: 2 }));
  expect([back.count, back.componentOf(299_999)]).toEqual([150_000, 299_998]);
});
