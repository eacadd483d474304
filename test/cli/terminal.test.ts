// What a terminal shows. A script that Node loads first makes both streams pass for one.
import { beforeAll, expect, test } from 'vitest';
import { ccf, output, pathOf, save } from '../support/files.js';
import { range, tsvOf } from '../support/graphs.js';

beforeAll(() =>
  save(
    'terminal.cjs',
    `for (const stream of [process.stdout, process.stderr]) Object.assign(stream, { isTTY: true, columns: 60 });
    // The progress bar is for runs that have taken a while.
    const now = performance.now.bind(performance);
    performance.now = () => now() + Number(process.env.ELAPSED_MS);`,
  ),
);

const onTerminal = (args, elapsed = -1e6) =>
  ccf(args, { env: { ...process.env, NODE_OPTIONS: `--require "${pathOf('terminal.cjs')}"`, ELAPSED_MS: elapsed } });

test('rows are aligned below a header', () => {
  save('g.csv', 'from,to\nann,bob\nbob,christine\n');
  expect(onTerminal('components g.csv').stdout).toBe(
    'node       component\nann        ann\nbob        ann\nchristine  ann\n',
  );
});

test('a long result is cut, and says so even under --quiet', () => {
  save('long.tsv', tsvOf(range(50).map((i) => [i, i + 1])));
  const { stdout, stderr } = onTerminal('components long.tsv -q');
  expect(stdout.match(/\n/g)).toHaveLength(21);
  expect(stderr).toMatch(/^These are the first 20 rows/);
});

test('ids cannot steer the terminal, and long lines break between words', () => {
  save('odd.csv', 'source,target\n\x1b[2Jann,bob\n');
  const { stdout, stderr } = onTerminal('components odd.csv');
  expect(stdout).toContain('\ufffd[2Jann');
  expect(stderr).toMatch(/^read {3}odd.csv: separated by commas.*\n {7}\S/);
  expect(Math.max(...stderr.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(60);
});

test('Parquet is not shown', () => {
  save('g.txt', '1 2\n');
  expect(onTerminal('components g.txt --output-format parquet')).toMatchObject({ status: 2, stdout: '' });
});

test('a long run shows a progress bar, which a short or quiet one does not', () => {
  output('generate web 20000 -o web.tsv');
  const bar = /reading +[█░]{16} \d+%/;
  expect(onTerminal('components web.tsv -o out.tsv', 1000).stderr).toMatch(bar);
  expect(onTerminal('components web.tsv -o out.tsv').stderr).not.toMatch(bar);
  expect(onTerminal('components web.tsv -o out.tsv -q', 1000).stderr).toBe('');
});
