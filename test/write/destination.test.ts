import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs, { chmodSync, existsSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { connectedComponents, graphFromEdges, writeResult } from '../../src/index.js';
import { openDestination } from '../../src/write/destination.js';
import { stampOf } from '../../workers/engine/file.js';
import { CLI, failure, folder, load, output, pathOf, save, start } from '../support/files.js';

const inShell = (script) =>
  spawnSync('bash', ['-c', script, 'bash', process.execPath, CLI], { cwd: folder, encoding: 'utf8' });

beforeAll(() => output('generate chain 200000 -o chain.tsv'));

describe('an earlier output stays as it was, with no temporary file beside it,', () => {
  const expectUntouched = () =>
    expect([readdirSync(pathOf('out')), load('out/labels.tsv')]).toEqual([['labels.tsv'], 'earlier']);
  beforeEach(() => save('out/labels.tsv', 'earlier'));

  test('after a bad last row', () => {
    save('bad.txt', `${load('chain.tsv')}7\n`);
    expect(failure('components bad.txt -o out/labels.tsv --report out/page.html')).toContain('bad.txt:200000');
    expectUntouched();
  });

  test('when the disk takes no more', () => {
    const { status, stderr } = inShell('trap "" XFSZ; ulimit -f 100; "$@" components chain.tsv -o out/labels.tsv');
    expect([status, stderr]).toEqual([1, expect.stringContaining('out/labels.tsv: cannot be written: file too large')]);
    expectUntouched();
  });

  test.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('after %s', async (signal, code) => {
    const { child, ended } = start('components - -o out/labels.tsv');
    child.stdin.write('1 2\n');
    await vi.waitUntil(() => readdirSync(pathOf('out')).length === 2, { timeout: 30_000 });
    child.kill(signal);
    expect(await ended).toBe(code);
    expectUntouched();
  });
});

test('Ctrl-C ends a run that waits on a named pipe', async () => {
  inShell('mkfifo edges.fifo');
  const { child, ended } = start('components edges.fifo -o labels.tsv');
  await vi.waitUntil(() => readdirSync(folder).some((name) => name.endsWith('.tmp')), { timeout: 30_000 });
  await new Promise((resolve) => setTimeout(resolve, 300));
  child.kill('SIGINT');
  await ended;
  expect([child.signalCode, readdirSync(folder).filter((name) => name.includes('labels'))]).toEqual(['SIGINT', []]);
});

test('the output may be an input, and keeps its mode and its link', () => {
  chmodSync(save('real.tsv', '2 1\n'), 0o600);
  symlinkSync('real.tsv', pathOf('link.tsv'));
  output('components link.tsv -o link.tsv');
  expect(load('real.tsv')).toBe('1\t1\n2\t1\n');
  expect([statSync(pathOf('real.tsv')).mode & 0o777, lstatSync(pathOf('link.tsv')).isSymbolicLink()]).toEqual([
    0o600,
    true,
  ]);
});

test('devices and pipes are read and written directly', () => {
  expect(inShell('"$@" components <(echo 2 1) -q -o >(cat)').stdout).toBe('1\t1\n2\t1\n');
  output('components chain.tsv -o /dev/null');
  expect(statSync('/dev/null').isCharacterDevice()).toBe(true);
});

test.runIf(existsSync('/dev/full'))('a full standard output is an error', () => {
  expect(inShell('"$@" components chain.tsv > /dev/full')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no space left'),
  });
});

test('a path that cannot be written fails before any reading', () => {
  expect(failure('components absent.txt -o nowhere/labels.tsv')).toContain('nowhere/labels.tsv: cannot be written');
});

test.each(['components chain.tsv -q', 'generate chain 9000000'])('a closed pipe ends %s quietly', async (args) => {
  const run = start(args);
  await once(run.child.stdout, 'data');
  run.child.stdout.destroy();
  expect([await run.ended, run.stderr]).toEqual([0, '']);
});

test.each([1, 2])('a reader that leaves early ends the run quietly, on a pool of %i', async (threads) => {
  output('generate chain 500000 -o long.tsv');
  const run = start(`components long.tsv --threads ${threads} --quiet`);
  run.child.stdout.once('data', () => run.child.stdout.destroy());
  expect({ code: await run.ended, stderr: run.stderr }).toEqual({ code: 0, stderr: '' });
});

test('a result inside the folder that is read is no edge, so clusters can split', () => {
  save('night/a.csv', 'src,dst\n1,2\n2,3\n');
  output('components night -o night/labels.csv');
  save('night/a.csv', 'src,dst\n1,2\n3,3\n');
  output('components night -o night/labels.csv');
  expect(load('night/labels.csv')).toBe('node,component\n1,1\n2,1\n3,3\n');
  expect(failure('components night')).toMatch(/labels.csv: is an earlier result/);
});

test.each(['wide/a.csv', 'wide'])('labels do not replace a wider table that is read as %s', (input) => {
  const table = 'src,dst,note\n1,2,keep\n';
  save('wide/a.csv', table);
  expect(failure(`components ${input} -o wide/a.csv`, 2)).toMatch(/another kind of file/);
  expect(load('wide/a.csv')).toBe(table);
});

test("Hadoop's checksum of a replaced file goes with it", () => {
  save('g.txt', '1 2\n');
  const checksum = save('.out.csv.crc', 'stale');
  output('components g.txt -o out.csv');
  expect(existsSync(checksum)).toBe(false);
});

test('a file that cannot be renamed over, as a mounted one, is written in place', async () => {
  const path = save('mounted.tsv', 'old');
  const result = await connectedComponents(await graphFromEdges([[1, 2]]));
  const rename = vi.spyOn(fs, 'renameSync').mockImplementationOnce(() => {
    throw Object.assign(new Error('busy'), { code: 'EBUSY' });
  });
  await writeResult(result, path);
  expect([rename.mock.calls.length, load('mounted.tsv')]).toEqual([1, '1\t1\n2\t1\n']);
});

test('an input that has grown since it was read is not replaced', async () => {
  const path = save('grown.csv', 'id\n1\n');
  const stamp = stampOf(fs.statSync(path));
  const destination = openDestination(path);
  await destination.write('id,cluster\n1,1\n');
  fs.appendFileSync(path, '2\n');
  expect(() => destination.commit(stamp)).toThrow(/changed or replaced/);
  destination.discard();
  expect(load('grown.csv')).toBe('id\n1\n2\n');
});
