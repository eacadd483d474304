// Which column is the weight, how it may be spelled, and what is said of it.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readGraph } from '../../src/index.js';
import { ccf, save, summary } from '../support/files.js';
import { labelsIn, range } from '../support/graphs.js';
import { labelsOf } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { FORMATS } from '../support/tables.js';

describe.each(Object.entries(FORMATS))('in %s', (format, table) => {
  /** Each weight is that of an edge between nodes of its own. */
  const read = (name, weights, options) =>
    readGraph(
      save(
        `g.${format}`,
        table(
          ['src', 'dst', name],
          weights.map((w, i) => [2 * i, 2 * i + 1, w]),
        ),
      ),
      options,
    );

  test.each([
    [[true, false, true], 1, 2],
    [['TRUE', 'false', 'False'], 1, 1],
    [['t', 'f', 'T'], 1, 2],
    [['57.7%', '57.69%', '100 %'], 0.577, 2],
  ])('%j count from %d on', async (weights, minWeight, edges) => {
    expect(await read('score', weights, { minWeight })).toMatchObject({ edges, nodes: 6, notices: [] });
  });

  test('a row without a weight gives its nodes under --missing-ok, and is invalid otherwise', async () => {
    const graph = await read('score', [0.9, null, 0.1], { minWeight: 0.5, missingOk: true });
    expect(graph).toMatchObject({ nodes: 6, edges: 1, parts: { stats: { weightless: 1, belowWeight: 1 } } });
    await expect(read('score', [0.9, null], { minWeight: 0.5 })).rejects.toThrow(/not a number.*--missing-ok/);
    await expect(read('score', ['0.9', 'high'], { minWeight: 0.5, missingOk: true })).rejects.toThrow(/"high"/);
  });

  test.each([
    ['a key that is named as the weight', 'match_key', [0, 2], { minWeight: 1, weight: 'match_key' }],
    ['a guess that is a score', 'cosineSim', [0.1, 0.9], { minWeight: 0.5 }],
    ['a limit that is too small', 'score', [160, 910], { minWeight: 0.7 }, /from 160 to 910.*another scale/],
    ['a limit that is too large', 'score', [0.1, 0.9], { minWeight: 90 }, /another scale/],
    ['a limit that keeps all', 'score', [0.5, 0.9], { minWeight: 0.01 }],
    ['a limit that keeps none', 'score', [0.01, 0.05], { minWeight: 0.9 }],
    ["Splink's score", 'match_probability', [0.1], {}, /every row counts as an edge/],
    ['only ones', 'same', [1, 1], {}],
    ['times that start like verdicts', 't', range(300).map((i) => i >> 6), {}],
    ['scores that start like verdicts', 's', [...Array(300).fill(1), 0, 0.5], {}],
    ['words that start like verdicts', 's', [...Array(300).fill('1'), '0', 'maybe'], {}],
  ])('%s', async (_, name, weights, options, ...[notice]) => {
    const { notices, nodes } = await read(name, weights, { ...options, chunkBytes: 1000 });
    expect([notices, nodes]).toEqual([notice ? [expect.stringMatching(notice)] : [], 2 * weights.length]);
  });

  test.each([
    ['a guess that is a key', 'match_key', [0, 2], { minWeight: 1 }, /looks like a key.*--weight match_key/],
    ['a guess that is a time', 'x', [1.7e9, 1.8e9], { minWeight: 1 }, /looks like a time/],
    ['a distance that would count as strength', 'distance', [1, 2], { weighted: true }, /--distances/],
    ['unused verdicts', 'same', [true, false], {}, /--weight same --min-weight 1.*--min-weight 0/],
    ['verdicts that are sorted', 'is_match', [...Array(300).fill(1), 0], {}, /only 0 and 1/],
  ])('%s stops the run', (_, name, weights, options, message) =>
    expect(read(name, weights, { ...options, chunkBytes: 1000 })).rejects.toThrow(message),
  );
});

test('the range is exact, however long the weights are and wherever the extremes lie', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.stringMatching(/^0\.(00000000|99999999|5)\d{1,9}$/), { minLength: 1 }),
      async (some) => {
        // The first rows fill more than a batch, so the later ones may be read roughly.
        const weights = [...range(9000).map((i) => (i % 2 ? '0.000000005' : '0.999999995')), ...some];
        const graph = await readGraph(save('g.txt', weights.map((w) => `1 2 ${w}\n`).join('')), { minWeight: 0.7 });
        const [least, most] = [Math.min(...weights), Math.max(...weights)];
        expect(graph.parts.stats.weight).toEqual({ column: 3, least, most });
      },
    ),
    runs(12),
  ));

test.each([' ', ',', '\t'])("NetworkX's attributes behind %j", async (separator) => {
  const attributes = [
    "{'weight': 0.9}",
    "{'color': \"it's\", 'weight': np.float64(0.8), 'p': 0}",
    "{'inner': {'weight': 1}, 'weight': 0.1, 'p': 1}",
    '{}',
  ];
  const path = save('g.txt', attributes.map((text, i) => `${[`a${i}`, `b${i}`, text].join(separator)}\n`).join(''));
  const joined = (...kept) =>
    labelsOf(
      range(4).flatMap((i) => [
        [`a${i}`, `${kept.includes(i) ? 'b' : 'a'}${i}`],
        [`b${i}`, `b${i}`],
      ]),
    );
  expect(await labelsIn(await readGraph(path, { minWeight: 0.5, missingOk: true }))).toEqual(joined(0, 1));
  expect(await labelsIn(await readGraph(path, { minWeight: 0.5, missingOk: true, weight: 'p' }))).toEqual(joined(2));
  expect(await labelsIn(await readGraph(path))).toEqual(joined(0, 1, 2, 3));
});

test('files of which one has scores and one has distances are refused', async () => {
  const paths = [save('a.csv', 'src,dst,score\n1,2,1\n'), save('b.csv', 'src,dst,distance\n2,3,1\n')];
  await expect(readGraph(paths, { minWeight: 1 })).rejects.toThrow(/"score", but .*"distance"/);
});

test('the summary names the column and its range, and thresholds are limits too', () => {
  save('g.csv', 'src,dst,score\n1,2,910\n2,3,160\n3,4,\n');
  expect(summary('components g.csv --min-weight 500 --missing-ok')).toMatchObject({
    weight: { column: 'score', least: 160, most: 910 },
    rowsWithoutWeight: 1,
  });
  const { stderr } = ccf('stats g.csv --thresholds 0.7,0.9 --missing-ok');
  expect(stderr).toMatch(/1 row without a weight\nweight "score", from 160 to 910\nnotice: .*another scale/);
});
