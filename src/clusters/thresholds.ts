// The components at several thresholds. They are found from the strictest on: each step starts from the labels of the
// one before, and adds only the band of edges between the two. So every edge is contracted once.

import type { Band } from '../../workers/clusters/bands.js';
import { sharedInts } from '../../workers/engine/arrays.js';
import { label, labellingJob, needsRows } from '../components/index.js';
import type { ComponentsOptions } from '../components/options.js';
import type { Components, Labelling } from '../components/result.js';
import { resultOf, sizesOf } from '../components/result.js';
import { CcfError } from '../engine/errors.js';
import type { Job } from '../engine/job.js';
import { byteCount, sumOf } from '../engine/shards.js';
import { counted } from '../engine/units.js';
import { checkFilter, labelsTable } from '../graph/clustering.js';
import type { Id, ReadStats } from '../graph/graph.js';
import { Graph } from '../graph/graph.js';
import { rankCodes, renumber } from '../graph/ids/rank.js';
import type { Table } from '../graph/table.js';
import { tableMakers } from '../graph/table.js';
import { tallyOf } from '../graph/tally.js';
import type { ComponentFilter } from '../write/options.js';

export interface ThresholdComponents<I extends Id = Id> extends Components<I> {
  readonly threshold: number;
  /** The edges that count at this threshold. */
  readonly edges: number;
  /** The components of one node. */
  readonly singletons: number;
}

/** A string keeps its spelling in the name of its column. */
export type Threshold = number | string;

/** Beside the labels: the sizes, and the keys, labels and sizes of one step. */
const STEP_ARRAYS = 4;

export function checkThresholds(thresholds: readonly Threshold[]): void {
  if (!Array.isArray(thresholds) || thresholds.length === 0)
    throw new CcfError('usage', '--thresholds must be a list of one or more numbers.');
  const seen = new Set<number>();
  for (const given of thresholds) {
    if (!/^[+-]?[\d.]+(e[+-]?\d+)?$/i.test(String(given)) || !Number.isFinite(Number(given)))
      throw new CcfError(
        'usage',
        `--thresholds must be numbers, such as 0.5,0.9, and ${JSON.stringify(String(given))} is none.`,
      );
    if (seen.has(Number(given))) throw new CcfError('usage', `--thresholds has ${given} twice.`);
    seen.add(Number(given));
  }
}

async function edgesIn(
  job: Job,
  { blocks, weights }: Graph,
  band: Band,
  labels?: Int32Array,
): Promise<{ blocks: Int32Array[]; count: number }> {
  const picked = await job.tasks(
    'bands.pick',
    blocks.map((edges, i) => ({ ...band, edges, weights: weights[i], labels })),
  );
  return { blocks: picked.map(({ pairs }) => pairs), count: sumOf(picked.map(({ count }) => count)) };
}

/** @internal What reading would have found with a threshold as its limit, at which this many edges count. */
export function readingAt({ reading, sign }: Graph, edges: number): ReadStats {
  const { belowWeight, aboveWeight = 0 } = reading;
  const weak = reading.edges - edges;
  return {
    ...reading,
    edges,
    scale: undefined,
    ...(sign > 0 ? { belowWeight: belowWeight + weak } : { aboveWeight: aboveWeight + weak }),
  };
}

/** The graph of the edges that count at one threshold. */
export async function graphAt(graph: Graph, threshold: number, options: ComponentsOptions): Promise<Graph> {
  const { blocks, count } = await labellingJob(graph, options, (job) =>
    edgesIn(job, graph, { sign: graph.sign, threshold }),
  );
  return new Graph({ ids: graph.ids, blocks, ties: graph.ties }, readingAt(graph, count));
}

/** What a step starts from. The sizes are handed on from step to step. */
interface Stage {
  threshold: number;
  edges: number;
  labels: Int32Array;
  sizes: Int32Array;
}

/** Joins these pairs of a stage's labels, and updates its sizes. The pairs are overwritten. */
async function advance(
  job: Job,
  { labels: earlier, sizes }: Stage,
  blocks: Int32Array[],
  heldBytes: number,
  options: ComponentsOptions,
): Promise<Labelling> {
  const ranking = await rankCodes(job, blocks, 0, earlier.length - 1);
  await renumber(job, blocks, ranking);
  const { codes, table } = ranking;
  const found = await label({ job, nodes: codes.length, blocks, heldBytes }, options);
  const [roots, labels] = [found.labels, sharedInts(earlier.length)];
  await job.task('bands.mergeRoots', { codes, roots, sizes });
  await job.overRanges('bands.relabel', labels.length, { table, roots, earlier, labels });
  job.dropped(byteCount([codes, roots]));
  return { ...found, labels };
}

/** The graph must have been read with its weights. The results are in the order of the thresholds. */
export function componentsByThreshold<I extends Id = Id>(
  graph: Graph<I>,
  thresholds: readonly Threshold[],
  options: ComponentsOptions = {},
): Promise<readonly ThresholdComponents<I>[]> {
  return labellingJob(graph, options, async (job) => {
    checkThresholds(thresholds);
    const { nodes, ties, sign } = graph;
    if (!graph.reading.scale)
      throw new CcfError(
        'usage',
        'componentsByThreshold needs weights. Give readGraph weighted: true, or graphFromEdges the weights.',
      );
    const labelBytes = 4 * nodes * thresholds.length;
    const what = `Labelling ${counted(nodes, 'node')} at ${counted(thresholds.length, 'threshold')}`;
    job.budget.require(graph.bytes + byteCount(graph.blocks) + labelBytes + 4 * nodes * STEP_ARRAYS, what);

    const found = new Map<number, ThresholdComponents<I>>();
    let stage: Stage | undefined;
    for (const threshold of thresholds.map(Number).sort((a, b) => sign * (b - a))) {
      const { blocks, count } = await edgesIn(
        job,
        graph,
        { sign, threshold, stricter: stage?.threshold },
        stage?.labels,
      );
      const heldBytes = graph.bytes + labelBytes + byteCount(blocks) + 8 * nodes;
      const labelling = stage
        ? await advance(job, stage, blocks, heldBytes, options)
        : await label({ job, nodes, blocks: [...blocks, ...ties], heldBytes }, options);
      job.dropped(byteCount(blocks.splice(0)));
      const { labels } = labelling;
      const [edges, sizes] = [(stage?.edges ?? 0) + count, stage?.sizes ?? (await sizesOf(job, labels))];
      const sizeTally = await tallyOf(job, sizes, labels);
      const singletons = sizeTally.find(({ value }) => value === 1)?.count ?? 0;
      const result = Object.assign(resultOf(job, graph, labelling, sizeTally), { threshold, edges, singletons });
      tableMakers.set(result, (filter) => thresholdsTable(graph, ['component'], [result], filter));
      found.set(threshold, result);
      // The rounds of a published form start from the rows, at every threshold.
      if (needsRows(options)) job.dropped(sizes.byteLength);
      else stage = { threshold, edges, labels, sizes };
    }
    const results = thresholds.map((given) => found.get(Number(given)) as ThresholdComponents<I>);
    const names = thresholds.map((given) => `component_${given}`);
    tableMakers.set(results, (filter) => thresholdsTable(graph, names, results, filter));
    return Object.freeze(results);
  });
}

function thresholdsTable(graph: Graph, names: string[], results: Components[], filter: ComponentFilter): Table {
  checkFilter(filter, { thresholds: true });
  return labelsTable(graph, new Map(names.map((name, i) => [name, results[i]])), filter);
}
