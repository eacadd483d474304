// Where the reader puts the codes of its rows. The caller chooses the sink, and this one keeps every edge.
import type { Ranking } from '../../workers/graph/ids/rank.js';
import type { CodedRows, Spare } from '../../workers/read/layout.js';
import type { LinesTask } from '../../workers/read/records.js';
import { byteCount, type Cost, counted, type Job, pairCount, startsOf, totalLength } from '../engine/index.js';
import { type GraphParts, LABELLING_COST, type Loaded, type Nodes, rankCodes, renumber } from '../graph/index.js';
import { AttributeValues } from './attributes.js';
import type { Role } from './bytes/inputs.js';
import { keepListed, type Listed, type Rows } from './listed.js';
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
  /** Given a `ranking`, it turns its codes into nodes. Those are the ranks themselves, unless `nodeOfRank` is given. */
  finish(nodes: Nodes, ranking?: Ranking, nodeOfRank?: Int32Array): Promise<WithoutStats<T>>;
}

export type SinkMaker<T extends Loaded> = (job: Job) => Sink<T>;

/** A graph before it has the statistics of its reading. */
export type WithoutStats<T> = Pick<Loaded, 'nodes' | 'attributes' | 'unlisted'> &
  (T extends unknown ? Omit<T, 'stats'> : never);

export class EdgeSink implements Sink<GraphParts> {
  private readonly rows: Rows = { edges: [], weights: [], listed: [], listedAlone: [] };
  private readonly earlierLabels: Int32Array[] = [];
  private readonly loneNodes: Int32Array[] = [];
  private readonly lineRecords: Int32Array[] = [];

  constructor(
    private readonly job: Job,
    private readonly plan: Partial<ReadPlan>,
    readonly next: Cost = LABELLING_COST,
  ) {}

  bytesFor({ rowBytes }: InputSize): number {
    return rowBytes;
  }

  spare(): undefined {}

  async add({ edges, weights, loneNodes, lineRecords }: CodedRows, role: Role): Promise<void> {
    const { rows, plan } = this;
    const listed = attributeCount(plan) > 0 ? rows.listed : rows.edges;
    const blocks = { edges: rows.edges, pairs: rows.edges, labels: this.earlierLabels, nodes: listed };
    if (edges.length > 0) blocks[role].push(edges);
    if (edges.length > 0 && weights) rows.weights.push(weights);
    if (loneNodes.length > 0) (role === 'nodes' && plan.onlyNodes ? rows.listedAlone : this.loneNodes).push(loneNodes);
    if (lineRecords) this.lineRecords.push(lineRecords);
    this.job.memory.hold([edges, weights, loneNodes, lineRecords]);
    const wayOut =
      'Raise --memory if the machine has it. Only ccf components, with the default algorithm and no --edges, --summary, --thresholds or --keys, can do without them.';
    this.job.memory.require(0, 'Holding all edges', wayOut);
  }

  /** The blocks whose codes become nodes. */
  private get pairs(): Int32Array[] {
    return [...this.rows.edges, ...this.earlierLabels, ...this.rows.listed, ...this.rows.listedAlone];
  }

  rank(lowest: number, highest: number): Promise<Ranking> {
    return rankCodes(this.job, [...this.pairs, ...this.loneNodes], lowest, highest);
  }

  async finish(all: Nodes, ranking?: Ranking, nodeOfRank?: Int32Array): Promise<WithoutStats<GraphParts>> {
    const { job, plan, earlierLabels, rows } = this;
    const { direction, keys, sharedRows } = plan;
    job.memory.release(this.loneNodes.splice(0));
    const values = new AttributeValues(all, attributeCount(plan));
    await values.renumber(job, nodeOfRank);
    if (ranking) await renumber(job, this.pairs, ranking, nodeOfRank);
    const {
      nodes = values.rest,
      numbers,
      unlisted,
    }: Partial<Listed> = plan.onlyNodes ? await keepListed(job, values.rest, rows) : {};
    const sharedValues = sharedValuesIn(nodes);
    const ranks = ranking && { table: ranking.table, lowest: ranking.lowest };
    const lineRecords = await this.numberedLines({ ranks, nodeOfRank, numbers, sharedValues });

    // The attributes are those of the listed records or, with no list, those of the rows themselves.
    const areInEdges = keys !== undefined && attributeCount(plan) > 0 && !plan.nodes?.length;
    const { columns, left, pairs } = await values.extract(
      job,
      areInEdges ? rows.edges : rows.listed,
      nodes,
      sharedValues,
    );
    job.memory.release([rows.listed.splice(0), rows.listedAlone.splice(0), numbers]);
    const [blocks, attributes] = [areInEdges ? left : rows.edges, { columns, amongEdges: areInEdges ? pairs : 0 }];
    const beside = { earlierLabels, attributes, unlisted, lineRecords };
    if (keys !== undefined && sharedRows)
      return { ...(await separateSharedValues(job, nodes, blocks, sharedRows)), ...beside };
    const weights = direction && { ...direction, blocks: rows.weights };
    return { nodes, edges: { vertices: nodes.count, blocks, weights }, ...beside };
  }

  private async numberedLines(numbering: Omit<LinesTask, 'lineRecords' | 'into'>): Promise<Int32Array | undefined> {
    const { job, lineRecords: blocks } = this;
    if (this.plan.annotate === undefined) return undefined;
    job.memory.require(byteCount(blocks), `Finding the records of ${counted(pairCount(blocks), 'line')}`);
    const [all, starts] = [job.memory.ints(totalLength(blocks)), startsOf(blocks.map(({ length }) => length))];
    await job.tasks('records.numberLines', blocks, (lineRecords, i) => ({
      ...numbering,
      lineRecords,
      into: all.subarray(starts[i]),
    }));
    job.memory.release(blocks.splice(0));
    return all;
  }
}
