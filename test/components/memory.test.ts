import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { loadGraph } from '../../src/read/index.js';
import { ccf, failure, load, output, save, summary } from '../support/files.js';
import { integerGraphs, labelsIn, range, tsvOf } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';

describe.each([1, 3])('on %i threads', (threads) => {
  test('edges that are contracted in batches give the same labels', async () => {
    let contracted = 0;
    const property = fc.asyncProperty(integerGraphs, async (few) => {
      const edges = range(100).flatMap(() => few);
      const graph = await loadGraph([save('g.txt', tsvOf(edges))], {
        threads,
        chunkBytes: 20_000,
        componentsOnly: true,
        memory: 1_600_000,
      });
      contracted += Number(graph.reading.contracted);
      expect(graph.edges).toBe(edges.length);
      expect(await labelsIn(graph, { threads })).toEqual(labelsOf(few));
    });
    await fc.assert(property, { numRuns: 12 });
    expect(contracted).toBeGreaterThan(0);
  });
});

describe('a graph larger than --memory', () => {
  beforeAll(() => output('generate web 10000 --passes 25 -o big.tsv'));

  test('gives the same output from a file and from a pipe', () => {
    const expected = output('components big.tsv');
    const run = ccf('components big.tsv --memory 16M --threads 2');
    expect(run.stderr).toContain('contracted in batches');
    expect(run.stdout).toBe(expected);
    expect(output('components - --memory 16M', { input: load('big.tsv') })).toBe(expected);
    expect(summary('components big.tsv --memory 16M').edges).toBe(summary('components big.tsv').edges);
  });

  test('keeps text ids, nodes without edges and earlier labels', () => {
    save('n.txt', 'id\nalone\n');
    save('old.tsv', 'x\tx\ny\tx\n');
    const args = 'components big.tsv --nodes n.txt --labels old.tsv';
    expect(output(`${args} --memory 16M`)).toBe(output(args));
  });

  test.each(['components --edges', 'components --algorithm ccf-set', 'links', 'stats'])(
    'is refused by %s, with the amount',
    (command) => {
      expect(failure(`${command} big.tsv --memory 16M`)).toMatch(
        /needs \d+(\.\d)?M of memory or more, but the budget is 16M/,
      );
    },
  );
});

test('too many nodes are refused, with the amount', () => {
  output('generate chain 600000 -o chain.tsv');
  expect(failure('components chain.tsv --memory 8M')).toMatch(/nodes so far needs \d+(\.\d)?M/);
});

test('a published variant stops before it passes the budget, and names the way out', () => {
  output('generate chain 20000 -o path.tsv');
  expect(failure('components path.tsv --algorithm ccf-offline --memory 64M')).toMatch(
    /Round \d+ needs .* → .* → .*--algorithm ccf/,
  );
  expect(summary('components path.tsv --memory 64M').components).toBe(1);
});
