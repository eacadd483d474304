// What each kernel costs, in nanoseconds an edge of a web graph. Real jobs supply the tasks, so none is made up or left out.
// The jobs are planned for two threads, and their tasks run on this one, one after the other.
import { Bench } from 'tinybench';
import { aligned } from '../src/cli/terminal.js';
import { describeMachine } from '../src/engine/machine.js';
import { Pool } from '../src/engine/pool.js';
import { formatCount } from '../src/engine/units.js';
import * as modules from '../workers/modules.js';
import { runTasks } from '../workers/tasks.js';
import { EDGES, kernelJobs } from './kernel-jobs.js';

const RUNS = 3;
/** A kernel with a smaller share of its job is counted among the others. */
const LEAST_SHARE = 0.03;

let spent = new Map<string, number>();
let turn: Promise<unknown> = Promise.resolve();
const unused = new Set(Object.keys(modules));

Pool.prototype.run = (tasks) => {
  const { name } = tasks;
  turn = turn.then(async () => {
    const start = performance.now();
    const results = await runTasks(tasks);
    spent.set(name, (spent.get(name) ?? 0) + performance.now() - start);
    unused.delete(name.split('.')[0]);
    return results;
  });
  return turn;
};

const totalOf = (times: Iterable<[string, number]>): number => [...times].reduce((sum, [, ms]) => sum + ms, 0);
const perEdge = (ms: number): string => ((1e6 * ms) / EDGES).toFixed(1);

const rows = [['job', 'kernel', 'ns an edge']];
for (const [job, run] of Object.entries(await kernelJobs())) {
  const samples: (typeof spent)[] = [];
  const bench = new Bench({ time: 0, iterations: RUNS, warmupTime: 0, warmupIterations: 1, throws: true });
  const beforeEach = (): void => {
    spent = new Map();
    samples.push(spent);
  };
  await bench.add(job, run, { async: true, beforeEach }).run();
  const median = [...samples.slice(-RUNS).sort((a, b) => totalOf(a) - totalOf(b))[RUNS >> 1]];
  const shown = median.filter(([, ms]) => ms >= LEAST_SHARE * totalOf(median));
  const others = median.filter((entry) => !shown.includes(entry));
  rows.push(...shown.map(([kernel, ms], i) => [i === 0 ? job : '', kernel, perEdge(ms)]));
  if (others.length > 0) rows.push(['', `${others.length} more`, perEdge(totalOf(others))]);
}
console.log(`${describeMachine()}; about ${formatCount(EDGES)} edges\n\n${aligned(rows, 2)}`);
if (unused.size > 0) throw new Error(`No job of bench/kernel-jobs.ts runs the kernels of ${[...unused].join(', ')}.`);
