import { readFileSync } from 'node:fs';
import { asyncBufferFromFile, parquetReadObjects } from 'hyparquet';
import { beforeAll, expect, test } from 'vitest';
import { ccf, failure, load, output, pathOf, save, summary } from '../support/files.js';

beforeAll(() => save('g.txt', 'from to\na b\na c\nb d\nc d\nc e\nd e\n'));

test('scores are written in full, and a large --top gives all candidates', () => {
  expect(output('links g.txt --metric jaccard --top 1000000000000')).toBe(
    'a\td\t0.6666666666666666\nb\tc\t0.6666666666666666\na\te\t0.3333333333333333\nb\te\t0.3333333333333333\n',
  );
  expect(summary('links g.txt --top 3')).toMatchObject({ nodes: 5, edges: 6, links: 3, metric: 'adamic-adar' });
});

test('--per-node names its columns', () => {
  expect(output('links g.txt --metric common-neighbors --per-node --top 1 --output-format csv')).toBe(
    'node,candidate,score\na,d,2\nb,c,2\nc,b,2\nd,a,2\ne,a,1\n',
  );
});

test('--pairs keeps its order and its unknown ids, whatever their kind', () => {
  save('n.txt', '1 2.0\n2 3\n');
  save('p.csv', 'node1,node2\n3,1.0\nx,1\n');
  expect(output('links n.txt --metric common-neighbors --pairs p.csv')).toBe('3\t1.0\t1\nx\t1\t0\n');
});

test('--skip-invalid and --no-comments hold for the pairs too', () => {
  save('q.txt', 'a d\nb\n#x a\n');
  expect(output('links g.txt --metric common-neighbors --pairs q.txt --skip-invalid --no-comments')).toBe(
    'a\td\t2\n"#x"\ta\t0\n',
  );
});

test('the output is the same at every thread count and row order', () => {
  const input = output('generate rmat 2000');
  const expected = output('links - --top 300 --threads 1', { input });
  expect(expected.split('\n')).toHaveLength(301);
  expect(output('links - --top 300 --threads 5', { input: output('generate rmat 2000 --shuffle') })).toBe(expected);
});

test('--for and --for-file give the rows of --per-node, by node, and tell of unknown ids', () => {
  save('ids.csv', 'id,name\ne,Eve\nx,Nobody\na,Ann\n');
  const { stdout, stderr } = ccf('links g.txt --metric common-neighbors --top 1 --for-file ids.csv --for b --for a');
  expect(stdout).toBe('a\td\t2\nb\tc\t2\ne\ta\t1\n');
  expect(stderr).toContain('1 id asked for is not in the graph: "x".');
  expect(summary('links g.txt --for x --for y')).toMatchObject({
    links: 0,
    notices: [expect.stringMatching(/^2 ids/)],
  });
});

test('--per-node writes more rows than the budget could hold', async () => {
  save('star.txt', output('generate star 701'));
  const flags = 'links star.txt --per-node --top 1000 --memory 16M --threads 2';
  expect(summary(`${flags} -o all.parquet`).links).toBe(700 * 699);
  const file = await asyncBufferFromFile(pathOf('all.parquet'));
  const [last] = await parquetReadObjects({ file, rowStart: 700 * 699 - 1 });
  expect(last).toEqual({ node: 700n, candidate: 699n, score: 1 / Math.log(700) });
});

test('--test gives a row for each metric, a summary and a report', async () => {
  save('later.txt', 'a d\nd a\na b\nb z\n');
  expect(output('links g.txt --test later.txt --output-format csv --report r.html').split('\n').slice(0, 3)).toEqual([
    'metric,hits,precision,recall,auc',
    `common-neighbors,1,0.5,0.5,${2.5 / 6}`,
    `jaccard,1,0.5,0.5,${2.5 / 6}`,
  ]);
  expect(load('r.html')).toMatch(/Precision by K[\s\S]*resource-allocation/);
  const facts = summary('links g.txt --test later.txt --metric jaccard --top 1 -o m.parquet');
  const row = { metric: 'jaccard', hits: 1, precision: 1, recall: 0.5, auc: 2.5 / 6 };
  expect(facts).toMatchObject({ testEdges: 2, top: 1, evaluation: [row], notices: [expect.stringContaining('"z"')] });
  expect(await parquetReadObjects({ file: await asyncBufferFromFile(pathOf('m.parquet')) })).toEqual([row]);
  expect(failure('links g.txt --test g.txt')).toMatch(/g.txt: No test edge can be used: .* in the graph already/);
});

test('many threads draw no warning from Node', () => {
  expect(ccf('links g.txt --threads 12').stderr).not.toContain('Warning');
});

test('links per node are the same Parquet file on any number of threads', () => {
  output('generate web 20000 -o web.tsv');
  const [one, two] = [1, 2].map((threads) => {
    output(`links web.tsv --per-node --threads ${threads} -o links.parquet`);
    return readFileSync(pathOf('links.parquet'));
  });
  expect(one.equals(two)).toBe(true);
});
