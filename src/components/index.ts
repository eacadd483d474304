import { CcfError, checkChoice } from '../engine/errors.js';
import { Job } from '../engine/job.js';
import { componentsTable } from '../graph/clustering.js';
import type { Graph, Id } from '../graph/graph.js';
import { checkGraph } from '../graph/graph.js';
import { tableMakers } from '../graph/table.js';
import { tallyOf } from '../graph/tally.js';
import { algorithms } from './algorithms.js';
import type { ComponentsOptions, Round } from './options.js';
import { algorithmNames } from './options.js';
import type { Components, Labelling } from './result.js';
import { resultOf, sizesOf } from './result.js';
import type { Problem } from './rounds.js';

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

export const needsRows = ({ algorithm = 'ccf' }: ComponentsOptions): boolean =>
  algorithms[algorithm].needsRows ?? false;

/** @internal Checks the arguments, and runs `work` on as many threads as labelling this graph is worth. */
export async function labellingJob<T>(
  graph: Graph,
  options: ComponentsOptions,
  work: (job: Job) => Promise<T>,
): Promise<T> {
  checkGraph('The graph', graph);
  checkComponentsOptions(options);
  // The pairs of a published form can grow far beyond a small graph.
  return Job.run(options, graph.isSmall && !(needsRows(options) && graph.edges > 10_000), work);
}

/** @internal Runs the chosen algorithm. */
export async function label(
  problem: Omit<Problem, 'dedup' | 'report'>,
  { algorithm = 'ccf', dedup = true, onRound }: ComponentsOptions,
): Promise<Labelling> {
  const rounds: Round[] = [];
  const report = (round: Round): void => {
    rounds.push(round);
    onRound?.(round);
  };
  return { labels: await algorithms[algorithm].run({ ...problem, dedup, report }), algorithm, rounds };
}

/** Labels every node with its connected component. The labels are the same for every algorithm and thread count. */
export function connectedComponents<I extends Id = Id>(
  graph: Graph<I>,
  options: ComponentsOptions = {},
): Promise<Components<I>> {
  return labellingJob(graph, options, async (job) => {
    const { nodes, vertices, blocks, ties, star } = graph;
    const found = await label(
      { job, nodes: vertices, blocks: [...blocks, ...ties], star, heldBytes: graph.bytes },
      options,
    );
    // Keys come after all nodes, so none of them is a node's label.
    const labels = found.labels.subarray(0, nodes);
    const sizes = await sizesOf(job, labels);
    const result = resultOf(job, graph, { ...found, labels }, await tallyOf(job, sizes, labels), sizes);
    tableMakers.set(result, (filter) => componentsTable(graph, result, filter));
    return result;
  });
}
