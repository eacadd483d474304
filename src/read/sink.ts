// Where the reader puts the keys of its rows. The caller chooses the sink, and this one keeps every edge.
import type { Keys, Spare, Weights } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import { byteCount } from '../engine/shards.js';
import type { Connections } from '../graph.js';
import { type Ranking, rankKeys, renumber } from '../ids/rank.js';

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
  add(keys: Keys, arrival: Arrival): Promise<void>;
  /** After the last part: ranks the keys that occur. */
  rank(): Promise<Ranking>;
  /** Turns its keys into nodes. Those are the ranks themselves or, given `nodes`, the node of each rank. */
  finish(ranking: Ranking, nodes?: Int32Array): Promise<Connections>;
}

export type SinkClass = new (job: Job) => Sink;

export class EdgeSink implements Sink {
  bytes = 0;
  private readonly edges: Int32Array[] = [];
  private readonly weights: Weights[] = [];
  private readonly ties: Int32Array[] = [];
  private readonly loners: Int32Array[] = [];
  private lowestKey = 0;
  private highestKey = -1;

  constructor(private readonly job: Job) {}

  spare(): undefined {}

  async add(
    { edges, weights, loners, lowestKey, highestKey }: Keys,
    { areTies, otherBytes, share = 1 }: Arrival,
  ): Promise<void> {
    if (edges.length > 0) (areTies ? this.ties : this.edges).push(edges);
    if (edges.length > 0 && weights) this.weights.push(weights);
    if (loners.length > 0) this.loners.push(loners);
    this.bytes += byteCount([edges, loners]) + (weights?.values.byteLength ?? 0);
    this.lowestKey = Math.min(this.lowestKey, lowestKey);
    this.highestKey = Math.max(this.highestKey, highestKey);
    const { budget } = this.job;
    if (this.bytes + otherBytes <= budget.allowance) return;
    const wayOut =
      'Raise --memory if the machine has it. Only ccf components, with the default algorithm and no --edges, --summary, --thresholds or --keys, can do without them.';
    budget.require((this.bytes + otherBytes) / Math.min(share, 1), 'Holding all edges', wayOut);
  }

  rank(): Promise<Ranking> {
    return rankKeys(this.job, [...this.edges, ...this.ties, ...this.loners], this.lowestKey, this.highestKey);
  }

  async finish(ranking: Ranking, nodes?: Int32Array): Promise<Connections> {
    await renumber(this.job, [...this.edges, ...this.ties], ranking, nodes);
    return { blocks: this.edges, weights: this.weights, ties: this.ties };
  }
}
