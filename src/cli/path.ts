import { counted, usageError } from '../engine/index.js';
import type { GraphParts } from '../graph/index.js';
import { chainCost, chainTable, type FoundChain, findChain } from '../path/index.js';
import { loadGraph } from '../read/edges.js';
import { planReading } from '../read/plan.js';
import { type Command, valued } from './command.js';
import { INPUT_EPILOGUE, optionsOf, readFlags, runFlags } from './options.js';
import { Output, outputFlags } from './output.js';
import { terminal } from './terminal.js';

function describe(found: FoundChain, graph: GraphParts, from: string, to: string): string {
  const { connected, nodes, weights, weakest = 0 } = found;
  if (!connected) return `no chain from ${from} to ${to}: they are in different components`;
  const chain = `a chain of ${counted(nodes.length - 1, 'hop')} from ${from} to ${to}`;
  if (!weights?.length) return chain;
  const [source, target] = [weakest, weakest + 1].map((step) => graph.nodes.idOf(nodes[step]));
  const side = graph.edges.weights?.sign === 1 ? 'above' : 'below';
  return `${chain}; the weakest is ${source} to ${target}, so the two part at a threshold ${side} ${weights[weakest]}`;
}

export const path: Command = {
  name: 'path',
  operands: '<files..> --from A --to B',
  summary: 'Show why two nodes are in one component',
  flags: {
    Chain: { from: valued('The id at which it starts'), to: valued('The id at which it ends') },
    Output: outputFlags,
    ...readFlags(['keys', 'maxKeySize'], ['distances']),
    Running: runFlags,
  },
  examples: [
    ['edges.tsv --from 17 --to 42', 'The shortest chain'],
    ['pairs.csv --from 17 --to 42 --weight score', 'The strongest chain, and the threshold that would cut it'],
    ['people.csv --source id --keys email,phone --from 17 --to 42', 'The keys that join two records'],
  ],
  epilogue: INPUT_EPILOGUE,

  async run(args) {
    const [from, to] = [args.text('from'), args.text('to')];
    if (from === undefined || to === undefined) throw usageError('A chain needs two ids, as --from and --to.');
    const run = optionsOf(args);
    const weighted = (run.weight ?? run.minWeight ?? run.maxWeight) !== undefined;
    const plan = planReading({ ...run, weighted });
    const { files } = args;
    const output = new Output(args);

    const graph = await loadGraph(files, output.apartFrom(plan), chainCost(plan.direction !== undefined));
    output.noteGraph(graph, plan);
    const chain = await findChain(graph, from, to, run);
    output.phases.end('path');
    terminal.say(`found  ${describe(chain, graph, from, to)}`);
    await output.write(chainTable(graph.nodes, chain), run);
    const { connected, nodes, weights, weakest = 0, threads } = chain;
    const hops = connected ? nodes.length - 1 : null;
    await output.finish(graph, { connected, hops, weakest: weights?.[weakest] ?? null, threads });
  },
};
