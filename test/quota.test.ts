import { expect, test } from 'vitest';
import { cpuQuota, memoryQuota } from '../src/engine/machine.js';
import { Pool } from '../src/engine/pool.js';
import { defaultThreads, workOfReading } from '../src/engine/work.js';
import { pathOf, save } from './support/files.js';

const V1 = '4:memory:/x\n3:cpu,cpuacct:/docker/abc\n0::/\n';

test.each([
  ['no control groups', '', {}, Number.POSITIVE_INFINITY],
  ['no limit', '0::/\n', { 'cpu.max': 'max 100000\n' }, Number.POSITIVE_INFINITY],
  ['a container', '0::/\n', { 'cpu.max': '250000 100000\n' }, 3],
  ['less than a core', '0::/\n', { 'cpu.max': '25000 100000\n' }, 1],
  ['a limit on a parent', '0::/a/b\n', { 'a/cpu.max': '400000 100000\n', 'a/b/cpu.max': '800000 100000\n' }, 4],
  ['version 1', V1, { 'cpu/cpu.cfs_quota_us': '200000\n', 'cpu/cpu.cfs_period_us': '100000\n' }, 2],
  [
    'version 1 with no limit',
    V1,
    { 'cpu/cpu.cfs_quota_us': '-1\n', 'cpu/cpu.cfs_period_us': '100000\n' },
    Number.POSITIVE_INFINITY,
  ],
])('the CPU quota with %s', (name, groups, files, cores) => {
  save(`${name}/proc/self/cgroup`, groups);
  for (const [path, text] of Object.entries(files)) save(`${name}/sys/fs/cgroup/${path}`, text);
  expect(cpuQuota(pathOf(name))).toBe(cores);
});

test.each([
  ['no limit', '0::/a\n', { 'a/memory.max': 'max\n' }, Infinity],
  ['a limit on a parent', '0::/a/b\n', { 'a/memory.max': '1000\n', 'a/b/memory.max': 'max\n' }, 1000],
  ['version 1', V1, { 'memory/memory.limit_in_bytes': '2000\n', 'memory/x/memory.limit_in_bytes': '9000\n' }, 2000],
])('the memory quota with %s', (name, groups, files, bytes) => {
  save(`memory/${name}/proc/self/cgroup`, groups);
  for (const [path, text] of Object.entries(files)) save(`memory/${name}/sys/fs/cgroup/${path}`, text);
  expect(memoryQuota(pathOf(`memory/${name}`))).toBe(bytes);
});

test('a job takes as many of the cores as its work pays for, and no fewer than eight', () => {
  const threadsOn = (cores) =>
    [30e6, 500e6, 1e11].map((length) => defaultThreads(workOfReading([{ path: 'g', length }]), cores));
  expect([2, 8, 128].map(threadsOn)).toEqual([
    [2, 2, 2],
    [8, 8, 8],
    [8, 40, 128],
  ]);
  expect(defaultThreads(workOfReading([{ path: '-' }]), 128)).toBe(128);
});

test('it may use a larger pool that is running, but no smaller', () => {
  const pools = [[5], [4, 6], [6, 7], [4]].map((sizes) => Pool.acquire(...sizes));
  expect(pools.map(({ threads }) => threads)).toEqual([5, 5, 6, 4]);
  for (const pool of pools) pool.release();
  Pool.closeUnused();
});
