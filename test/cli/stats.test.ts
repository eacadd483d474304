import { beforeAll, expect, test } from 'vitest';
import { output, save, summary } from '../support/files.js';

beforeAll(() => save('g.txt', '1 2\n2 1\n2 3\n2 4\n9 9\n'));

test('counts edges, loops, degrees and sizes', () => {
  expect(summary('stats g.txt --threads 3')).toMatchObject({
    ...{ nodes: 5, edges: 5, components: 2, largest: 4, selfLoops: 1, distinctEdges: 3 },
    degrees: [
      { degree: 0, count: 1 },
      { degree: 1, count: 3 },
      { degree: 3, count: 1 },
    ],
    componentSizes: [
      { size: 1, count: 1 },
      { size: 4, count: 1 },
    ],
  });
});

test('names the five busiest ids, and of equal ones the smallest', () => {
  const input = '7 1\n7 2\n7 3\n3 4\n9007199254740993 5\n9007199254740993 6\n';
  expect(summary('stats -', { input }).busiest).toEqual(
    [
      [7, 3],
      [3, 2],
      ['9007199254740993', 2],
      [1, 1],
      [2, 1],
    ].map(([id, degree]) => ({ id, degree })),
  );
  expect(output('stats g.txt')).toMatch(/busiest ids +degree\n2 +3\n1 +1\n/);
});

test('draws histograms in doubling bins', () => {
  expect(output('stats g.txt')).toMatch(/distinct edges +3\n[\s\S]* 1 +3 +█{36}\n +2–3 +1 +█{12}\n[\s\S]* 4–7 +1 /);
});

test('an empty graph has only zeros', () => {
  expect(output('stats -', { input: '' })).toMatch(/^([a-z -]+ 0\n){7}$/);
});

test.each(['stats', 'bench --threads 1 --algorithms ccf --repeats 1 --warmups 0 --whole-job'])(
  'ccf %s does not take its own report in an input folder for edges',
  (command) => {
    save('own/edges.txt', '1 2\n2 3\n');
    save('own/page.html', '<!doctype html>\n<html lang="en">\n');
    expect(summary(`${command} own --report own/page.html`)).toMatchObject({ nodes: 3, edges: 2 });
  },
);
