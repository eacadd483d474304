// What threads, size, shape, output and gzip cost: ccf against itself, or against a floor.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ccfComponents, scipy } from '../contenders.js';
import { type GraphName, graph, gzippedGraph } from '../graphs.js';
import { type Contender, flags, type Result, race } from '../harness.js';
import { memory, ratio, table, timeOrMissing } from '../table.js';

/** Graphs that differ have answers that differ. */
const unchecked = (contender: Contender): Contender => ({
  ...contender,
  read: (stdout) => ({ ...contender.read(stdout), answer: undefined }),
});

const withoutStartUp = (result?: Result): Result | undefined =>
  result && { ...result, seconds: (result.load ?? 0) + (result.solve ?? 0) };

export function costs(): void {
  const row = table(['this', 'against this', 'first', 'second', 'ratio', 'peak memory'], 2);
  const compare = (
    first: string,
    second: string,
    contenders: Contender[],
    adjust = (result?: Result) => result,
  ): void => {
    const [one, other] = race(contenders).map(adjust);
    row(
      first,
      second,
      timeOrMissing(one),
      timeOrMissing(other),
      ratio(one, other),
      [one, other].map(memory).join(', '),
    );
  };
  const on = (name: GraphName, ...args: string[]): Contender => ccfComponents(graph(name), ...args);
  const labels = join(flags.dir, 'labels.tsv');

  compare('web-51M, 1 thread', '2 threads', [on('web-51M', '--threads', '1'), on('web-51M', '--threads', '2')]);
  compare('web-51M, 32 threads', '2 threads', [on('web-51M', '--threads', '32'), on('web-51M', '--threads', '2')]);
  compare('web-51M, less start-up', 'web-5M, less start-up', [on('web-51M'), unchecked(on('web-5M'))], withoutStartUp);
  compare('chain-5M, 16 threads', 'web-5M', [on('chain-5M', '--threads', '16'), unchecked(on('web-5M'))]);
  for (const name of ['web-5M', 'web-51M', 'road-4M'] as const) {
    compare(name, '`union-find`', [on(name), on(name, '--algorithm', 'union-find')]);
  }
  compare('web-5M, `ccf-offline`', 'pandas + SciPy', [
    on('web-5M', '--algorithm', 'ccf-offline'),
    scipy(graph('web-5M')),
  ]);
  for (const name of ['web-5M', 'web-51M'] as const) {
    compare(`${name}, \`-o\``, 'no output', [
      { ...on(name, '-o', labels), prepare: () => rmSync(labels, { force: true }) },
      on(name),
    ]);
  }
  const packed = gzippedGraph('web-51M');
  // `gzip -t` inflates as `gzip -dc` does, and has no output to dispose of.
  compare('web-51M, gzip', '`gzip -t`', [
    ccfComponents(packed),
    { name: 'gzip', command: ['gzip', '-t', packed], read: () => ({}) },
  ]);
}
