// Where the reader puts the codes of its rows. The caller chooses the sink, and this one keeps every edge.
import type { CodedRows, Spare, Weights } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import { byteCount } from '../engine/shards.js';
import type { Connections } from '../graph/graph.js';
import type { Ranking } from '../graph/ids/rank.js';
import { rankCodes, renumber } from '../graph/ids/rank.js';

/** What a sink is told with each part. */
export interface Arrival {
  /** Whether the pairs only belong together, and are no edges. */
  areTies: boolean;
  /** The memory that reading holds beside the sink. */
  otherBytes: number;
  /** How much of all input has been read, if that is known. */
  share?: number;
}

export interface Sink {
  readonly bytes: number;
  spare(): Spare | undefined;
  /** Takes the next part, in the order of the input. */
  add(codes: CodedRows, arrival: Arrival): Promise<void>;
  /** After the last part: ranks the codes that occur. */
  rank(): Promise<Ranking>;
  /** Turns its codes into nodes. Those are the ranks themselves or, given `nodes`, the node of each rank. */
  finish(ranking: Ranking, nodes?: Int32Array): Promise<Connections>;
}

export type SinkClass = new (job: Job) => Sink;

export class EdgeSink implements Sink {
  bytes = 0;
  private readonly edges: Int32Array[] = [];
  private readonly weights: Weights[] = [];
  private readonly ties: Int32Array[] = [];
  private readonly loneNodes: Int32Array[] = [];
  private lowestCode = 0;
  private highestCode = -1;

  constructor(private readonly job: Job) {}

  spare(): undefined {}

  async add(
    { edges, weights, loneNodes, lowestCode, highestCode }: CodedRows,
    { areTies, otherBytes, share = 1 }: Arrival,
  ): Promise<void> {
    if (edges.length > 0) (areTies ? this.ties : this.edges).push(edges);
    if (edges.length > 0 && weights) this.weights.push(weights);
    if (loneNodes.length > 0) this.loneNodes.push(loneNodes);
    this.bytes += byteCount([edges, loneNodes]) + (weights?.values.byteLength ?? 0);
    this.lowestCode = Math.min(this.lowestCode, lowestCode);
    this.highestCode = Math.max(this.highestCode, highestCode);
    const { budget } = this.job;
    if (this.bytes + otherBytes <= budget.allowance) return;
    const wayOut =
      'Raise --memory if the machine has it. Only ccf components, with the default algorithm and no --edges, --summary, --thresholds or --keys, can do without them.';
    budget.require((this.bytes + otherBytes) / Math.min(share, 1), 'Holding all edges', wayOut);
  }

  rank(): Promise<Ranking> {
    return rankCodes(this.job, [...this.edges, ...this.ties, ...this.loneNodes], this.lowestCode, this.highestCode);
  }

  async finish(ranking: Ranking, nodes?: Int32Array): Promise<Connections> {
    await renumber(this.job, [...this.edges, ...this.ties], ranking, nodes);
    return { blocks: this.edges, weights: this.weights, ties: this.ties };
  }
}
