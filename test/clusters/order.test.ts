// Edges are sorted by falling strength, and then by their ends.
import { expect, test } from 'vitest';
import { blocksOf, sortEdges } from '../../src/clusters/order.js';
import { Job, sharedCopy } from '../../src/engine/index.js';
import { EDGE_WORDS, SOURCE, strengthAt, TARGET } from '../../workers/clusters/order.js';
import { Random } from '../../workers/engine/random.js';
import { range } from '../support/graphs.js';

const ODD_WEIGHTS = [0, -0, 1, -1, Infinity, -Infinity, 5e-324, 1 - 2 ** -53];

const DRAWS = {
  'of any weight': (random) => [random.below(1e5), random.below(1e5), random.fraction() - 0.5],
  'with few weights': (random) => [random.below(300), random.below(300), ODD_WEIGHTS[random.below(8)]],
  'of which most are one edge': (random) =>
    random.below(9) ? [7, 5, 0.5] : [5, random.below(12), random.below(3) / 2],
};

test.each(Object.entries(DRAWS))('edges %s', async (_, draw) => {
  const random = new Random(3);
  const rows = range(70_000).map(() => draw(random));
  const pairs = sharedCopy(Int32Array.from(rows.flatMap((row) => row.slice(0, 2))));
  const values = Float64Array.from(rows, ([, , weight]) => weight);
  for (const [threads, sign] of [
    [1, 1],
    [3, -1],
  ]) {
    const blocks = blocksOf({ vertices: 1e5, blocks: [pairs], weights: { sign, blocks: [{ values, bits: 64 }] } });
    const edges = await Job.run({ threads }, 0, (job) => sortEdges(job, blocks));
    const expected = rows
      .map(([a, b, weight]) => [sign * weight, Math.min(a, b), Math.max(a, b)])
      .sort((x, y) => (x[0] === y[0] ? x[1] - y[1] || x[2] - y[2] : y[0] - x[0]));
    const found = rows.map((_, i) => [
      strengthAt(edges, i),
      ...[SOURCE, TARGET].map((end) => edges[EDGE_WORDS * i + end]),
    ]);
    expect(found.join(' ')).toBe(expected.join(' '));
  }
});
