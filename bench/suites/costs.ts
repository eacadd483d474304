// What threads, size, shape, output and compression cost: ccf against itself, or against a floor.
import { join } from 'node:path';
import { ccfComponents, hasPython, scipy, unchecked } from '../contenders.js';
import { file, type GraphName, graph, LIKELY, packedGraph } from '../graphs.js';
import { type Contender, ccf, race, root } from '../harness.js';
import { memory, ratio, table } from '../table.js';

const on = (name: GraphName, ...args: string[]): Contender => ccfComponents(graph(name), ...args);

/** A graph, and the program that packs it, whose `-t` unpacks it with no output to dispose of. */
const PACKED = [
  ['web-51M', 'gzip'],
  ['web-51M', 'zstd'],
  ['web-5M', 'bzip2'],
  ['web-5M', 'xz'],
] as const;

export function costs(): void {
  const row = table(['job', 'compared with', 'times as long', 'peak memory of the job'], 2);
  const compare = (job: string, first: Contender, other: string, second: Contender): void => {
    const [one, two] = race([first, second]);
    row(job, other, ratio(one, two), memory(one));
  };

  for (const name of ['web-5M', 'web-580k'] as const) {
    compare(`${name} on 1 thread`, on(name, '--threads', '1'), 'the default', on(name));
  }
  compare('chain-5M on 16 threads', on('chain-5M', '--threads', '16'), 'web-5M', unchecked(on('web-5M')));
  if (hasPython('numpy, pyarrow')) {
    const tenth = unchecked(ccfComponents(file('matches-tenth.csv'), ...LIKELY));
    compare('matches.csv', ccfComponents(file('matches.csv'), ...LIKELY), 'a tenth of its size', tenth);
    const whole = unchecked(ccfComponents(file('web.parquet')));
    compare('one row group of 25 M rows', ccfComponents(file('one-group.parquet')), 'web.parquet', whole);
    const rows = ccfComponents(file('rows.parquet'));
    compare('20,000 row groups of one row', ccfComponents(file('row-groups.parquet')), 'one row group', rows);
    compare('20,000 files of one row', ccfComponents(file('rows.parts')), 'one file', rows);
    const command = [process.execPath, join(root, 'dist/bench/from-array.js'), file('web.int32')];
    const [array, text] = race([{ name: 'ccf', command, read: JSON.parse }, on('web-51M')]);
    const calls = array && { ...array, seconds: array.solve ?? 0 };
    row(
      'web-51M in an `Int32Array`, the two calls alone',
      'the command on its text',
      ratio(calls, text),
      memory(array),
    );
  }
  const unwritten = { ...on('web-51M'), command: [...ccf, 'components', graph('web-51M'), '--json'] };
  compare('web-51M', on('web-51M'), 'no output', unwritten);
  compare('road-4M', on('road-4M'), '`union-find`', on('road-4M', '--algorithm', 'union-find'));
  compare(
    'web-5M by `ccf-offline`',
    on('web-5M', '--algorithm', 'ccf-offline'),
    'pandas + SciPy',
    scipy(graph('web-5M')),
  );
  for (const [name, packer] of PACKED) {
    const packed = packedGraph(name, packer);
    const unpack = { name: packer, command: [packer, '-t', packed], read: () => ({}) };
    compare(`${name}, packed by ${packer}`, ccfComponents(packed), `\`${packer} -t\``, unpack);
  }
}
