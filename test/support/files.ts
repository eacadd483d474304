// A scratch folder for each test file, and the real command line running in it.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { afterAll, expect } from 'vitest';

export const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
export const CLI = resolve(manifest.bin.ccf);
export let folder: string;

/** Runs before each test file. */
export function newFolder() {
  folder = mkdtempSync(join(tmpdir(), 'ccf-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
}

export const pathOf = (name) => join(folder, name);

export function save(name, content) {
  mkdirSync(dirname(pathOf(name)), { recursive: true });
  writeFileSync(pathOf(name), content);
  return pathOf(name);
}

export const load = (name) => readFileSync(pathOf(name), 'utf8');

const argsOf = (args) => (typeof args === 'string' ? args.split(' ').filter(Boolean) : args);

export function ccf(args, options = {}) {
  const run = spawnSync(process.execPath, [CLI, ...argsOf(args)], {
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 100_000,
    ...options,
  });
  expect(run.stderr).not.toMatch(/^\s+at .*:\d+|^\(node:\d+\)/m);
  return run;
}

/** The output of a command that must succeed. */
export function output(args, options = {}) {
  const { status, stdout, stderr } = ccf(args, options);
  expect(status, stderr).toBe(0);
  return stdout;
}

export const summary = (args, options = {}) => JSON.parse(output([...argsOf(args), '--json'], options));

/** The message of a command that must fail, and print no result. */
export function failure(args, code = 1, options = {}) {
  const { status, stdout, stderr } = ccf(args, options);
  expect({ status, stdout }, stderr).toEqual({ status: code, stdout: '' });
  return stderr;
}

export function start(args, options = {}) {
  const child = spawn(process.execPath, [CLI, ...argsOf(args)], { cwd: folder, ...options });
  const run = { child, stderr: '', ended: once(child, 'close').then(([code]) => code) };
  child.stderr.on('data', (text) => {
    run.stderr += text;
  });
  child.stdin.on('error', () => {});
  return run;
}
