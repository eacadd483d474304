// Average linkage, against the plain quadratic one. Weights are tenths or thousandths, which the oracle has as integers.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findClusters, graphFromEdges, readGraph } from '../../src/index.js';
import { averageLinkageOf, qualityOf, RULES } from '../support/cluster-oracle.js';
import { ccf, failure, load, output, save, summary } from '../support/files.js';
import { randomEdges, range, THREAD_COUNTS, tsvOf } from '../support/graphs.js';
import { runs } from '../support/runs.js';

const RECORDS = 30;
const record = fc.nat(RECORDS - 1);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const rowsOf = (strength) =>
  fc.array(fc.tuple(record, record, strength), { minLength: 1, maxLength: 120, size: 'max' });
const scoredRows = fc.oneof(rowsOf(fc.nat(1000)), rowsOf(fc.constantFrom(0, 300, 600, 900)), rowsOf(fc.constant(800)));
const membersIn = (found) => [...found].map(({ members }) => members);
const graphOf = (rows, weightOf = (strength) => strength / 1000, options = {}) =>
  graphFromEdges(
    rows.map(([a, b]) => [a, b]),
    { weights: rows.map((row) => weightOf(row[2])), ...options },
  );

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  test('the clusters are those of joining the best two again and again, with rules and with ties', () => {
    const given = fc.record({
      cut: fc.constantFrom(1, 20, 100, 300, 600),
      distances: fc.boolean(),
      maxSize: maybe(fc.integer({ min: 1, max: 9 })),
      never: maybe(randomEdges(RECORDS, 20)),
      values: maybe(fc.array(maybe(fc.nat(2)), { minLength: RECORDS, maxLength: RECORDS })),
    });
    const property = fc.asyncProperty(scoredRows, given, async (rows, { cut, distances, maxSize, never, values }) => {
      const agree = values && new Map(values.flatMap((value, id) => (value === undefined ? [] : [[id, value]])));
      const rules = [maxSize && RULES.maxSize(maxSize), never && RULES.never(never), agree && RULES.agree(agree)];
      const expected = averageLinkageOf(rows, cut, rules.filter(Boolean));
      const weightOf = (strength) => (distances ? 1000 - strength : strength) / 1000;
      const options = { threads, cut: weightOf(cut), maxSize, agree, never: never && (await graphFromEdges(never)) };
      for (const ordered of [rows, rows.map(([a, b, strength]) => [b, a, strength]).reverse()]) {
        const found = await findClusters(await graphOf(ordered, weightOf, { distances }), options);
        expect(membersIn(found)).toEqual(expected);
        const between = rows.filter(([a, b]) => found.clusterOf(a) !== found.clusterOf(b));
        expect(found.refused.length).toBe(new Set(between.map(([a, b]) => String([a, b].sort()))).size);
      }
    });
    return fc.assert(property, runs(16, threads));
  });

  test('the chosen cut has the highest silhouette, and gives its clusters again', () => {
    const property = fc.asyncProperty(scoredRows, async (rows) => {
      const graph = await graphOf(rows);
      const found = await findClusters(graph, { threads });
      const plain = found.cuts.map(({ cut }) => averageLinkageOf(rows, Math.round(1000 * cut)));
      for (const [i, clusters] of plain.entries()) {
        expect(found.cuts[i]).toMatchObject({
          clusters: clusters.length,
          largest: Math.max(...clusters.map(({ length }) => length)),
        });
        expect(found.cuts[i].silhouette).toBeCloseTo(silhouetteOf(rows, clusters), 9);
      }
      const [best] = found.cuts.toSorted((a, b) => b.silhouette - a.silhouette);
      expect(membersIn(found)).toEqual(plain[found.cuts.indexOf(best)]);
      expect(membersIn(await findClusters(graph, { cut: found.cut }))).toEqual(membersIn(found));
    });
    return fc.assert(property, runs(2, threads));
  });

  test('the best cut has the quality that it claims, and no other has more', () => {
    const property = fc.asyncProperty(scoredRows, fc.integer({ min: 2, max: 9 }), async (rows, size) => {
      const truth = new Map(range(RECORDS).map((id) => [id, Math.floor(id / size)]));
      const f1At = (cut) => {
        const clusters = averageLinkageOf(rows, cut);
        return qualityOf(truth, (a, b) => clusters.some((members) => members.includes(a) && members.includes(b))).f1;
      };
      const { best } = await findClusters(await graphOf(rows), { threads, truth });
      fc.pre(best !== undefined);
      expect(f1At(Number((1000 * best.threshold).toPrecision(12)))).toBeCloseTo(best.f1, 12);
      for (const cut of [50, 200, 500]) expect(f1At(cut)).toBeLessThanOrEqual(best.f1 + 1e-12);
    });
    return fc.assert(property, runs(3, threads));
  });
});

function silhouetteOf(rows, clusters) {
  const weightsTo = (id, members) =>
    members
      .map((other) =>
        Math.max(
          ...rows.flatMap(([a, b, w]) =>
            a !== b && String([a, b].sort()) === String([id, other].sort()) ? w / 1000 : [],
          ),
        ),
      )
      .filter((weight) => weight >= 0);
  const distance = (id, members) => {
    const others = members.filter((other) => other !== id);
    const weights = weightsTo(id, others);
    return 1 - weights.reduce((sum, weight) => sum + weight, 0) / ((weights.length + others.length) / 2);
  };
  const values = clusters.flatMap((own) =>
    own
      .filter((id) => weightsTo(id, clusters.flat()).length > 0)
      .map((id) => {
        if (own.length === 1) return 0;
        const a = distance(id, own);
        const b = Math.min(1, ...clusters.filter((other) => other !== own).map((other) => distance(id, other)));
        return (b - a) / (Math.max(a, b) || 1);
      }),
  );
  return values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
}

test('a giant with hubs and rules has the same clusters at every thread count', async () => {
  const nodes = 6000;
  const rows = range(40_000).map((i) => [
    i % 7 ? (i * 31) % nodes : i % 5,
    (i * 31 + 1 + ((i * i) % 23)) % nodes,
    (i * 7919) % 997,
  ]);
  const graph = await graphOf(rows);
  for (const maxSize of [undefined, 7]) {
    const labels = [];
    for (const threads of [1, 3, 8])
      labels.push(String((await findClusters(graph, { threads, cut: 0.01, maxSize })).labels));
    expect(new Set(labels).size).toBe(1);
  }
});

const TWO = 'source,target,score\n1,2,0.95\n1,3,0.94\n2,3,0.93\n4,5,0.92\n4,6,0.91\n5,6,0.9\n3,4,0.85\n';

test.each([
  ['', 'average', 2],
  ['--weight score', 'average', 2],
  ['--min-weight 0.5', 'single', 1],
  ['--max-size 9', 'single', 1],
  ['--linkage single', 'single', 1],
  ['--min-weight 0.5 --linkage average', 'average', 2],
  ['--cut 0.09', 'average', 1],
])('ccf cluster %s takes %s linkage', (flags, linkage, clusters) => {
  save('two.csv', TWO);
  expect(summary(`cluster two.csv ${flags}`)).toMatchObject({ linkage, clusters, notices: [] });
});

test('a graph has the default of the files that it was read from', async () => {
  const count = async (options) => (await findClusters(await readGraph(save('two.csv', TWO), options))).count;
  expect([await count({ weighted: true }), await count({ weighted: true, minWeight: 0.5 }), await count({})]).toEqual([
    2, 1, 1,
  ]);
});

test('weights above 1 keep their units, and narrow ones reach the cut that they spell', async () => {
  const scaled = await findClusters(save('g.csv', TWO.replaceAll('0.', '')), { cut: 90 });
  expect(membersIn(scaled)).toEqual([[1, 2, 3], [4, 5], [6]]);
  const narrow = await graphFromEdges([[1, 2]], { weights: Float32Array.of(0.9) });
  expect((await findClusters(narrow, { cut: 0.9 })).count).toBe(1);
});

test('the summary and the page have the cut, and limits have no more digits than they need', () => {
  save('g.csv', 'a,b,score\n1,2,0.6624346521463169\n2,3,0.6519\n');
  save('truth.csv', 'id,cluster\n1,x\n2,x\n3,y\n');
  expect(ccf('cluster g.csv --truth truth.csv --report page.html').stderr).toMatch(
    /at the chosen --cut 0\.\d\d?\b.*F1 1.000 at --cut 0.6\n/s,
  );
  expect(load('page.html')).toMatch(/Quality by cut.*Silhouette by cut.*Clusters by cut.*largest cluster by cut/s);
  expect(ccf('cluster g.csv --truth truth.csv --linkage single').stderr).toMatch(/at --min-weight 0.66\n/);
  save('truth.csv', 'id,cluster\n1,x\n2,x\n3,x\n');
  expect(ccf('cluster g.csv --truth truth.csv --min-weight 0.66').stderr).toMatch(/a lower one may be better/);
});

test('an edge between clusters counts for the rule that it would break, or else for the cut', () => {
  save('g.csv', 'a,b,score\n1,2,0.9\n2,3,0.8\n4,5,0.1\n');
  expect(summary('cluster g.csv --cut 0.3 --max-size 2').refusedBy).toEqual([
    { rule: '--max-size', edges: 1 },
    { rule: '--cut', edges: 1 },
  ]);
  output('cluster g.csv --cut 0.3 --refused cut.csv');
  expect(load('cut.csv')).toBe('source,target,weight\n4,5,0.1\n');
});

test('a rule that refuses many sure matches is pointed out', async () => {
  const path = save('g.tsv', tsvOf(range(60).map((i) => [i, i + 1, 0.999])));
  expect((await findClusters(path, { maxSize: 3 })).notices).toEqual([
    expect.stringMatching(/--max-size has refused 33%/),
  ]);
  expect((await findClusters(path, { maxSize: 30 })).notices).toEqual([]);
});

test.each([
  ['a,b,score\n1,2,-3\n', '', 1, /negative.*--linkage single/],
  ['a,b\n1,2\n', '--cut 0.5', 1, /needs a weight/],
  [TWO, '--cut 0', 2, /above 0/],
  [TWO, '--cut 0.5 --linkage single', 2, /--min-weight/],
  [TWO, '--cut 0.5 --direct', 2, /--direct does not go with --cut/],
])('%j with %s is refused', (text, flags, code, message) => {
  save('g.csv', text);
  expect(failure(`cluster g.csv ${flags}`, code)).toMatch(message);
});

test('the work shows its progress, and keeps to the budget', async () => {
  const graph = await graphOf(range(50_000).map((i) => [i, i + 1, i % 1000]));
  const phases = [];
  await findClusters(graph, { onProgress: ({ phase }) => phases.push(phase) });
  expect(phases).toContain('clusters');
  await expect(findClusters(graph, { memory: 2 ** 23 })).rejects.toThrow(/Linking 50,001 records needs/);
});
