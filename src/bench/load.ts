// Tells whether other work has had the cores that a timed run wanted.
import { cpus } from 'node:os';
import { sumOf } from '../engine/index.js';
import { systemFile } from '../engine/machine.js';

/** Other work may take this share of a core from a run, and so many milliseconds: the system counts in ticks of ten. */
const SPARED_SHARE = 0.25;
const SPARED_MS = 30;

/** The milliseconds so far: of the clock, of all work on the `cores` that this process may use, and of its own. */
export interface CoreUse {
  cores: number;
  wall: number;
  all: number;
  own: number;
}

export function coreUse(): CoreUse {
  const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(systemFile('/proc/self/status'))?.[1];
  const ranges = list?.split(',').map((range) => range.split('-').map(Number)) ?? [[0, Infinity]];
  const allowed = cpus().filter((_, core) => ranges.some(([first, last = first]) => core >= first && core <= last));
  const { user, system } = process.cpuUsage();
  return {
    cores: allowed.length,
    wall: performance.now(),
    all: sumOf(allowed.map(({ times }) => times.user + times.nice + times.sys + times.irq)),
    own: (user + system) / 1000,
  };
}

/** Other work does no harm on the cores that so many threads leave free. */
export function wasBusy(before: CoreUse, after: CoreUse, threads: number): boolean {
  const others = after.all - before.all - (after.own - before.own);
  return others > SPARED_MS + (after.wall - before.wall) * (Math.max(after.cores - threads, 0) + SPARED_SHARE);
}
