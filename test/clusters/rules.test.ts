// Clusters under rules, direct matches and quality, against slow oracles.
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { findClusters, graphFromEdges, readGraph } from '../../src/index.js';
import { clustersOf, directOf, idsIn, inOrder, qualityOf, RULES } from '../support/cluster-oracle.js';
import { save } from '../support/files.js';
import { integerSpellings, randomEdges, range, THREAD_COUNTS, tsvOf } from '../support/graphs.js';
import { byId } from '../support/oracle.js';
import { runs } from '../support/runs.js';
import { FORMATS } from '../support/tables.js';

const RECORDS = 40;
/** Few values, so that many tie. */
const weight = fc.integer({ min: -3, max: 10 }).map((tenths) => tenths / 10);
const record = fc.nat(RECORDS - 1);
const scoredRows = fc.array(fc.tuple(record, record, weight), { minLength: 1, maxLength: 70, size: 'max' });
const spellings = fc.oneof(
  integerSpellings,
  fc.constantFrom(
    (id) => `r${id}`,
    (id) => `a record of the name é${id}`,
  ),
);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
/** A value for each record, of which many are missing. */
const column = (values) => fc.array(maybe(values), { minLength: RECORDS, maxLength: RECORDS });
const format = fc.constantFrom(...Object.keys(FORMATS));

const spelled = (rows, spell) => rows.map(([a, b, ...rest]) => [spell(a), spell(b), ...rest]);
const mapOf = (values, spell) =>
  new Map(values.flatMap((value, i) => (value === undefined ? [] : [[spell(i), value]])));
const membersIn = (found) => new Map([...found].flatMap(({ members }) => members.map((id) => [id, members])));
const namesIn = (found) =>
  new Map(Array.from(found.labels, (label, node) => [node, label].map((i) => found.graph.idOf(i))));
const saveTable = (name, format, names, rows) =>
  save(
    `${name}.${format}`,
    FORMATS[format](
      names,
      rows.map((row) => row.map((value) => (value === undefined ? '' : String(value)))),
    ),
  );

function expectClusters(found, ids, edges, rules) {
  const { clusters, refused } = clustersOf(ids, edges, rules);
  expect(membersIn(found)).toEqual(clusters);
  expect(ids.map((id) => found.clusterOf(id))).toEqual(ids.map((id) => clusters.get(id)[0]));
  expect([...found.refused].map(({ source, target }) => [source, target])).toEqual(
    refused.map(({ edge }) => edge.slice(0, 2)),
  );
  expect(found.refused.byRule.map((count) => count.edges)).toEqual(
    rules.map((_, place) => refused.filter(({ rule }) => rule === place).length),
  );
  // Without the oracle's order: no cluster breaks a rule, and no refused edge could be added.
  const isAllowed = (records) => rules.every((allows) => allows(records));
  expect([...found].filter(({ members }) => !isAllowed(members))).toEqual([]);
  for (const { source, target } of found.refused)
    if (ids.includes(target)) expect(isAllowed([...found.membersOf(source), ...found.membersOf(target)])).toBe(false);
  return refused;
}

describe.each(THREAD_COUNTS)('on %i threads', (threads) => {
  const run = { threads, chunkBytes: 200 };

  test('any rules together give the clusters of taking the edges in order, whatever the order of the rows', async () => {
    const given = fc.record({
      maxSize: maybe(fc.integer({ min: 1, max: 8 })),
      never: maybe(randomEdges(RECORDS + 3, 25).filter((pairs) => pairs.length > 0)),
      columns: fc.array(column(fc.constantFrom('x', 'y', '1990')), { maxLength: 2 }),
      weights: fc.constantFrom('scores', 'distances', 'none'),
    });
    const property = fc.asyncProperty(scoredRows, spellings, given, format, async (plain, spell, given, format) => {
      const { maxSize, weights } = given;
      const [rows, never] = [spelled(plain, spell), given.never && spelled(given.never, spell)];
      const names = given.columns.map((_, i) => `column${i}`);
      const records = range(RECORDS).map((i) => [spell(i), ...given.columns.map((values) => values[i])]);
      const options = {
        ...{
          ...run,
          linkage: 'single',
          maxSize,
          agree: names,
          nodes: saveTable('records', format, ['id', ...names], records),
        },
        ...(weights !== 'none' && { weight: 3, distances: weights === 'distances' }),
        never: never && save('never.tsv', tsvOf(never)),
      };
      const sign = { scores: 1, distances: -1, none: 0 }[weights];
      const edges = inOrder(rows.map(([a, b, value]) => [a, b, sign * value]));
      const rules = [
        ...(maxSize ? [RULES.maxSize(maxSize)] : []),
        ...(never ? [RULES.never(never)] : []),
        ...given.columns.map((values) => RULES.agree(mapOf(values, spell))),
      ];
      for (const ordered of [rows, rows.map(([a, b, value]) => [b, a, value]).reverse()]) {
        const found = await findClusters(
          save('g.tsv', tsvOf(ordered.map((row) => row.slice(0, sign ? 3 : 2)))),
          options,
        );
        const refused = expectClusters(found, range(RECORDS).map(spell).sort(byId), edges, rules);
        expect([...found.refused].map((edge) => edge.weight)).toEqual(
          refused.map(({ edge }) => (sign ? sign * edge[2] + 0 : undefined)),
        );
      }
    });
    await fc.assert(property, runs(6, threads));
  });

  test('no cluster has two records of one source', async () => {
    const SOURCES = ['crm', 'crm2', 'shop', 'web'];
    const chosen = maybe(fc.subarray(SOURCES, { minLength: 1 }));
    const property = fc.asyncProperty(scoredRows, chosen, format, async (plain, oneFrom, format) => {
      const parts = (i) => [SOURCES[i % SOURCES.length], i >> 2];
      const rows = [...plain, ...range(SOURCES.length).map((i) => [i, i, 0])];
      const table = rows.map(([a, b, value]) => [...parts(a), ...parts(b), value]);
      const found = await findClusters(saveTable('g', format, ['s_l', 'id_l', 's_r', 'id_r', 'p'], table), {
        ...{ ...run, source: ['s_l', 'id_l'], target: ['s_r', 'id_r'], weight: 'p' },
        ...{ oneFrom, onePerSource: !oneFrom },
      });
      const named = spelled(rows, (i) => parts(i).join(':'));
      const sourceOf = (id) => (oneFrom ?? SOURCES).find((name) => id.startsWith(`${name}:`));
      expectClusters(found, idsIn(named), inOrder(named), [RULES.differ(sourceOf)]);
    });
    await fc.assert(property, runs(4, threads));
  });

  test('keys are taken in the order in which they are named, then by record', async () => {
    const [key, born] = [column(fc.nat(12).map((value) => `v${value}`)), column(fc.constantFrom('1980', '1990'))];
    const keys = fc.constantFrom(['mail', 'phone'], ['phone', 'mail']);
    const given = fc.record({ mail: key, phone: key, born, keys, maxSize: fc.integer({ min: 1, max: 9 }), format });
    const property = fc.asyncProperty(given, async ({ keys, maxSize, format, ...columns }) => {
      const ids = range(RECORDS).map((i) => `r${i}`);
      const rows = ids.map((id, i) => [id, columns.mail[i], columns.phone[i], columns.born[i]]);
      const path = saveTable('people', format, ['id', 'mail', 'phone', 'born'], rows);
      const found = await findClusters(path, { ...run, source: 'id', keys, maxSize, agree: 'born' });
      const edges = keys.flatMap((name) =>
        [...mapOf(columns[name], (i) => ids[i])]
          .map(([id, value]) => [id, `${name}:${value}`])
          .sort(([a], [b]) => byId(a, b)),
      );
      const rules = [RULES.maxSize(maxSize), RULES.agree(mapOf(columns.born, (i) => ids[i]))];
      expectClusters(found, ids.toSorted(byId), edges, rules);
    });
    await fc.assert(property, runs(4, threads));
  });

  test('direct matches follow a preference, or else the number of neighbours', async () => {
    const scores = maybe(column(fc.integer({ min: -3, max: 12 })));
    const property = fc.asyncProperty(scoredRows, spellings, scores, async (plain, spell, scores) => {
      const edges = spelled(plain, spell).map(([a, b]) => [a, b]);
      const prefer = scores && mapOf(scores, spell);
      const found = await findClusters(await graphFromEdges(edges), { threads, direct: true, prefer });
      const leaders = directOf(edges, prefer && ((id) => prefer.get(id) ?? -100));
      expect(namesIn(found)).toEqual(leaders);
      expect([...found.refused].map(({ source, target }) => [source, target, 0])).toEqual(
        inOrder(edges).filter(([a, b]) => leaders.get(a) !== leaders.get(b)),
      );
    });
    await fc.assert(property, runs(4, threads));
  });

  test('the quality is that of comparing all pairs, and the best threshold that of trying each', async () => {
    const maxSize = maybe(fc.integer({ min: 2, max: 6 }));
    const given = fc.record({ known: column(fc.nat(8)), maxSize, distances: fc.boolean(), isFile: fc.boolean() });
    const property = fc.asyncProperty(
      scoredRows,
      spellings,
      given,
      async (plain, spell, { known, isFile, ...more }) => {
        const [rows, sign] = [spelled(plain, spell), more.distances ? -1 : 1];
        const truth = mapOf(known.with(plain[0][0], 0), spell);
        const found = await findClusters(save('g.tsv', tsvOf(rows)), {
          ...{ ...run, ...more, linkage: 'single', weight: 3 },
          truth: isFile ? save('truth.tsv', tsvOf([['id', 'entity'], ...truth])) : truth,
        });
        const edges = inOrder(rows.map(([a, b, value]) => [a, b, sign * value]));
        const qualityFrom = (least) => {
          const rules = more.maxSize ? [RULES.maxSize(more.maxSize)] : [];
          const { clusters } = clustersOf(
            idsIn(rows),
            edges.filter((edge) => edge[2] >= least),
            rules,
          );
          return qualityOf(truth, (a, b) => clusters.get(a)?.includes(b));
        };
        for (const [name, value] of Object.entries(qualityFrom(-Infinity)))
          expect(found.quality[name]).toBeCloseTo(value, 12);
        const limits = [...new Set(rows.map((row) => sign * row[2]))].sort((a, b) => b - a);
        const [best] = limits.map((limit) => ({ limit, ...qualityFrom(limit) })).sort((a, b) => b.f1 - a.f1);
        expect(found.best).toMatchObject({ precision: best.precision, recall: best.recall, f1: best.f1 });
        expect(qualityFrom(sign * found.best.threshold)).toEqual(qualityFrom(best.limit));
      },
    );
    await fc.assert(property, runs(4, threads));
  });
});

test('a giant whose edges fill many buckets is taken apart in order', async () => {
  const [nodes, maxSize] = [20_000, 6];
  // A third of the weights are equal, a third are few, and a third differ in their last bits.
  const weightOf = (i) => [0.5, (i % 17) - 8, 1 + ((i * 7919) % 100_003) * 2 ** -52][i % 3];
  const rows = range(90_000).map((i) => [(i * i) % (nodes + 11), Math.floor(i * 6180.339) % nodes, weightOf(i)]);
  const { clusters, refused } = clustersOf(idsIn(rows), inOrder(rows), [RULES.maxSize(maxSize)]);
  const graph = await readGraph(save('giant.tsv', tsvOf(rows)), { weighted: true, chunkBytes: 200_000 });
  for (const threads of [1, 3]) {
    const found = await findClusters(graph, { threads, maxSize });
    expect([...namesIn(found)].join()).toBe([...clusters].map(([id, [first]]) => [id, first]).join());
    expect(Array.from(found.refused, Object.values).join()).toBe(refused.map(({ edge }) => edge).join());
  }
});

test.each([
  ['numbers', ['9', '10', undefined, '1e1'], 2],
  ['text, if many are no numbers', ['9', 'b', 'c', undefined], 3],
  ['dates with the month first', ['12/31/2019', '1/2/2020', '11/30/2019', undefined], 2],
  ['dates with the day first', ['31/12/2019', '2/1/2020', '1/2/2020', undefined], 3],
  ['times in several zones', ['2020-01-01T12:00+05:00', '2020-01-01 08:00Z', '2020-01-01', undefined], 2],
  ['text by its bytes', ['z', 'é', 'Z', '😀'], 4],
  ['negative numbers, above a missing one', [undefined, '-5', '-Infinity', undefined], 2],
  ['the least number, above a missing one', [undefined, undefined, '-Infinity', undefined], 3],
  ['integers that a double cannot tell apart', ['1700000000000000001', '1700000000000000002', '5', undefined], 2],
])('a preference compares %s', async (_, values, name) => {
  const nodes = saveTable(
    'records',
    'csv',
    ['id', 'value'],
    values.map((value, i) => [i + 1, value]),
  );
  const found = await findClusters(save('chain.tsv', '1 2\n2 3\n3 4\n'), { nodes, prefer: 'value' });
  expect([...found].map(({ id, size }) => [id, size])).toEqual([[name, 4]]);
});

test('floats of Parquet and Arrow are preferred as their text would be, also beside a table of text', () => {
  const floats = fc.oneof(fc.constantFrom(null, NaN, 0, -0, 7, Infinity, -Infinity, 2 ** 60 + 1024), fc.double());
  const rowsOf = (values) => fc.array(fc.tuple(fc.nat(11), values), { minLength: 1 });
  const texts = fc.oneof(
    rowsOf(fc.integer({ min: -9, max: 9 })),
    rowsOf(fc.constantFrom('7.5', '1152921504606848001')),
  );
  const flags = fc.record({ prefer: fc.constantFrom('value', 'min:value'), threads: fc.constantFrom(1, 3) });
  const pairs = save('pairs.tsv', tsvOf(range(12).map((id) => [id, id % 3])));
  const formats = fc.constantFrom('parquet', 'arrow');
  const property = fc.asyncProperty(rowsOf(floats), texts, formats, flags, async (rows, more, format, options) => {
    const table = (name, kind, own) => save(`${name}.${kind}`, FORMATS[kind](['id', 'value'], own));
    const stored = table('floats', format, [[0, 0.5], ...rows]);
    const spelled = table('floats', 'csv', [[0, 0.5], ...rows.map(([id, value]) => [id, value ?? ''])]);
    for (const others of [[], [table('texts', 'csv', more)]]) {
      const labels = async (nodes) => (await findClusters(pairs, { ...options, nodes: [nodes, ...others] })).labels;
      expect(await labels(stored)).toEqual(await labels(spelled));
    }
  });
  return fc.assert(property, runs(30));
});

test('a word beside the floats of another table has no order', async () => {
  const tables = {
    parquet: [[1, 0.5]],
    csv: [
      [2, 'high'],
      [3, 'low'],
    ],
  };
  const nodes = Object.entries(tables).map(([kind, rows]) => save(`t.${kind}`, FORMATS[kind](['id', 'value'], rows)));
  const found = findClusters(save('chain.tsv', '1 2\n2 3\n'), { nodes, prefer: 'value' });
  await expect(found).rejects.toThrow(/has no order, because some .*"high"/);
});

test('fractions and dates of Parquet are the values that a text file spells', () => {
  const days = fc.integer({ min: -400_000, max: 3_000_000 });
  const fractions = fc.double({ noNaN: true, min: -1e15, max: 1e15 });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(days, fractions), { minLength: 2, size: 'medium' }),
    async (rows) => {
      const [ids, chain] = [range(rows.length), save('chain.tsv', tsvOf(range(rows.length).map((i) => [0, i])))];
      const schema = [
        { name: 'root', num_children: 3 },
        { name: 'id', type: 'INT32', repetition_type: 'REQUIRED' },
        { name: 'day', type: 'INT32', converted_type: 'DATE', repetition_type: 'REQUIRED' },
        { name: 'share', type: 'DOUBLE', repetition_type: 'REQUIRED' },
      ];
      const dates = rows.map(([day]) => new Date(day * 86_400_000));
      const columnData = [ids, dates, rows.map((row) => row[1])].map((data, i) => ({ name: schema[i + 1].name, data }));
      const stored = save('records.parquet', Buffer.from(parquetWriteBuffer({ schema, columnData })));
      const spelled = saveTable(
        'records',
        'csv',
        ['id', 'day'],
        ids.map((id) => [id, dates[id].toJSON().split('T')[0]]),
      );
      // A record with two values would be an error.
      await findClusters(chain, { nodes: [stored, spelled], agree: 'day' });
      const found = await findClusters(chain, { nodes: stored, prefer: 'share' });
      expect(found.clusterOf(0)).toBe(ids.toSorted((a, b) => rows[b][1] - rows[a][1])[0]);
    },
  );
  return fc.assert(property, runs(20));
});
