// ccf spark on real Spark, bound to loopback. Needs spark-submit on the PATH, and Java.
import { execFile, execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { deflateSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test, vi } from 'vitest';
import { LISTED_VALUES } from '../../workers/read/shared-values.js';
import { QUOTED_IN_TSV } from '../../workers/write/styles.js';
import { folder, load, output, pathOf, save, start, summary } from '../support/files.js';
import { range } from '../support/graphs.js';
import { FORMATS } from '../support/tables.js';

const env = { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: '127.0.0.1' };
/** Jobs this small are over before the JVM's second compiler would pay. */
const QUICK = ['--driver-java-options', '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC', '--conf', 'spark.ui.enabled=false'];
const IN_ROUNDS = ['--partitions', '8', '--finish-below', '100'];

const submit = (args, sparkArgs = ['--master', 'local[2]']) =>
  start(['spark', ...args, '--', ...QUICK, ...sparkArgs], { env });

const sortedLines = (text) => text.split('\n').sort();

function expectLabelsOf(input, result, flags = []) {
  const parts = readdirSync(pathOf(result)).filter((name) => name.startsWith('part-'));
  expect(sortedLines(parts.map((name) => load(`${result}/${name}`)).join(''))).toEqual(
    sortedLines(output(['components', input, ...flags])),
  );
  expect(existsSync(pathOf(`${result}/_SUCCESS`))).toBe(true);
}

const inGroups = (names, rows) =>
  Buffer.from(
    parquetWriteBuffer({
      columnData: names.map((name, i) => ({ name, data: rows.map((row) => row[i]) })),
      rowGroupSize: 200,
    }),
  );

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
  // And this one a glob.
  const run = submit([input, 'run[1] {a}', '--json', ...IN_ROUNDS]);
  let json = '';
  run.child.stdout.on('data', (text) => {
    json += text;
  });
  expect(await run.ended, run.stderr).toBe(0);
  expect(run.stderr).toMatch(
    /^on .*\nread .*\nround +1 on 8 partitions.*\nround +2 on.*\n(round .*\n)*graph .*\nfound .*\nwrote .*\ntook .*\n$/,
  );
  expectLabelsOf(input, 'run[1] {a}');
  const { nodes, edges, components } = summary(['components', input]);
  expect(JSON.parse(json)).toMatchObject({
    nodes,
    edges,
    components,
    partitions: 8,
    ms: { total: expect.any(Number) },
  });
});

test('on separate executors, with one killed while its engine runs, Parquet of 64-bit ids gets the same labels', async () => {
  output('generate web 3000 --ids wide -o wide.tsv');
  const rows = load('wide.tsv')
    .trimEnd()
    .split('\n')
    .map((row) => row.split('\t').map(BigInt));
  // The executors need the codec from the archive.
  save('wide/a.parquet', inGroups(['src', 'dst'], rows));
  output(['components', save('one.tsv', '-1\t18446744073709551615\n'), '-o', 'wide/b.zst']);
  // The first engine to start names its executor and waits. It runs only if Spark has unpacked it beside that.
  const script = `#!/bin/sh\nif mkdir "${folder}/first" 2>/dev/null; then echo $PPID > "${folder}/executor"; sleep 5; fi\nexec "${process.execPath}" "$@"\n`;
  chmodSync(save('node.sh', script), 0o755);
  save('wide-out/part-00000', 'earlier');
  const cluster = ['--master', 'local-cluster[2,1,1024]', '--conf', `spark.executor.extraJavaOptions=${QUICK[1]}`];
  const run = submit(
    [
      'wide',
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
  expect(run.stderr).toMatch(/round +1 on \d partitions/);
  const expected = output('components wide');
  expect(
    output('components wide-out --edges')
      .replace(/\t-?\d+$/gm, '')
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

/** Runs jobs in one Spark, and gives the events of each. */
async function runAll(jobs) {
  const installed = { node: process.execPath, root: process.cwd() };
  const usual = {
    outputFormat: 'tsv',
    overwrite: false,
    memory: 2 ** 30,
    read: {},
    alias: '',
    quotedIds: QUOTED_IN_TSV,
    listedValues: LISTED_VALUES,
    installed,
  };
  const settings = jobs.map((job) => Buffer.from(JSON.stringify({ ...usual, ...job })).toString('base64url'));
  const args = [...QUICK, '--master', 'local[2]', resolve('test/spark/many_jobs.py'), ...settings];
  const { stdout } = await promisify(execFile)('spark-submit', args, {
    cwd: folder,
    env: { ...env, PYTHONPATH: resolve('spark'), PYTHONDONTWRITEBYTECODE: '1' },
    maxBuffer: 2 ** 26,
  });
  const events = stdout.match(/(?<=^ccf-event ).*/gm).map((line) => JSON.parse(line));
  const runs = [{}];
  for (const event of events) {
    runs.at(-1)[event.event] = event;
    if (event.event === 'outcome') runs.push({});
  }
  return runs.slice(0, -1);
}

const flagsOf = (read) =>
  Object.entries(read).flatMap(([name, value]) => [
    `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
    ...(value === true ? [] : [String(value)]),
  ]);

test.concurrent('scored pairs, late text and shared keys get the labels of one machine, in distributed rounds', async () => {
  const names = ['unique_id_l', 'unique_id_r', 'p'];
  const pairs = range(1600).map((i) => [`r${(i * 7) % 900}`, i % 50 ? `r${(i * i) % 911}` : null, (i % 10) / 10]);
  const people = range(1200).map((i) => [i, i % 3 ? `m${i % 500}` : 'none', i % 4 ? null : `t${i % 170}`]);
  const nodes = save('records.csv', 'name,unique_id\nx,alone\ny,r7\n');
  const parts = [
    FORMATS.parquet(
      ['src', 'ts'],
      range(900).map((i) => [i, 7]),
    ),
    FORMATS.parquet(
      ['src', 'ts', 'dst'],
      range(900).map((i) => [i, 7, i >> 2]),
    ),
  ];
  for (const [i, part] of parts.entries()) save(`grown/${i}.parquet`, part);
  const cases = [
    [pathOf('grown'), { missingOk: true }],
    [save('pairs.csv', FORMATS.csv(names, pairs)), { minWeight: 0.5, missingOk: true, nodes }],
    [
      save('pairs.parquet', inGroups(names, pairs)),
      { weight: 'p', maxWeight: 0.4, skipInvalid: true, bipartite: true },
    ],
    [
      save(
        'late.csv',
        `source,target\n${range(900)
          .map((i) => `${i}.0,${i % 300}\n`)
          .join('')}"Lee, A.","say ""hi"""\n#go, 李 \n"NULL",NA\n`,
      ),
      {},
    ],
    [
      save('people.csv', FORMATS.csv(['id', 'email', 'phone'], people)),
      { source: 'id', keys: 'email,phone', maxKeySize: 9 },
    ],
  ];
  const runs = await runAll(
    cases.map(([input, read], i) => ({ input, read, output: `rounds-${i}`, partitions: 3, finishBelow: 700 })),
  );
  for (const [i, [input, read]] of cases.entries()) {
    const {
      components,
      nodes: count,
      sharedKeys,
      ignoredKeys,
      notices,
    } = summary(['components', input, ...flagsOf(read)]);
    expect(runs[i]).toMatchObject({
      outcome: { message: 'done' },
      read: { stats: { notices } },
      round: {},
      found: { components, nodes: count },
    });
    expect([runs[i].keys?.mostShared, runs[i].keys?.ignored]).toEqual([sharedKeys, ignoredKeys]);
    expectLabelsOf(input, `rounds-${i}`, flagsOf(read));
  }
});

test.concurrent('what cannot be done is refused, and an earlier result survives', async () => {
  const [input, empty] = [save('pair.txt', '1 2\n'), save('empty.txt', '')];
  save('table/_delta_log/00000000000000000000.json', '{"add":{"path":"day=1/a%20b"}}\n');
  save('table/day=1/a b', '1 2\n');
  save('table/day=1/deleted', '2 3\n');
  save('hudi/.hoodie/log', '');
  save('pending/_temporary/0', '1 2\n');
  save('glob/a.deflate', deflateSync('1 2\n'));
  save('glob/_b.deflate', 'hidden');
  save('papers/thesis.tex', 'kept');
  const stores = ['fails-on-away', 'fails-on-result', 'fails-on-result+back'];
  const EARLIER = ['_SUCCESS', 'part-0', 'part-1'];
  for (const store of stores) for (const name of EARLIER) save(`${store}/${name}`, '');
  const cases = [
    [
      { input: save('bad.csv', `from,to\n${'1,2\n'.repeat(999)}3,NULL\n`), partitions: 3 },
      /bad.csv:1001: .*--skip-invalid/,
    ],
    [{ input: 'hudi' }, /is a Hudi table/],
    [{ input: 'nowhere' }, /nowhere: cannot be read/],
    [{ input, output: 'papers' }, /exists.*--overwrite/],
    [{ input, output: 'papers', overwrite: true }, /more than part files/],
    ...stores.map((store, i) => [
      { input, output: store, overwrite: true },
      i < 2 ? /503.*is as it was/ : /nor put back.*\.earlier-/,
    ]),
    [{ input: empty, output: 'of-empty' }, /done/],
    [{ input: 'glob/*.deflate/', output: 'of-glob' }, /done/],
    [{ input: 'table/day=1', output: 'of-table' }, /done/],
    [{ input: 'pending', output: 'of-nothing' }, /done/],
  ];
  const runs = await runAll(cases.map(([job]) => ({ output: 'refused', ...job })));
  expect(runs.map(({ outcome }) => outcome.message)).toEqual(
    cases.map(([, message]) => expect.stringMatching(message)),
  );
  expectLabelsOf(empty, 'of-empty');
  expectLabelsOf(input, 'of-glob');
  expectLabelsOf(input, 'of-table');
  expect(runs.at(-1).read.stats.notices).toEqual([expect.stringContaining('the folder has no files')]);
  const namesIn = (path) =>
    readdirSync(pathOf(path))
      .filter((name) => !name.startsWith('.'))
      .sort();
  expect(stores.slice(0, 2).map(namesIn)).toEqual([EARLIER, EARLIER]);
  const left = namesIn('').filter((name) => /^(fails-on-result\+|refused)/.test(name));
  expect(left.flatMap(namesIn)).toEqual(['part-0', 'part-1']);
  expect(load('papers/thesis.tex')).toBe('kept');
});
