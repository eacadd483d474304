// The serial share of a run on two threads, and what Amdahl's law makes of it.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { graph } from '../graphs.js';
import { ccf, race, root } from '../harness.js';
import { seconds, table } from '../table.js';

const THREADS = 2;
const PROJECTED_CORES = [16, 64, 128];

export function scaling(): void {
  const row = table(
    [
      'graph',
      'two threads',
      'serial',
      'serial share of the work',
      ...PROJECTED_CORES.map((cores) => `${cores} cores, projected`),
    ],
    1,
  );
  const [node, cli] = ccf;
  const preload = pathToFileURL(join(root, 'dist/bench/serial-share.js')).href;
  for (const name of ['web-51M', 'web-330M'] as const) {
    const command = [node, '--import', preload, cli, 'components', graph(name), '--json', '--threads', String(THREADS)];
    const [result] = race([{ name, command, read: (stdout) => ({ solve: Number(stdout.split('\n')[1]) / 1000 }) }], 3);
    const { seconds: whole = 0, solve: parallel = 0 } = result ?? {};
    const serial = whole - parallel;
    const share = `${((100 * serial) / (serial + THREADS * parallel)).toFixed(1)}%`;
    row(
      name,
      seconds(whole),
      seconds(serial),
      share,
      ...PROJECTED_CORES.map((cores) => seconds(serial + (THREADS * parallel) / cores)),
    );
  }
}
