import { setImmediate } from 'node:timers/promises';
import { checkChoice, checkWholeNumber, counted, usageError } from '../engine/index.js';
import { numberIn } from '../options/kinds.js';
import { openDestination, standardOutput } from '../write/destination.js';
import { planWriting } from '../write/index.js';
import { writeBytes } from '../write/writer.js';
import { type Command, toggle, valued } from './command.js';
import { quietFlag } from './options.js';
import { MORE_ROWS, PREVIEW_ROWS } from './output.js';
import { terminal } from './terminal.js';

const DEFAULT_NODES = 100_000;
const MOST_NODES = 2_000_000_000;

export const generate: Command = {
  name: 'generate',
  operands: '<shape> [nodes]',
  summary: 'Write a synthetic graph as tab-separated edges',
  flags: {
    Graph: {
      seed: valued('The same seed gives the same bytes', { defaultDescription: '1' }),
      ids: valued('Ids as small integers, 63-bit integers or strings', {
        choices: ['dense', 'wide', 'text'],
        defaultDescription: 'dense',
      }),
      passes: valued('Draw this many times the edges of web or rmat', { defaultDescription: '1' }),
      shuffle: toggle('Put the rows in random order'),
    },
    Output: { output: valued('Write to this file; .gz and .zst compress', { alias: 'o' }), ...quietFlag },
  },
  examples: [
    ['web 875713 -o web-5M.tsv', "A graph the size of SNAP's web-Google"],
    ['rmat 65536 --seed 7 --ids text -o rmat.tsv.gz', 'A skewed graph with text ids'],
  ],
  epilogue: `Shapes, of ${counted(DEFAULT_NODES, 'node')} by default:
web: 5.8 edges a node, with local links, hubs and small islands
road: a square grid with 70% of its streets, in both directions
chain: one path with its ids in order, the worst case of published CCF
star: one hub, the worst case of link prediction
rmat: R-MAT as in Graph 500, with 16 edges a node`,

  async run(args) {
    const { generateEdges, spellings } = await import('../generate/index.js');
    const { shapes } = await import('../generate/shapes.js');
    const [shape, size, ...surplus] = args.paths;
    if (shape === undefined || surplus.length > 0)
      throw usageError('Give a shape, and perhaps a number of nodes, such as: web 100000.');
    checkChoice('The shape', shape, Object.keys(shapes));
    const nodes = size === undefined ? DEFAULT_NODES : numberIn(size, 'The number of nodes');
    checkWholeNumber('The number of nodes', nodes, 1, MOST_NODES);
    const seed = args.wholeNumber('seed', 0, 2 ** 31 - 1) ?? 1;
    const passes = args.wholeNumber('passes', 1) ?? 1;
    if (passes > 1 && shape !== 'web' && shape !== 'rmat') terminal.notice(`--passes has no effect on ${shape}.`);
    const spell = spellings[args.text<keyof typeof spellings>('ids') ?? 'dense'];
    const path = args.text('output');
    const { format, compression } = planWriting(path);
    if (format !== 'tsv') throw usageError(`ccf generate writes tab-separated text, not ${format}.`);

    const blocks = generateEdges({
      shape: shape as keyof typeof shapes,
      nodes,
      seed,
      passes,
      shuffle: args.toggle('shuffle') ?? false,
    });
    if (path === undefined && process.stdout.isTTY) {
      const [first = new Int32Array()] = blocks;
      await standardOutput().write('source\ttarget\n');
      await standardOutput().write(spell(first.subarray(0, 2 * PREVIEW_ROWS)));
      if (first.length > 2 * PREVIEW_ROWS) process.stderr.write(`${MORE_ROWS}\n`);
      return;
    }
    const destination = openDestination(path);
    let edges = 0;
    for (const block of blocks) {
      await writeBytes({ destination, compression }, spell(block));
      edges += block.length / 2;
      // A write to a pipe is synchronous, and Ctrl-C is only seen between turns of the event loop.
      await setImmediate();
    }
    if (compression && edges === 0) await writeBytes({ destination, compression }, '');
    destination.commit();
    if (path !== undefined) terminal.say(`wrote  ${counted(edges, 'edge')} to ${path}`);
  },
};
