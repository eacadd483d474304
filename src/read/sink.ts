// Where the reader puts the codes of its rows. The caller chooses the sink, and this one keeps every edge.
import type { Ranking } from '../../workers/graph/ids/rank.js';
import type { Weights } from '../../workers/graph/weights.js';
import type { CodedRows, Spare } from '../../workers/read/layout.js';
import type { Cost, Job } from '../engine/index.js';
import { type GraphParts, LABELLING_COST, type Loaded, type Nodes, rankCodes, renumber } from '../graph/index.js';
import { AttributeValues } from './attributes.js';
import type { Role } from './bytes/inputs.js';
import { attributeCount, type ReadPlan } from './plan.js';
import { separateSharedValues, sharedValuesIn } from './shared-values.js';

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
  /** Takes the next part, in the order of the input. The role of its file says what its pairs are. */
  add(rows: CodedRows, role: Role): Promise<void>;
  /** Ranks the codes so far, which lie between these two. */
  rank(lowest: number, highest: number): Promise<Ranking>;
  /** Turns its codes into nodes. Those are the ranks themselves, unless `nodeOfRank` is given. */
  finish(nodes: Nodes, ranking: Ranking, nodeOfRank?: Int32Array): Promise<WithoutStats<T>>;
}

export type SinkMaker<T extends Loaded> = (job: Job) => Sink<T>;

/** A graph before it has the statistics of its reading. */
export type WithoutStats<T> = Pick<Loaded, 'nodes' | 'attributes'> & (T extends unknown ? Omit<T, 'stats'> : never);

export class EdgeSink implements Sink<GraphParts> {
  private readonly edges: Int32Array[] = [];
  private readonly weights: Weights[] = [];
  private readonly earlierLabels: Int32Array[] = [];
  /** Pairs of a listed record and one of its attributes. */
  private readonly listed: Int32Array[] = [];
  private readonly loneNodes: Int32Array[] = [];

  constructor(
    private readonly job: Job,
    private readonly plan: Partial<ReadPlan>,
    readonly next: Cost = LABELLING_COST,
  ) {}

  bytesFor({ rowBytes }: InputSize): number {
    return rowBytes;
  }

  spare(): undefined {}

  async add({ edges, weights, loneNodes }: CodedRows, role: Role): Promise<void> {
    const blocks = { edges: this.edges, pairs: this.edges, labels: this.earlierLabels, nodes: this.listed };
    if (edges.length > 0) blocks[role].push(edges);
    if (edges.length > 0 && weights) this.weights.push(weights);
    if (loneNodes.length > 0) this.loneNodes.push(loneNodes);
    this.job.memory.hold([edges, weights, loneNodes]);
    const wayOut =
      'Raise --memory if the machine has it. Only ccf components, with the default algorithm and no --edges, --summary, --thresholds or --keys, can do without them.';
    this.job.memory.require(0, 'Holding all edges', wayOut);
  }

  rank(lowest: number, highest: number): Promise<Ranking> {
    return rankCodes(
      this.job,
      [...this.edges, ...this.earlierLabels, ...this.listed, ...this.loneNodes],
      lowest,
      highest,
    );
  }

  async finish(all: Nodes, ranking: Ranking, nodeOfRank?: Int32Array): Promise<WithoutStats<GraphParts>> {
    const { job, plan, earlierLabels, listed } = this;
    const { direction, keys, sharedRows } = plan;
    job.memory.release(this.loneNodes.splice(0));
    const values = new AttributeValues(all, attributeCount(plan));
    const nodes = values.rest;
    await values.renumber(job, nodeOfRank);
    await renumber(job, [...this.edges, ...earlierLabels, ...listed], ranking, nodeOfRank);

    // The attributes are those of the listed records or, with no list, those of the rows themselves.
    const areInEdges = keys !== undefined && attributeCount(plan) > 0 && !plan.nodes?.length;
    const { columns, left, pairs } = await values.extract(job, areInEdges ? this.edges : listed, sharedValuesIn(nodes));
    job.memory.release(listed.splice(0));
    const [blocks, attributes] = [areInEdges ? left : this.edges, { columns, amongEdges: areInEdges ? pairs : 0 }];
    if (keys !== undefined && sharedRows)
      return { ...(await separateSharedValues(job, nodes, blocks, sharedRows)), earlierLabels, attributes };
    const weights = direction && { ...direction, blocks: this.weights };
    return { nodes, edges: { vertices: nodes.count, blocks, weights }, earlierLabels, attributes };
  }
}
