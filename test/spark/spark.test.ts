// ccf spark on real Spark, bound to loopback. Needs spark-submit on the PATH, and Java.
import { execFile, execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { deflateSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test, vi } from 'vitest';
import { argumentOf } from '../../src/spark/submit.js';
import { folder, load, output, pathOf, save, start, summary } from '../support/files.js';
import { range } from '../support/graphs.js';
import { FORMATS, parquetRows } from '../support/tables.js';

const env = { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_HOSTNAME: '127.0.0.1' };
/** Jobs this small are over before the JVM's second compiler would pay. */
const QUICK = ['--driver-java-options', '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC', '--conf', 'spark.ui.enabled=false'];
const IN_ROUNDS = ['--partitions', '8', '--finish-below', '100'];

const submit = (args, sparkArgs = ['--master', 'local[2]']) =>
  start(['spark', ...args, '--', ...QUICK, ...sparkArgs], { env });

const sortedLines = (text) => text.split('\n').sort();

function partsOf(result) {
  expect(existsSync(pathOf(`${result}/_SUCCESS`))).toBe(true);
  const names = readdirSync(pathOf(result)).filter((name) => name.startsWith('part-'));
  return names.sort().map((name) => `${result}/${name}`);
}

const textIn = (result) => partsOf(result).map(load).join('');

function expectLabelsOf(input, result, flags = []) {
  // Spark reads a quote within an id back only if it stands bare.
  const expected = output(['components', input, ...flags]).replace('"say ""hi"""', 'say "hi"');
  expect(sortedLines(textIn(result))).toEqual(sortedLines(expected));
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

/** Runs a job on two executors, and kills the one that starts the n-th `engine`. Each engine `needs` these files beside it. */
async function withExecutorLost(args, { engine = 1, sparkArgs = [], needs = [] } = {}) {
  const marks = mkdtempSync(pathOf('marks-'));
  // That engine names its executor and waits.
  const script = [
    '#!/bin/sh',
    ...needs.map((file) => `test -e ${file} || exit 1`),
    `n=1; until mkdir "${marks}/$n" 2>/dev/null; do n=$((n + 1)); done`,
    `if [ $n = ${engine} ]; then echo $PPID > "${marks}/executor"; sleep 5; fi`,
    `exec "${process.execPath}" "$@"`,
  ];
  writeFileSync(`${marks}/node.sh`, script.join('\n'), { mode: 0o755 });
  const cluster = ['--master', 'local-cluster[2,1,1024]', '--conf', `spark.executor.extraJavaOptions=${QUICK[1]}`];
  const run = submit([...args, '--node', `${marks}/node.sh`], [...cluster, ...sparkArgs]);
  const named = () => existsSync(`${marks}/executor`) && readFileSync(`${marks}/executor`, 'utf8').trim();
  await vi.waitUntil(() => run.child.exitCode !== null || named(), { timeout: 300_000 });
  expect(run.child.exitCode, run.stderr).toBeNull();
  expect(execFileSync('ps', ['-ww', '-o', 'args=', '-p', named()], { encoding: 'utf8' })).toContain(
    'CoarseGrainedExecutorBackend',
  );
  process.kill(Number(named()), 'SIGKILL');
  expect(await run.ended, run.stderr).toBe(0);
  expect(readdirSync(folder).filter((name) => name.includes('.tmp-'))).toEqual([]);
  return run;
}

test('on separate executors, with one killed while its engine runs, Parquet of 64-bit ids gets the same labels', async () => {
  output('generate web 3000 --ids wide -o wide.tsv');
  const rows = load('wide.tsv')
    .trimEnd()
    .split('\n')
    .map((row) => row.split('\t').map(BigInt));
  // The executors need the codec from the archive.
  save('wide/a.parquet', inGroups(['src', 'dst'], rows));
  output(['components', save('one.tsv', '-1\t18446744073709551615\n'), '-o', 'wide/b.zst']);
  save('wide-out/part-00000', 'earlier');
  const flags = ['--overwrite', '--output-format', 'parquet', '--partitions', '8', '--finish-below', '2000'];
  const run = await withExecutorLost(['wide', 'wide-out', ...flags]);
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
  const usual = { outputFormat: 'tsv', overwrite: false, memory: 2 ** 30, read: {} };
  const settings = jobs.map((job) => argumentOf({ ...usual, ...job }));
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
    expect([runs[i].keys?.leaders, runs[i].keys?.ignored]).toEqual([
      sharedKeys?.map(({ key, rows }) => ({ key, rows })),
      ignoredKeys,
    ]);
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
    [{ input: 'hudi' }, /belongs to a Hudi table/],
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

const linksOf = (flags) => ({
  metric: 'adamic-adar',
  logBase: Math.E,
  top: 10,
  perNode: false,
  columns: flags.perNode ? ['node', 'candidate', 'score'] : ['node1', 'node2', 'score'],
  ...flags,
});

/** The best in all are in order, and those of each node in any. */
function expectLinksOf(input, result, flags) {
  const [found, expected] = [textIn(result), output(['links', input, ...flags])];
  if (flags.includes('--per-node')) expect(sortedLines(found)).toEqual(sortedLines(expected));
  else expect(found).toBe(expected);
}

test.concurrent('links are those of one machine, from the whole graph and from subgraphs', async () => {
  const hub = range(3000).map((i) => `hub\t${i}\n`);
  const web = save('links.tsv', output('generate web 2500'));
  const named = save('named.tsv', `${load('links.tsv')}${hub.join('')}"#a"\t7\n"say ""hi""\t"\t7\nalone\talone\n`);
  const cases = [
    [web, { metric: 'jaccard', top: 2500 }, { partitions: 3 }, 0],
    [named, { logBase: 10, perNode: true, top: 3 }, { partitions: 2 }, 0],
    [web, { metric: 'common-neighbors', top: 300 }, { memory: 2 ** 21 }, 3],
    [named, { metric: 'resource-allocation', perNode: true, top: 2 }, { memory: 2 ** 21 }, 3],
    [save('no-links.tsv', '1 2\n'), {}, { partitions: 2 }, 0],
    [save('no-edges.tsv', ''), {}, {}, 0],
  ];
  const runs = await runAll(
    cases.map(([input, flags, more], i) => ({ input, output: `links-${i}`, links: linksOf(flags), ...more })),
  );
  for (const [i, [input, flags, , subgraphs]] of cases.entries()) {
    const { nodes, links } = summary(['links', input, ...flagsOf(flags)]);
    expect(runs[i]).toMatchObject({ outcome: { message: 'done' }, found: { nodes, links } });
    expect(Math.min(runs[i].searched.subgraphs, 3)).toBe(subgraphs);
    expectLinksOf(input, `links-${i}`, flagsOf(flags));
  }
});

test.concurrent('Parquet has longs wherever the ids fit them', async () => {
  const parquet = { outputFormat: 'parquet', partitions: 2 };
  const fitting = save('fitting.txt', '3.0 -0\n-0 9223372036854775807\n');
  const wide = save('too-wide.txt', '3 -2\n-2 9223372036854775808\n');
  await runAll([
    { ...parquet, input: fitting, output: 'longs' },
    { ...parquet, input: fitting, output: 'long-links', links: linksOf({ metric: 'jaccard' }) },
    { ...parquet, input: wide, output: 'decimals' },
  ]);
  const rowsIn = async (result) => (await Promise.all(partsOf(result).map((part) => parquetRows(pathOf(part))))).flat();
  expect(await rowsIn('longs')).toEqual(
    expect.arrayContaining([0n, 3n, 2n ** 63n - 1n].map((node) => ({ node, component: 0n }))),
  );
  expect(await rowsIn('long-links')).toEqual([{ node1: 3n, node2: 2n ** 63n - 1n, score: 1 }]);
  expect(output('components decimals')).toBe(output(['components', wide]));
});

test("links survive a lost executor, and the user's own archives and files reach the executors", async () => {
  const input = save('lost.tsv', output('generate web 2500 --seed 2'));
  const [zip, conf] = [save('tools.zip', zipSync({ tool: Buffer.from('x') })), save('own.conf', 'x')];
  const properties = save('own.properties', `spark.files ${conf}\nspark.submit.pyFiles ${save('own.py', '')}\n`);
  const jar = save('own.jar', zipSync({ a: Buffer.from('x') }));
  const own = ['--conf', `spark.archives=${zip}#tools`, '--properties-file', properties, '--conf', `spark.jars=${jar}`];
  const flags = ['--per-node', '--top', '3'];
  // Two engines read, so the fourth is one that searches.
  const run = await withExecutorLost(
    [input, 'lost', '--job', 'links', ...flags, '--memory', '2M', '--partitions', '2'],
    {
      engine: 4,
      sparkArgs: own,
      needs: ['tools/tool', 'own.conf', 'own.py', 'own.jar'],
    },
  );
  expect(run.stderr).toMatch(/^search \d+ subgraphs, in \d+ tasks\ngraph .*\nfound +[\d,]+ links by adamic-adar\n/m);
  expectLinksOf(input, 'lost', flags);
});
