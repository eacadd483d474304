import { sharedInts } from '../../workers/arrays.js';
import type { Tally } from '../../workers/components/sizes.js';
import { Job } from '../engine/job.js';
import { sumOf } from '../engine/shards.js';
import { CcfError, checkChoice } from '../errors.js';
import { checkGraph, type Graph, type Id } from '../graph.js';
import { tallyOf } from '../tally.js';
import { componentsTable, tableMakers } from '../write/tables.js';
import { algorithms } from './algorithms.js';
import { type Component, componentsOf } from './members.js';
import { type AlgorithmName, algorithmNames, type ComponentsOptions, type Round } from './options.js';

/** Iterating gives the components by ascending id. */
export interface Components<I extends Id = Id> extends Iterable<Component<I>> {
  /** For each node, the smallest node of its component. `graph.idOf` gives its id. */
  readonly labels: Int32Array;
  /** For each label, the number of nodes that have it; 0 for a node that is no label. */
  readonly sizes: Int32Array;
  readonly count: number;
  /** The number of nodes in the largest component. */
  readonly largest: number;
  readonly algorithm: AlgorithmName;
  readonly threads: number;
  readonly rounds: readonly Round[];
  /** The smallest id in the component of this id, or `undefined` if it is not in the graph. */
  componentOf(id: Id): I | undefined;
  /** @internal How many components have each size, by ascending size. */
  readonly sizeTally: Tally[];
}

export function checkComponentsOptions({ algorithm = 'ccf', dedup }: ComponentsOptions): void {
  checkChoice('--algorithm', algorithm, algorithmNames);
  if (dedup === false && !algorithms[algorithm].optionalDedup) {
    const fitting = algorithmNames.filter((name) => algorithms[name].optionalDedup).join(', ');
    throw new CcfError(
      'usage',
      `--no-dedup does not apply to ${algorithm}. It needs one of these as --algorithm: ${fitting}.`,
    );
  }
}

/** Each thread that counts members reads all labels, so more than this gain nothing. */
const MOST_COUNTERS = 8;

async function sizesOf(job: Job, labels: Int32Array): Promise<Int32Array> {
  const sizes = sharedInts(labels.length);
  const owners = 2 ** Math.floor(Math.log2(Math.min(job.threads, MOST_COUNTERS)));
  await job.overRanges('arrays.touch', sizes.length, { array: sizes });
  await job.tasks(
    'sizes.countMembers',
    Array.from({ length: owners }, (_, owner) => ({ labels, sizes, owner, owners })),
  );
  return sizes;
}

/** Labels every node with its connected component. The labels are the same for every algorithm and thread count. */
export async function connectedComponents<I extends Id = Id>(
  graph: Graph<I>,
  options: ComponentsOptions = {},
): Promise<Components<I>> {
  checkGraph('The graph', graph);
  checkComponentsOptions(options);
  const { algorithm = 'ccf', dedup = true, onRound } = options;
  const { run, needsRows } = algorithms[algorithm];
  // The pairs of a published form can grow far beyond a small graph.
  return Job.run(options, graph.isSmall && !(needsRows && graph.edges > 10_000), async (job) => {
    const rounds: Round[] = [];
    const report = (round: Round): void => {
      rounds.push(round);
      onRound?.(round);
    };
    const { nodes, blocks, ties, star } = graph;
    const labels = await run({ job, dedup, report, nodes, blocks: [...blocks, ...ties], star, heldBytes: graph.bytes });
    const sizes = await sizesOf(job, labels);
    const sizeTally = await tallyOf(job, sizes, labels);
    const result: Components<I> = {
      labels,
      sizes,
      count: sumOf(sizeTally.map(({ count }) => count)),
      largest: sizeTally.at(-1)?.value ?? 0,
      algorithm,
      threads: job.threads,
      rounds,
      sizeTally,
      componentOf(id) {
        const node = graph.nodeOf(id);
        return node < 0 ? undefined : graph.idOf(labels[node]);
      },
      [Symbol.iterator]: () => componentsOf(graph, labels, sizes),
    };
    tableMakers.set(result, (filter) => componentsTable(graph, result, filter));
    return result;
  });
}
