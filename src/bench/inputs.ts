// The graph that each variant is timed on, where the user gives none.
import { appendFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import { sharedCopy } from '../../workers/arrays.js';
import { needsRows } from '../components/index.js';
import { Budget } from '../engine/budget.js';
import { Job } from '../engine/job.js';
import { pairCount } from '../engine/shards.js';
import { availableThreads } from '../engine/threads.js';
import { generateEdges, spellings } from '../generate/index.js';
import { Graph, plainReading } from '../graph.js';
import { rankKeys, renumber } from '../ids/rank.js';
import type { BenchOptions, Variant } from './runs.js';
import { scratchPath } from './scratch.js';

export interface Input {
  name: string;
  /** About how many it has. */
  edges: number;
  /** The files are there for the whole job. */
  open(): Promise<{ graph: Graph; paths: string[] }>;
}

/** With these, a run on two threads takes some tenths of a second. Without dedup, the pairs double in every round. */
const NODES = { combining: 6_000_000, combiningWhole: 2_000_000, published: 100_000, noDedup: 4000 };
const MOST_GROWTH = 4;
const EDGES_A_NODE = 5.9;
/** What a node takes with its edges, in a combining algorithm and in the rounds of a published one. */
const NODE_BYTES = { combining: 100, published: 1000 };

/** The size is fixed by the options and the cores, not by a trial, so that two runs can be compared. */
function nodesFor(variant: Variant, { threads, memory, wholeJob }: BenchOptions): number {
  const kind = needsRows(variant) ? 'published' : 'combining';
  const most = Math.max(...threads);
  const growth = Math.min(Math.ceil(Math.min(most, availableThreads()) / 2), MOST_GROWTH);
  let nodes = variant.dedup
    ? growth * NODES[kind === 'combining' && wholeJob ? 'combiningWhole' : kind]
    : NODES.noDedup;
  while (nodes > NODES.noDedup && nodes * NODE_BYTES[kind] > new Budget(most, memory).allowance) nodes >>= 1;
  return nodes;
}

async function generate(nodes: number, { wholeJob, memory, signal }: BenchOptions): ReturnType<Input['open']> {
  const paths = wholeJob ? [scratchPath(`web-${nodes}.tsv`)] : [];
  const blocks: Int32Array[] = [];
  for (const block of generateEdges({ shape: 'web', nodes, seed: 1, passes: 1, shuffle: false })) {
    blocks.push(sharedCopy(block));
    await (wholeJob ? appendFile(paths[0], spellings.dense(block)) : setImmediate());
    signal?.throwIfAborted();
  }
  return Job.run({ memory, signal }, false, async (job) => {
    const ranking = await rankKeys(job, blocks, 0, 2 * nodes);
    await renumber(job, blocks, ranking);
    const ids = { kind: 'integer', values: ranking.keys } as const;
    return { graph: new Graph({ ids, blocks, ties: [] }, plainReading(pairCount(blocks))), paths };
  });
}

/** A web graph for each variant. Those of one size share it, and it is made when it is first opened. */
export function generatedInputs(options: BenchOptions): Input[] {
  const inputs = new Map<number, Input>();
  return options.variants.map((variant) => {
    const nodes = nodesFor(variant, options);
    let opened: ReturnType<Input['open']> | undefined;
    const input = inputs.get(nodes) ?? {
      name: `ccf generate web ${nodes}`,
      edges: EDGES_A_NODE * nodes,
      open: () => (opened ??= generate(nodes, options)),
    };
    inputs.set(nodes, input);
    return input;
  });
}
