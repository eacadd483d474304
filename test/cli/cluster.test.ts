import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { beforeAll, expect, test } from 'vitest';
import { findClusters, graphFromEdges, readGraph } from '../../src/index.js';
import { ccf, failure, load, output, pathOf, save, summary } from '../support/files.js';
import { parquetRows } from '../support/tables.js';

beforeAll(() => {
  save('pairs.csv', 'id_l,id_r,score\n1,2,0.9\n2,3,0.5\n3,4,0.95\n1,2,0.7\n4,5,0.6\n');
  save('people.csv', 'id,born,entity\n1,1980,a\n2,,a\n3,1990,b\n4,1990,b\n5,1990,c\n6,,d\n');
  save('truth.csv', 'id,entity\n1,a\n2,a\n3,b\n4,b\n5,c\n');
});

test('the summary says which rule has cut what, and how good the result is', () => {
  const flags = '--weight score --nodes people.csv --agree born --max-size 3 --truth truth.csv';
  const { stdout, stderr } = ccf(`cluster pairs.csv ${flags} --refused cut.csv --report page.html`);
  expect([stdout, load('cut.csv')]).toEqual([
    '1\t1\n2\t1\n3\t3\n4\t3\n5\t3\n6\t6\n',
    'source,target,weight\n2,3,0.5\n',
  ]);
  expect(stderr).toMatch(
    /refused 1 edge: 1 by --max-size, 0 by --agree born\n.*precision 0.500, recall 1.000, F1 0.667\n.*\n.*F1 1.000 at --min-weight 0.9\n/,
  );
  expect(stderr).not.toMatch(/notice/);
  expect(load('page.html')).toMatch(/Quality by threshold[\s\S]*<svg[\s\S]*best F1/);
  expect(summary(`cluster pairs.csv ${flags}`)).toMatchObject({
    ...{ clusters: 3, refused: 1, quality: { precision: 0.5, recall: 1 }, best: { threshold: 0.9, f1: 1 } },
    refusedBy: [
      { rule: '--max-size', edges: 1 },
      { rule: '--agree born', edges: 0 },
    ],
  });
});

test('--edges and --summary have only the edges within the clusters', () => {
  expect(output('cluster pairs.csv --weight score --max-size 2 --edges')).toBe(
    '1\t2\t1\t0.9\n3\t4\t3\t0.95\n1\t2\t1\t0.7\n',
  );
  expect(output('cluster pairs.csv --weight score --max-size 2 --summary')).toBe(
    '1\t2\t1\t1\n3\t2\t1\t1\n5\t1\t0\t0\n',
  );
});

test('a night replaces its labels, and a table with the clusters can be the next earlier result', () => {
  save('night.csv', 'node,cluster\n2,old\n3,old\n4,old\n9,gone\n');
  const flags = 'cluster pairs.csv --min-weight 0.8 --nodes people.csv --only-nodes';
  expect(summary(`${flags} --previous night.csv --changes changes.csv -o night.csv`)).toMatchObject({
    ...{ changes: { kept: 2, added: 3, removed: 1, merged: 0, split: 1 }, unlistedEdges: 0, notices: [] },
  });
  expect(load('changes.csv')).toBe(
    'from,to,records,change\ngone,,1,removed\nold,1,1,split\n,1,1,added\n,5,1,added\n,6,1,added\n',
  );
  output(`${flags} --previous night.csv --annotate person -o linked.csv`);
  expect(output(`${flags} --previous linked.csv --annotate person`)).toBe(load('linked.csv'));
  expect(load('linked.csv')).toMatch(/^id,born,entity,person\n1,1980,a,1\n2,,a,1\n3,1990,b,old\n/);
});

test.skipIf(!existsSync('/dev/full'))('the files of a run appear together or not at all', () => {
  mkdirSync(pathOf('run'));
  const flags = 'cluster pairs.csv --weight score --max-size 2 --previous truth.csv --report run/page.html';
  expect(failure(`${flags} --changes run/changes.csv --refused run/cut.csv -o /dev/full`)).toMatch(/cannot be written/);
  expect(failure(`${flags} --refused /dev/full -o run/labels.csv`)).toMatch(/cannot be written/);
  expect(readdirSync(pathOf('run'))).toEqual([]);
});

test.each([
  ['--annotate x --nodes people.csv --nodes truth.csv', /Give -o the name of a folder/],
  ['--annotate x --nodes -', /stdin is a pipe/],
  ['--truth truth.csv -o truth.csv', /would replace an input with another kind/],
  ['--nodes people.csv -o people.csv', /would replace an input with another kind/],
  ['--changes c.csv', /--previous, which is missing/],
  ['--previous truth.csv --changes truth.csv', /truth.csv would replace an input/],
])('%s is wrong usage', (flags, message) => {
  expect(failure(`cluster pairs.csv ${flags}`, 2, { input: 'id\n1\n' })).toMatch(message);
});

const clustered = (options) => findClusters(pathOf('pairs.csv'), options);

test.each([
  [() => ({ onePerSource: true }), 'usage', /--one-per-source needs sources/],
  [() => ({ bipartite: true, oneFrom: 'crm' }), 'input', /"crm" is no source.*"id_l", "id_r"/],
  [() => ({ agree: 'born' }), 'usage', /--agree needs the records/],
  [() => ({ annotate: 'x' }), 'usage', /--annotate needs the records/],
  [() => ({ onlyNodes: true }), 'usage', /--nodes lists, which is missing/],
  [() => ({ nodes: pathOf('people.csv'), agree: 'died' }), 'input', /no column "died" for --agree/],
  [() => ({ nodes: save('n.csv', 'id,born\n1,1\n1,2\n'), agree: 'born' }), 'input', /"1" has both "1" and "2"/],
  [() => ({ direct: true, maxSize: 2 }), 'usage', /no other rule/],
  [() => ({ direct: true, previous: new Map() }), 'usage', /--previous does not go with --direct, because/],
  [() => ({ prefer: new Map(), previous: new Map() }), 'usage', /--previous does not go with --prefer, because/],
  [() => ({ nodes: save('n.csv', 'id\n'), onlyNodes: true }), 'input', /would delete all/],
  [() => ({ previous: new Map([[1, 1.5]]) }), 'usage', /Map of previous/],
  [() => ({ maxSize: 0 }), 'usage', /--max-size/],
  [() => ({ max_size: 3 }), 'usage', /is spelled maxSize/],
  [() => ({ truth: save('t.csv', 'id,cluster\nann,1\n') }), 'input', /to no id of the graph.*"ann".*"1"/],
  [() => ({ truth: save('t.csv', 'id,cluster\n1,7\n1,7\n') }), 'input', /has the id "1" twice/],
  [() => ({ truth: save('t.csv', 'id\n1\n') }), 'input', /needs an id and a cluster/],
  [() => ({ previous: save('t.csv', 'id,cluster\n1,7\n1,8\n') }), 'input', /"1" twice, in different clusters/],
  [() => ({ previous: pathOf('absent.csv') }), 'input', /absent.csv: cannot be read/],
  [() => ({ source: 3, nodes: save('n.csv', 'age,id\n2,1\n') }), 'input', /--node-column id, or --node-column age/],
  [() => ({ truth: pathOf('people.csv') }), 'input', /"born", "entity". Name one with --cluster-column/],
  [() => ({ previous: save('t.csv', 'id,cluster\nann,1\n') }), 'input', /none of its records is in the graph/],
  [() => ({ truth: save('t.csv', 'id,cluster\n1,1\n2,2\n3,3\n') }), 'input', /every record in a cluster of its own/],
  [() => ({ never: save('apart.csv', '') }), 'input', /--never|apart.csv/],
  [() => ({ nodes: save('n.csv', 'id,v\n1,9\n2,10\n3,11\n4,soon\n'), prefer: 'v' }), 'input', /"soon" is not/],
  [() => ({ nodes: save('n.csv', 'id,v\n1,1/2/2020\n2,2/1/2020\n'), prefer: 'v' }), 'input', /2024-05-31/],
])('bad input %#: the error names the cause', async (options, code, message) => {
  await expect(clustered(options())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});

test.each([
  [() => ({ weight: 'score', never: save('apart.csv', '1,3\n1,77\n') }), /1 id of --never is not in the graph: "77"/],
  [() => ({ truth: save('t.csv', 'id,cluster\n1,7\n2,\n') }), /left out 1 row without/],
])('doubtful input %#: a notice says so', async (options, message) => {
  expect((await clustered(options())).notices).toContainEqual(expect.stringMatching(message));
});

test('options of reading are refused beside a graph, and weights that it has not kept get a notice', async () => {
  await expect(findClusters(await graphFromEdges([[1, 2]]), { minWeight: 1 })).rejects.toThrow(
    /minWeight would change the answer/,
  );
  const graph = await readGraph(pathOf('pairs.csv'), { minWeight: 0.6 });
  expect((await findClusters(graph, { maxSize: 2 })).notices).toEqual([expect.stringMatching(/weighted: true/)]);
});

test.each(['tsv', 'csv', 'jsonl', 'parquet'])(
  'clusters and changes that were stored as %s still open whole',
  async (format) => {
    const stored = (name, extension = format) => `${process.cwd()}/test/stored/${name}.${extension}`;
    const edges = save('stored.csv', 'from,to\n5,6\n1,5\n7,7\n');
    const { changes } = await findClusters(edges, { previous: stored('clusters') });
    expect(changes.totals).toEqual({ kept: 4, added: 0, removed: 0, merged: 0, moved: 0, split: 0 });
    expect(output(['components', '-', '--labels', stored('clusters')], { input: '' })).toBe('1\t1\n5\t1\n6\t1\n7\t7\n');

    save('earlier.csv', 'node,cluster\n5,"C,1"\n6,"C,1"\n7,"C,1"\n1,2\n8,2\n');
    output(`cluster stored.csv --previous earlier.csv --changes changes.${format} -o clusters.${format}`);
    const contentOf = (path) => (format === 'parquet' ? parquetRows(path) : readFileSync(path, 'utf8'));
    // That release named a part that split off by one of its records.
    const textOf = async (path) =>
      inspect(await contentOf(path), { breakLength: Infinity }).replaceAll(/c\d{15}/g, '7');
    for (const name of ['clusters', 'changes'])
      expect(await textOf(pathOf(`${name}.${format}`))).toEqual(await textOf(stored(name)));
  },
);

const namesIn = (found) => Array.from(found.labels, (_, node) => found.clusterOf(found.graph.idOf(node)));

test.each([
  ['unknown among names', 'id,v\n1,a\n2,Unknown\n3,a\n4,none\n5,NONE\n', { agree: 'v' }, [1, 1, 1, 1, 1]],
  ['NA among numbers', 'id,v\n1,9\n2,10\n3,NA\n4,#N/A\n5,\n', { prefer: 'v' }, [2, 2, 2, 2, 2]],
  [
    'NA among dates',
    'id,v\n1,2020-01-01\n2,NA\n2,2020-01-01\n3,NA\n4,2020-01-01\n5,NA\n',
    { agree: 'v' },
    [1, 1, 1, 1, 1],
  ],
])('%s is a missing value', async (_, table, options, names) => {
  const found = await clustered({ linkage: 'single', nodes: save('n.csv', table), previous: null, ...options });
  expect([namesIn(found), found.notices]).toEqual([names, []]);
});

test.each([
  ['integers spelled as floats beside names that are text', 'id,cluster\n1.0,A\n2e+00,A\n'],
  ["Splink's clusters", 'cluster_id,id,name\nA,1,x\nA,2,y\n'],
  ['a header whose first name ends in id', 'rec_id,entity\n1,A\n2,A\n'],
])('an earlier result may have %s', async (_, table) => {
  const { changes, notices } = await clustered({ previous: save('t.csv', table) });
  expect([changes.totals.kept, changes.totals.removed, notices]).toEqual([2, 0, []]);
});

test.each([
  ['l,r\n1,1\n', { bipartite: true }],
  ['set_l,id_l,set_r,id_r\na,1,b,1\n', { source: 'set_l,id_l', target: 'set_r,id_r' }],
])('the pairs of --never may be laid out as the edges %j are', async (table, options) => {
  const path = save('both.csv', table);
  const { count, notices } = await findClusters(path, { ...options, never: path });
  expect([count, notices]).toEqual([2, []]);
});

test('ids that are given whole have their sources', async () => {
  const found = await findClusters(save('g.csv', 'from,to\ncrm:1,erp:1\ncrm:2,erp:1\n'), { onePerSource: true });
  expect(namesIn(found)).toEqual(['crm:1', 'crm:2', 'crm:1']);
});

test.each([
  ['--summary', 2, /another kind of file/],
  ['--min-size 2', 2, /another kind of file/],
  ['--nodes failed.csv --only-nodes', 1, /none of its ids is in any edge/],
])('the earlier names are not lost to %s', (flags, code, message) => {
  save('failed.csv', 'id,born\nERROR: connection lost\n');
  save('kept.csv', 'node,cluster\n1,A\n2,A\n');
  expect(failure(`cluster pairs.csv --previous kept.csv -o kept.csv ${flags}`, code)).toMatch(message);
  expect(load('kept.csv')).toBe('node,cluster\n1,A\n2,A\n');
});

test.each([
  [
    'an earlier name that is a missing mark',
    'node,cluster\n1,0\n2,7\n',
    { missingMark: '0' },
    'previous',
    /left out 1 row/,
  ],
])('%s gets a notice', async (_, table, options, option, notice) => {
  const { notices } = await findClusters(pathOf('pairs.csv'), { ...options, [option]: save('table.csv', table) });
  expect(notices).toEqual([expect.stringMatching(notice)]);
});

test('pairs are read from the columns that are named like those of the edges', () => {
  save('xy.csv', 'w,x,y\n7,1,2\n7,2,3\n');
  save('apart.csv', 'row,x,y\n1,2,3\n');
  expect(output('cluster xy.csv --source x --target y --never apart.csv')).toBe('1\t1\n2\t1\n3\t3\n');
});

test('a list whose ids have bare commas gets no second column', () => {
  save('names.csv', 'name\nLee, Ann\nzed\n1\n');
  expect(failure('cluster pairs.csv --nodes names.csv --annotate c -o out.csv')).toMatch(/"Lee, Ann" has a comma/);
});
