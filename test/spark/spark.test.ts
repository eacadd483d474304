// ccf spark on real Spark, bound to loopback. Needs spark-submit on the PATH, and Java.
import { execFile, execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test, vi } from 'vitest';
import { folder, load, output, pathOf, save, start } from '../support/files.js';

const env = { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: '127.0.0.1' };
/** Jobs this small are over before the JVM's second compiler would pay. */
const QUICK = ['--driver-java-options', '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC', '--conf', 'spark.ui.enabled=false'];
const IN_ROUNDS = ['--partitions', '8', '--finish-below', '100'];

const submit = (args, sparkArgs = ['--master', 'local[2]']) =>
  start(['spark', ...args, '--', ...QUICK, ...sparkArgs], { env });

const sortedLines = (text) => text.split('\n').sort();

function expectLabelsOf(input, result) {
  const parts = readdirSync(pathOf(result)).filter((name) => name.startsWith('part-'));
  expect(sortedLines(parts.map((name) => load(`${result}/${name}`)).join(''))).toEqual(
    sortedLines(output(['components', input])),
  );
}

/** Rows of a shape, moved to ids of their own. A job takes long to start, so one graph holds several shapes. */
const moved = (args, by) => output(`generate ${args}`).replace(/\d+/g, (id) => Number(id) + by);

test.concurrent('a web graph, a shuffled chain and a star get the labels of one machine, in distributed rounds', async () => {
  const rows = [moved('web 4000', 0), moved('chain 4000 --shuffle', -9000), moved('star 4000', 1e12)]
    .join('')
    .trimEnd()
    .split('\n');
  // The name would break a shell.
  const input = save(
    'a b; $(x).tsv',
    `# shapes\n${rows.map((_, i) => rows[(i * 7919) % rows.length]).join('\n')}\n${rows.slice(0, 9).join('\n')}`,
  );
  const run = submit([input, 'shapes out', ...IN_ROUNDS]);
  expect(await run.ended, run.stderr).toBe(0);
  expect(run.stderr).toMatch(/round +1 on 8 partitions[\s\S]*round +2 on/);
  expectLabelsOf(input, 'shapes out');
});

test.concurrent('text ids do too, though only the last file shows that they are text', async () => {
  const asCsv = (args) => output(`generate ${args}`).replaceAll('\t', ',');
  save('text/part-0.csv', `source,target\n${asCsv('web 1500 --shuffle')}`);
  save(
    'text/part-1.csv',
    `source,target\n${'2.0,3.0\n'.repeat(99)}${asCsv('web 1500 --ids text')}"Lee, A.","say ""hi"""\n#go, 李 \n"NULL",NA\n`,
  );
  const run = submit(['text', 'text-out', ...IN_ROUNDS]);
  expect(await run.ended, run.stderr).toBe(0);
  expect(run.stderr).toMatch(/makes all ids text[\s\S]*round +1 on 8 partitions/);
  expectLabelsOf('text', 'text-out');
});

test('on separate executors, with one killed while its engine runs, Parquet of 64-bit ids gets the same labels', async () => {
  output('generate web 3000 --ids wide -o wide.tsv');
  output('components wide.tsv --edges -o wide.parquet');
  // The first engine to start names its executor and waits. It runs only if Spark has unpacked it beside that.
  const script = `#!/bin/sh\nif mkdir "${folder}/first" 2>/dev/null; then echo $PPID > "${folder}/executor"; cat >/dev/null; sleep 5; fi\nexec "${process.execPath}" "$@"\n`;
  chmodSync(save('node.sh', script), 0o755);
  save('wide-out/part-00000', 'earlier');
  const cluster = ['--master', 'local-cluster[2,1,1024]', '--conf', `spark.executor.extraJavaOptions=${QUICK[1]}`];
  const run = submit(
    [
      'wide.parquet',
      'wide-out',
      '--overwrite',
      '--output-format',
      'parquet',
      '--node',
      pathOf('node.sh'),
      '--partitions',
      '8',
      '--finish-below',
      '2000',
    ],
    cluster,
  );
  await vi.waitUntil(() => run.child.exitCode !== null || (existsSync(pathOf('executor')) && load('executor')), {
    timeout: 300_000,
  });
  const executor = load('executor').trim();
  expect(execFileSync('ps', ['-ww', '-o', 'args=', '-p', executor], { encoding: 'utf8' })).toContain(
    'CoarseGrainedExecutorBackend',
  );
  process.kill(Number(executor), 'SIGKILL');
  expect(await run.ended, run.stderr).toBe(0);
  expect(readdirSync(folder).filter((name) => name.includes('.tmp-'))).toEqual([]);
  expect(run.stderr).toMatch(/round +1 on 8 partitions/);
  const expected = output('components wide.tsv');
  expect(
    output('components wide-out --edges')
      .replace(/\t\d+$/gm, '')
      .split('\n')
      .sort(),
  ).toEqual(sortedLines(expected));
});

test.concurrent('a failed engine fails the job, which writes nothing', async () => {
  const run = submit([save('two.txt', '1 2\n'), 'failed', '--node', '/bin/false']);
  expect([await run.ended, run.stderr]).toEqual([1, expect.stringContaining('An engine process failed')]);
  expect(run.stderr).not.toMatch(/Traceback|^\s+at /m);
  expect(readdirSync(folder).filter((name) => name.startsWith('failed'))).toEqual([]);
});

const REFUSED = [
  ['from,to\n1,2\n3,NULL\n', {}, /the row '3,NULL' has a missing value.*--skip-invalid/],
  ['1,2\n3,NA\n', {}, /the row '3,NA' has a missing value/],
  ['from,to\n"a\nb",c\n', { read: { skipInvalid: true } }, /line break inside quotes/],
  [Buffer.from(`${'1 2\n'.repeat(20_000)}3 \xe9\n`, 'latin1'), {}, /not UTF-8/],
  ['%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n', {}, /reads only Parquet and delimited/],
  ['', { input: 'mixed' }, /all files need one layout/],
  ['', { input: 'table' }, /is a Delta table/],
  ['1 2\n', { output: 'earlier' }, /exists.*--overwrite/],
  ['1 2\n', { output: 'papers', overwrite: true }, /more than part files/],
];
const READ = [
  '',
  'Title\r\n"";"to";"from"\r\n0;"1";2.0\r\n;;\r\n1; 1e+05 ;2\r\n',
  '  a   "b c"  1\n% note\n"b c"  d\t2\nd e 3\n',
];

test.concurrent('reads files as one machine does, or refuses them', async () => {
  save('table/_delta_log/00000000000000000000.json', '');
  save('mixed/a.csv', 'from,to\n1,2\n');
  save('mixed/b.csv', 'id,from,to\n7,2,3\n');
  const kept = [save('earlier/part-00000', 'kept'), save('papers/thesis.tex', 'kept')];
  const installed = { node: process.execPath, root: process.cwd() };
  const usual = {
    outputFormat: 'tsv',
    overwrite: false,
    finishBelow: 100,
    memory: '1G',
    quiet: true,
    read: {},
    alias: '',
    installed,
  };
  const jobs = [...REFUSED, ...READ.map((content) => [content])].map(([content, settings], i) =>
    JSON.stringify({ ...usual, input: save(`in-${i}.txt`, content), output: `out-${i}`, ...settings }),
  );
  const args = [...QUICK, '--master', 'local[2]', resolve('test/spark/many_jobs.py'), ...jobs];
  const { stdout } = await promisify(execFile)('spark-submit', args, {
    cwd: folder,
    env: { ...env, PYTHONPATH: resolve('spark') },
  });

  // Python's warnings arrive on the same stream.
  expect(stdout.match(/(?<=^outcome: ).*/gm)).toEqual([
    ...REFUSED.map((row) => expect.stringMatching(row[2])),
    ...READ.map(() => 'done'),
  ]);
  for (let i = REFUSED.length; i < jobs.length; i++) expectLabelsOf(`in-${i}.txt`, `out-${i}`);
  expect(kept.map((path) => readFileSync(path, 'utf8'))).toEqual(['kept', 'kept']);
});
