// What a second thread gains, what each further one costs, and the speed-up that no number of cores can pass.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ccfComponents } from '../contenders.js';
import { file, graph, LIKELY } from '../graphs.js';
import { type Contender, race, root } from '../harness.js';
import { ratio, seconds, table } from '../table.js';

const [FEW, MANY] = [2, 32];

function timed(path: string, flags: string[], threads: number): Contender {
  const contender = ccfComponents(path, ...flags, '--threads', String(threads));
  const [node, ...args] = contender.command ?? [];
  const preload = pathToFileURL(join(root, 'dist/bench/thread-times.js')).href;
  return {
    ...contender,
    command: [node, '--import', preload, ...args],
    read: (stdout) => ({ cpu: JSON.parse(stdout.split('\n')[1]) }),
  };
}

export function scaling(): void {
  const columns = ['the second thread gains', `CPU time on ${FEW} threads`, `on ${MANY}`, `the busiest of ${MANY}`];
  const row = table(['input', ...columns, 'bound on the speed-up', 'a further thread costs'], 1);
  const inputs: [string, string, string[]][] = [
    ['web-51M', graph('web-51M'), []],
    ['web.parquet', file('web.parquet'), []],
    ['hashes.parquet', file('hashes.parquet'), []],
    ['matches.csv', file('matches.csv'), LIKELY],
  ];
  for (const [name, path, flags] of inputs) {
    const [one, few, many] = race([1, FEW, MANY].map((threads) => timed(path, flags, threads)));
    if (!few?.cpu || !many?.cpu) continue;
    const [time, megabytes] = [many.cpu.all - few.cpu.all, (many.megabytes ?? 0) - (few.megabytes ?? 0)].map(
      (more) => more / (MANY - FEW),
    );
    const bound = `${(few.cpu.all / many.cpu.busiest).toFixed(1)}×`;
    const times = [few.cpu.all, many.cpu.all, many.cpu.busiest].map(seconds);
    row(name, ratio(one, few), ...times, bound, `${seconds(time)}, ${Math.round(megabytes)} MB`);
  }
}
