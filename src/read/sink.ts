// Where the reader puts the codes of its rows. The caller chooses the sink, and this one keeps every edge.
import type { Ranking } from '../../workers/graph/ids/rank.js';
import type { Weights } from '../../workers/graph/weights.js';
import type { CodedRows, Spare } from '../../workers/read/layout.js';
import type { Cost, Job } from '../engine/index.js';
import { type GraphParts, LABELLING_COST, type Loaded, type Nodes, rankCodes, renumber } from '../graph/index.js';
import type { ReadPlan } from './plan.js';
import { separateSharedValues } from './shared-values.js';

/** How much has been read so far. The nodes are an estimate from above. */
export interface InputSize {
  nodes: number;
  edges: number;
  /** The bytes of all rows as the parsers give them. */
  rowBytes: number;
}

/** Takes the rows of all files, and makes a graph of type `T` of them. */
export interface Sink<T extends Loaded> {
  /** What the job takes after the reading, beside the graph. */
  readonly next: Cost;
  /** About what it would hold if the input ended at this size. */
  bytesFor(size: InputSize): number;
  spare(): Spare | undefined;
  /** Takes the next part, in the order of the input. Its pairs are edges, or else earlier labels. */
  add(rows: CodedRows, areLabels: boolean): Promise<void>;
  /** Ranks the codes so far, which lie between these two. */
  rank(lowest: number, highest: number): Promise<Ranking>;
  /** Turns its codes into nodes. Those are the ranks themselves, unless `nodeOfRank` is given. */
  finish(nodes: Nodes, ranking: Ranking, nodeOfRank?: Int32Array): Promise<WithoutStats<T>>;
}

export type SinkMaker<T extends Loaded> = (job: Job) => Sink<T>;

/** A graph before it has the statistics of its reading. */
export type WithoutStats<T> = Pick<Loaded, 'nodes'> & (T extends unknown ? Omit<T, 'stats'> : never);

export class EdgeSink implements Sink<GraphParts> {
  private readonly edges: Int32Array[] = [];
  private readonly weights: Weights[] = [];
  private readonly earlierLabels: Int32Array[] = [];
  private readonly loneNodes: Int32Array[] = [];

  constructor(
    private readonly job: Job,
    private readonly plan: Partial<Pick<ReadPlan, 'direction' | 'keys' | 'sharedRows'>>,
    readonly next: Cost = LABELLING_COST,
  ) {}

  bytesFor({ rowBytes }: InputSize): number {
    return rowBytes;
  }

  spare(): undefined {}

  async add({ edges, weights, loneNodes }: CodedRows, areLabels: boolean): Promise<void> {
    if (edges.length > 0) (areLabels ? this.earlierLabels : this.edges).push(edges);
    if (edges.length > 0 && weights) this.weights.push(weights);
    if (loneNodes.length > 0) this.loneNodes.push(loneNodes);
    this.job.memory.hold([edges, weights, loneNodes]);
    const wayOut =
      'Raise --memory if the machine has it. Only ccf components, with the default algorithm and no --edges, --summary, --thresholds or --keys, can do without them.';
    this.job.memory.require(0, 'Holding all edges', wayOut);
  }

  rank(lowest: number, highest: number): Promise<Ranking> {
    return rankCodes(this.job, [...this.edges, ...this.earlierLabels, ...this.loneNodes], lowest, highest);
  }

  async finish(nodes: Nodes, ranking: Ranking, nodeOfRank?: Int32Array): Promise<WithoutStats<GraphParts>> {
    const { job, edges: blocks, earlierLabels } = this;
    const { direction, keys, sharedRows } = this.plan;
    job.memory.release(this.loneNodes.splice(0));
    await renumber(job, [...blocks, ...earlierLabels], ranking, nodeOfRank);
    if (keys !== undefined && sharedRows)
      return { ...(await separateSharedValues(job, nodes, blocks, sharedRows)), earlierLabels };
    const weights = direction && { ...direction, blocks: this.weights };
    return { nodes, edges: { vertices: nodes.count, blocks, weights }, earlierLabels };
  }
}
