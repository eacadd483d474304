import { availableParallelism } from 'node:os';
import { beforeAll, expect, test } from 'vitest';
import { sameLabelsCheck } from '../../src/bench/index.js';
import { load, output, save, summary } from '../support/files.js';

const QUICK = '--repeats 2 --warmups 0';
beforeAll(() => output('generate chain 8001 -o chain.tsv'));

test('times every setting, and goes on after one that is out of budget', () => {
  const { runs } = summary(
    `bench chain.tsv --threads 3,1 --fractions 0.01,1 --algorithms ccf-offline,ccf --memory 32M ${QUICK}`,
  );
  expect(
    runs.map(({ algorithm, edges, nodes, threads, outOfBudget }) => [
      algorithm,
      edges,
      nodes,
      threads,
      Boolean(outOfBudget),
    ]),
  ).toEqual(
    ['ccf-offline', 'ccf'].flatMap((name) =>
      [80, 8000].flatMap((edges) =>
        [1, 3].map((threads) => [name, edges, edges + 1, threads, name !== 'ccf' && edges > 80]),
      ),
    ),
  );
  const [one, three] = runs.slice(-2);
  expect(three.speedUp).toBeCloseTo(one.medianMs / three.medianMs);
  expect(three.efficiency).toBeCloseTo(three.speedUp / 3);
  expect(three.edgesPerSecond).toBeCloseTo(8e6 / three.medianMs);
  expect([one.aboveCores, three.aboveCores]).toEqual([false, availableParallelism() < 3]);
});

test('with no file, it generates a graph and prints a table', () => {
  expect(output(`bench --threads 1 --algorithms ccf ${QUICK}`)).toMatch(
    /median +spread +edges\/s +speed-up +efficiency\nccf +1,1\d\d,\d{3} +1 /,
  );
});

test('labels that differ end the comparison', () => {
  const check = sameLabelsCheck();
  check({ labels: Int32Array.of(0, 0), algorithm: 'ccf', threads: 1 });
  expect(() => check({ labels: Int32Array.of(0, 1), algorithm: 'union-find', threads: 2 })).toThrow(
    /union-find on 2 threads differ/,
  );
});

test.each([
  ['components', '--algorithm ccf-offline', 4],
  ['bench', `--threads 1,2 --fractions 0.5,1 ${QUICK}`, 3],
])('the page of %s is self-contained, and names stay text in it', (command, flags, plots) => {
  for (const content of ['from,to\n<script>x</script>,b\nb,c\n', '']) {
    save('<img src=x>.csv', content);
    output([command, '<img src=x>.csv', '--report', 'page.html', ...flags.split(' ')]);
    const page = load('page.html');
    expect(page.match(/<svg /g)).toHaveLength(plots);
    expect(page).toContain('&#60;img src=x&#62;.csv');
    expect(page.replace(/base64,[^"]*/g, '')).not.toMatch(/<(img|script|link)|href="(?!data:)|NaN|Infinity|undefined/);
  }
});
