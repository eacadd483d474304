import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { sameLabelsCheck } from '../../src/bench/labels.js';
import { wasBusy } from '../../src/bench/load.js';
import { timingOf } from '../../src/bench/timing.js';
import { wrapped } from '../../src/cli/terminal.js';
import { load, output, pathOf, save, start, summary } from '../support/files.js';
import { parquetRows } from '../support/tables.js';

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

test('with no file, each algorithm gets graphs that suit it within the budget, and is compared on one that all share', () => {
  const flags = '--threads 1,2 --algorithms ccf,ccf-offline --memory 184M --report own.html --repeats 1 --warmups 0';
  const runs = summary(`bench ${flags}`).runs.filter(({ threads }) => threads === 1);
  const [dense, sparse, small, published] = runs;
  expect(runs.map(({ algorithm, outOfBudget }) => outOfBudget ?? algorithm)).toEqual([
    'ccf',
    'ccf',
    'ccf',
    'ccf-offline',
  ]);
  expect([dense, sparse].map(({ edges, nodes }) => Math.round(edges / nodes))).toEqual([94, 6]);
  expect([small.edges, sparse.edges > 5 * small.edges]).toEqual([published.edges, true]);
  expect(load('own.html')).toMatch(
    new RegExp(
      `ccf, 94 edges a node.*ccf, 6 edges a node.*Time by algorithm.*with the same ${small.edges.toLocaleString('en')} edges`,
      's',
    ),
  );
});

test.each([
  [[200, 204, 196], { medianMs: 200, minMs: 196, maxMs: 204, spread: 0.02, tooShort: false, tooNoisy: false }],
  [[20, 20, 20], { tooShort: true, tooNoisy: false }],
  [[200, 150, 260, 300], { medianMs: 230, tooShort: false, tooNoisy: true }],
  [[200], { tooNoisy: true }],
])('the times %j are judged', (samples, expected) => {
  expect(timingOf(samples)).toMatchObject(expected);
});

test.each([
  ['nothing else runs', 2, 0, false],
  ['other work takes a core that one thread leaves', 1, 1000, false],
  ['it takes one that two threads want', 2, 1000, true],
  ['it takes from the one thread too', 1, 1700, true],
])('a second on two cores, where %s', (_, threads, others, expected) => {
  const before = { cores: 2, wall: 5, all: 70, own: 20 };
  expect(wasBusy(before, { cores: 2, wall: 1005, all: 370 + others, own: 320 }, threads)).toBe(expected);
});

test('the table may be Markdown, and each run says whether the machine was busy', () => {
  save('small.tsv', '1 2\n2 3\n3 4\n');
  const { runs } = summary(`bench small.tsv --algorithms ccf --threads 1 ${QUICK} -o table.md`);
  expect(runs).toMatchObject([{ busy: expect.any(Boolean) }]);
  expect(load('table.md')).toMatch(/^\| algorithm \| edges .*\n\| --- \| --: .*\n\| ccf \| 3 \| 1 \|.*\|\n\n/);
});

test('the whole job has a row for each phase, with and without dedup', async () => {
  save('small.tsv', '1 2\n2 3\n3 4\n');
  const flags = `--algorithms ccf-online --no-dedup --threads 1,2 --whole-job ${QUICK}`;
  const table = output(`bench small.tsv ${flags} -o runs.parquet --report whole.html`);
  expect(table).toMatch(/^ccf-online\/no-dedup .*\n- read +[\d.]+ ms[!?#] [\s\S]*^(! Too short|Times with #)/m);
  const rows = await parquetRows(pathOf('runs.parquet'));
  expect(rows.map(({ dedup, threads, phase }) => `${dedup} ${threads} ${phase}`)).toEqual(
    [true, false].flatMap((dedup) =>
      [1, 2].flatMap((threads) =>
        ['total', 'read', 'index', 'components', 'write'].map((phase) => `${dedup} ${threads} ${phase}`),
      ),
    ),
  );
  expect(rows[6].speedUp).toBeCloseTo(rows[1].medianMs / rows[6].medianMs);
  expect(load('whole.html')).toContain('Speed-up by phase: ccf-online/no-dedup');
});

test('an interrupt keeps the rows that have finished', async () => {
  const run = start(
    'bench chain.tsv --threads 1 --algorithms ccf,ccf-offline --repeats 20 --json -o kept.csv --report kept.html',
  );
  let json = '';
  run.child.stdout.on('data', (text) => {
    json += text;
  });
  while (!/^ccf /m.test(run.stderr)) await once(run.child.stderr, 'data');
  run.child.kill('SIGINT');
  expect(await run.ended).toBe(130);
  expect(JSON.parse(json)).toMatchObject({ interrupted: true, runs: [{ algorithm: 'ccf' }] });
  expect(load('kept.csv')).toMatch(/^algorithm,.*\nccf,true,1,8001,8000,.*\n$/);
  expect(load('kept.html')).toContain('was interrupted');
});

test('a long line breaks between words, and never between a number and its unit', () => {
  const word = fc.constantFrom('read', '1,234,567 edges', '12.5 ms,', '(0.9 s)', '--memory 8G', '"a"');
  const property = fc.property(fc.array(word, { minLength: 1, maxLength: 40 }), (words) => {
    const lines = wrapped(words.join(' '), 30).split('\n');
    expect(lines.map((line) => line.trim()).join(' ')).toBe(words.join(' '));
    for (const line of lines) expect(line).toMatch(/^.{1,30}$(?<!\d|--memory)/);
  });
  fc.assert(property);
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
  ['bench', `--threads 1,2 --fractions 0.5,1 ${QUICK}`, 4],
])('the page of %s is self-contained, and names stay text in it', (command, flags, plots) => {
  for (const content of ['from,to\n<script>x</script>,b\nb,c\n', '']) {
    save('<img src=x>.csv', content);
    output([command, '<img src=x>.csv', '--report', 'page.html', ...flags.split(' ')]);
    const page = load('page.html');
    expect(page.match(/<svg /g).length).toBeGreaterThanOrEqual(plots);
    expect(page).toContain('&#60;img src=x&#62;.csv');
    expect(page.replace(/base64,[^"]*/g, '')).not.toMatch(/<(img|script|link)|href="(?!data:)|NaN|Infinity|undefined/);
  }
});
