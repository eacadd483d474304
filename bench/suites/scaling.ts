// The serial share of a run on two threads, and what Amdahl's law makes of it.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ccfComponents } from '../contenders.js';
import { graph } from '../graphs.js';
import { type Report, race, root } from '../harness.js';
import { table } from '../table.js';

const THREADS = 2;
const PROJECTED_CORES = [16, 64, 128];

export function scaling(): void {
  const row = table(
    ['input', 'serial share of the work', ...PROJECTED_CORES.map((cores) => `speed-up on ${cores} cores`)],
    1,
  );
  const preload = pathToFileURL(join(root, 'dist/bench/serial-share.js')).href;
  for (const name of ['web-51M', 'web-330M'] as const) {
    const contender = ccfComponents(graph(name), '--threads', String(THREADS));
    const [node, ...args] = contender.command ?? [];
    const read = (stdout: string): Report => ({ solve: Number(stdout.split('\n')[1]) / 1000 });
    const [result] = race([{ ...contender, command: [node, '--import', preload, ...args], read }]);
    const { seconds: whole = 0, solve: parallel = 0 } = result ?? {};
    const share = (whole - parallel) / (whole + (THREADS - 1) * parallel);
    const speedUps = PROJECTED_CORES.map((cores) => `${(1 / (share + (1 - share) / cores)).toFixed(1)}×`);
    row(name, `${(100 * share).toFixed(1)}%`, ...speedUps);
  }
}
