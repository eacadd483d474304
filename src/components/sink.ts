// The sink for a graph that is read only for its components. It combines the edges as they are parsed: those that
// touch the giant star are done with, and the others are left for the rounds. Whenever those outgrow the nodes,
// they are contracted to one pair a node. So memory follows the nodes, however many edges there are.
import type { CodedRows } from '../../workers/graph/ids/codes.js';
import type { PartCodes } from '../../workers/graph/ids/log.js';
import type { Ranking } from '../../workers/graph/ids/rank.js';
import { byteCount, counted, type Job, sharedInts, sumOf, totalLength } from '../engine/index.js';
import { type InputSize, NUMBERING_BYTES } from '../graph/ids/store.js';
import { LABELLING_COST, type Loaded, rankCodes, renumber } from '../graph/index.js';
import type { GraphSink, Numbered } from '../read/edges.js';
import { combine, newForest } from './forest.js';
import { Lanes } from './lanes.js';
import type { Connections } from './rounds.js';

/**
 * Contracting takes a code, a parent and a new pair for each node: 16 bytes. With as much again for the pairs that
 * are left, at least half of them are new each time, so the work stays linear.
 */
const CONTRACTION_BYTES = 32;
/** Where the budget allows, pairs may take this much for each node. With fewer than half of that, they are kept. */
const LEFT_BYTES_PER_NODE = 32;
/** Fewer pairs than this are not worth contracting, unless they pass this share of the allowance. */
const LEAST_LEFT_BYTES = 2 ** 25;
const LEAST_LEFT_SHARE = 1 / 6;

/** What is left of a graph whose edges were combined as they were read. It has the same components. */
export interface CombinedGraph extends Loaded {
  connections: Connections;
}

export class CombiningSink implements GraphSink<CombinedGraph> {
  readonly next = LABELLING_COST;
  private readonly lanes: Lanes;
  private readonly leastLeftBytes: number;
  private mostLeftBytes: number;
  /** Rows that come as nodes have all been held until then, so combining them on the way would save nothing. */
  private readonly numbered: PartCodes[] = [];

  constructor(private readonly job: Job) {
    this.lanes = new Lanes(job);
    this.leastLeftBytes = Math.min(LEAST_LEFT_BYTES, LEAST_LEFT_SHARE * job.memory.allowance);
    this.mostLeftBytes = this.leastLeftBytes;
  }

  /** Few edges are left as they are, and many are contracted. Numbering takes part of that room again. */
  bytesFor({ nodes, edges }: InputSize): number {
    return Math.min(10 * edges, (CONTRACTION_BYTES - NUMBERING_BYTES) * nodes);
  }

  spare(): PartCodes | undefined {
    return this.lanes.spares.pop();
  }

  async add(rows: CodedRows): Promise<void> {
    if (rows.areNodes)
      return void this.numbered.push(this.job.memory.hold({ pairs: rows.pairs, singles: rows.singles }));
    await this.lanes.add(rows);
    this.job.memory.release(await this.keepSmall());
  }

  async rank(lowest: number, highest: number): Promise<Ranking> {
    const numbered = this.numbered.flatMap(({ pairs, singles }) => [pairs, singles]);
    if (totalLength(numbered) > 0) return rankCodes(this.job, numbered, lowest, highest);
    await this.lanes.drain();
    return (await this.keepSmall()) ?? this.lanes.rank();
  }

  /** Contracts the pairs that are left, if they have outgrown the nodes or the budget. Gives the ranking, if it made one. */
  private async keepSmall(): Promise<Ranking | undefined> {
    const { lanes, job } = this;
    const isOverBudget = lanes.leftBytes > job.memory.free;
    if (!isOverBudget && lanes.leftBytes <= this.mostLeftBytes) return undefined;
    return lanes.withRoomToContract(async () => {
      const ranking = await lanes.rank();
      const nodes = ranking.codes.length;
      this.mostLeftBytes = Math.max(this.leastLeftBytes, LEFT_BYTES_PER_NODE * nodes);
      if (!isOverBudget && 2 * lanes.leftBytes <= this.mostLeftBytes) return ranking;
      const taken = lanes.bytes - lanes.leftBytes + byteCount([ranking.codes, ranking.table]);
      const wayOut = 'Raise --memory if the machine has it, or use ccf spark.';
      job.memory.require(CONTRACTION_BYTES * nodes - taken, `A graph of ${counted(nodes, 'node')} so far`, wayOut);
      await this.contract(ranking);
      return ranking;
    });
  }

  async finish({ nodes, stats, numbering: { ranking, nodeOfRank } }: Numbered): Promise<CombinedGraph> {
    const rows = this.numbered.splice(0);
    this.job.memory.release(rows.map(({ singles }) => singles));
    const pairs = ranking ? await this.renumbered(ranking, nodeOfRank) : { blocks: rows.map((part) => part.pairs) };
    return { nodes, stats, connections: { nodes: nodes.count, ...pairs } };
  }

  private async renumbered(ranking: Ranking, nodes?: Int32Array): Promise<Omit<Connections, 'nodes'>> {
    await renumber(this.job, this.lanes.left, ranking, nodes);
    return { blocks: this.lanes.left, star: await this.starOf(ranking, nodes) };
  }

  /** The star by node, if there has been an edge. */
  private async starOf({ codes, lowest }: Ranking, nodes?: Int32Array): Promise<Connections['star']> {
    const { job } = this;
    const byCode = await this.lanes.star();
    const star = sharedInts(Math.ceil(codes.length / 32));
    const counts = await job.overRanges('absorb.placeMembers', codes.length, { byCode, lowest, codes, nodes, star });
    const root = Math.min(...(await job.overRanges('giant.join', star.length, { star, owns: [] })));
    return Number.isFinite(root) ? { star, root, members: sumOf(counts) } : undefined;
  }

  /**
   * Replaces the star and the pairs with a pair for each node that is no root, and combines those anew. The largest
   * component thus becomes the star, wherever the first one was.
   */
  private async contract(ranking: Ranking): Promise<void> {
    const { job, lanes } = this;
    const { codes } = ranking;
    const { blocks, star } = await this.renumbered(ranking);
    const forest = await newForest(job, codes.length, star);
    await combine(job, blocks, [forest], { showProgress: false });
    const spanning = await job.overRanges('forest.spanningEdges', codes.length, { forest, codes });
    await lanes.restart(job.memory.hold(spanning));
  }
}
