import { beforeAll, expect, test } from 'vitest';
import { output, save, summary } from '../support/files.js';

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
