import { counted, since } from '../engine/units.js';
import type { Graph } from '../graph/graph.js';
import { tableOf } from '../graph/table.js';
import type { Path } from '../path/index.js';
import type { Command } from './command.js';
import { toggle, usageError, valued } from './command.js';
import { INPUT_EPILOGUE, keyFlags, readAndTell, readFlags, readOptionsOf, runFlags, runOptionsOf } from './input.js';
import { Output, outputFlags } from './output.js';

function describe({ connected, steps, weakest }: Path, { sign }: Graph, from: string, to: string): string {
  if (!connected) return `no chain from ${from} to ${to}: they are in different components`;
  const chain = `a chain of ${counted(steps.length, 'hop')} from ${from} to ${to}`;
  const step = steps.find(({ weight }) => weight !== undefined && weight === weakest);
  if (!step) return chain;
  return `${chain}; the weakest is ${step.source} to ${step.target}, so the two part at a threshold ${sign > 0 ? 'above' : 'below'} ${weakest}`;
}

export const path: Command = {
  name: 'path',
  operands: '<files..> --from A --to B',
  summary: 'Show why two nodes are in one component',
  flags: {
    Chain: { from: valued('The id at which it starts'), to: valued('The id at which it ends') },
    Output: outputFlags,
    ...readFlags(keyFlags, { distances: toggle('A lower weight is a stronger edge; --max-weight alone says so too') }),
    Running: runFlags,
  },
  examples: [
    ['edges.tsv --from 17 --to 42', 'The shortest chain'],
    ['pairs.csv --from 17 --to 42 --weight score', 'The strongest chain, and the threshold that would cut it'],
    ['people.csv --source id --keys email,phone --from 17 --to 42', 'The keys that join two records'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args, terminal) {
    const [from, to] = [args.text('from'), args.text('to')];
    if (from === undefined || to === undefined) throw usageError('A chain needs two ids, as --from and --to.');
    const running = runOptionsOf(args, terminal);
    const weighted = ['weight', 'min-weight', 'max-weight'].some((name) => args.text(name) !== undefined);
    const reading = { ...readOptionsOf(args, weighted), ...running };
    const { files } = args;
    const output = new Output(args, terminal);

    const graph = await readAndTell(files, reading, terminal);
    const searching = performance.now();
    const result = await (await import('../path/index.js')).findPath(graph, from, to, running);
    const searched = since(searching);
    terminal.say(`found  ${describe(result, graph, from, to)}`);
    const writing = performance.now();
    await output.write(tableOf(result), running);
    const { connected, steps, weakest = null, threads } = result;
    const summary = { connected, hops: connected ? steps.length : null, weakest, threads };
    await output.finish(graph, summary, { ...graph.reading.ms, path: searched, write: since(writing) });
  },
};
