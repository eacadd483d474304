// The graphs that each variant is timed on, where the user gives none.
import { appendFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { needsRows } from '../components/algorithms.js';
import type { Labellable } from '../components/index.js';
import { availableThreads, Memory, sharedCopy } from '../engine/index.js';
import { type GenerateOptions, generateEdges, joinBlocks, spellings } from '../generate/index.js';
import { Nodes } from '../graph/index.js';
import type { BenchOptions, Variant } from './runs.js';
import { subgraphOf } from './sample.js';
import { scratchPath } from './whole-job.js';

export interface BenchInput {
  name: string;
  /** About how many edges the graph has. */
  edges: number;
  /** About how many milliseconds it takes to open for the first time. */
  openingMs: number;
  /** The files are there for the whole job. */
  open(): Promise<{ graph: Labellable; paths: string[] }>;
}

export interface Trial {
  variant: Variant;
  input: BenchInput;
}

type Size = Pick<GenerateOptions, 'nodes' | 'passes'>;

/** With these sizes, a run on two threads takes some tenths of a second. Without dedup, the pairs double in every round. */
const SIZES = {
  dense: { nodes: 1_000_000, passes: 16 },
  sparse: { nodes: 4_000_000, passes: 1 },
  published: { nodes: 150_000, passes: 1 },
  noDedup: { nodes: 60_000, passes: 1 },
};
/** Each block is an item in many messages, so the generator's small ones are joined. */
const JOINED_BLOCKS = 16;
const MOST_GROWTH = 4;
const FEWEST_NODES = 1000;
const EDGE_MS = 1e-4;
const EDGES_A_NODE = 5.9;
/** What an edge takes with its share of the nodes, in a combining algorithm and in the rounds of a published one. */
const EDGE_BYTES = { combining: 12, published: 170 };

/** The size is fixed by the options and the cores, not by a trial, so that two runs can be compared. */
function sizesFor(variant: Variant, { threads, memory, wholeJob }: BenchOptions): Size[] {
  if (!variant.dedup) return [SIZES.noDedup];
  const kind = needsRows(variant) ? 'published' : 'combining';
  const most = Math.max(...threads);
  // Threads gain most on a dense graph, so a sparse one stands beside it.
  const sizes = kind === 'published' ? [SIZES.published] : wholeJob ? [SIZES.sparse] : [SIZES.dense, SIZES.sparse];
  return sizes.map(({ nodes, passes }) => {
    const size = { passes, nodes: nodes * Math.min(Math.ceil(Math.min(most, availableThreads()) / 2), MOST_GROWTH) };
    while (size.nodes > FEWEST_NODES && edgesOf(size) * EDGE_BYTES[kind] > new Memory(most, memory).allowance)
      size.nodes >>= 1;
    return size;
  });
}

const edgesOf = ({ nodes, passes }: Size): number => EDGES_A_NODE * nodes * passes;

async function generate(
  { nodes, passes }: Size,
  { wholeJob, memory, signal }: BenchOptions,
): ReturnType<BenchInput['open']> {
  const paths = wholeJob ? [scratchPath(`web-${nodes}.tsv`)] : [];
  const blocks: Int32Array[] = [];
  const waiting: Int32Array[] = [];
  for (const block of generateEdges({ shape: 'web', nodes, seed: 1, passes, shuffle: false })) {
    if (waiting.push(block) === JOINED_BLOCKS) blocks.push(sharedCopy(joinBlocks(waiting.splice(0))));
    await (wholeJob ? appendFile(paths[0], spellings.dense(block)) : setImmediate());
    signal?.throwIfAborted();
  }
  blocks.push(sharedCopy(joinBlocks(waiting)));
  const possible = new Nodes({ kind: 'integer', values: new Int32Array(2 * nodes).map((_, id) => id) });
  return { graph: await subgraphOf(possible, blocks, { memory, signal }), paths };
}

/**
 * Web graphs of the sizes that suit each variant, and for all of them the smallest, on which they can be compared. A graph
 * is made when it is first opened.
 */
export function generatedTrials(options: BenchOptions): Trial[] {
  const inputs = new Map<string, BenchInput>();
  const inputOf = (size: Size): BenchInput => {
    const name = `ccf generate web ${size.nodes}${size.passes > 1 ? ` --passes ${size.passes}` : ''}`;
    let opened: ReturnType<BenchInput['open']> | undefined;
    const open = (): ReturnType<BenchInput['open']> => (opened ??= generate(size, options));
    const input = inputs.get(name) ?? { name, edges: edgesOf(size), openingMs: EDGE_MS * edgesOf(size), open };
    inputs.set(name, input);
    return input;
  };
  const own = options.variants.map((variant) => sizesFor(variant, options).map(inputOf));
  const smallest = [...inputs.values()].reduce((least, input) => (input.edges < least.edges ? input : least));
  return options.variants.flatMap((variant, i) =>
    [...new Set([...own[i], smallest])].map((input) => ({ variant, input })),
  );
}
