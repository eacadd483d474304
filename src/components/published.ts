// The published forms of CCF. A round maps each pair both ways, shuffles, runs the variant's reducer from
// workers/components/reducers.ts, and shuffles again to dedup. Two arrays take turns holding the pairs.
import type * as reducers from '../../workers/components/reducers.js';
import type { Minima } from '../../workers/components/sets.js';
import { type Blocks, sharedInts } from '../../workers/engine/arrays.js';
import type { Partition } from '../../workers/engine/shuffle.js';
import { pairCount, shardsOf, sumOf } from '../engine/index.js';
import { Reservation } from '../engine/memory.js';
import { keptPairs, type ShufflePlan, shuffle } from '../engine/shuffle.js';
import { formatCount } from '../engine/units.js';
import { LABELLING_COST } from '../graph/index.js';
import { newForest } from './forest.js';
import { type Algorithm, distinctPairs, type Problem, runRounds } from './rounds.js';

type Reducer = keyof typeof reducers;

/** Arrays get this much more room than asked for, so that they seldom need replacing. Untouched room is free. */
const HEADROOM = 4;
/** What a reducer or dedup may hold for each pair of its partition. */
const REDUCER_BYTES = 16;
const SHOWN_ROUNDS = 5;

class Pairs {
  blocks: Blocks;
  /** The pairs before each round so far. */
  private readonly history: number[] = [];
  private readonly arrays = [sharedInts(0), sharedInts(0)];
  /** Each array counts as far as it has been filled. */
  private readonly filled = [new Reservation(), new Reservation()];
  private turn = 0;

  constructor(private readonly problem: Problem) {
    this.blocks = problem.blocks;
  }

  /** Returns the round's number. */
  startRound(): number {
    this.problem.job.progress('components', this.history.length);
    return this.history.push(pairCount(this.blocks));
  }

  /** The map, the shuffle and the reduce of one round. */
  async iterate(reducer: Reducer): Promise<Required<reducers.Reduced>> {
    const mapper = this.startRound() === 1 ? 'edges' : 'both';
    const partitions = await this.shuffle({ mapper, spare: reducer === 'groups' });
    const results = await this.problem.job.smallTasks(`reducers.${reducer}`, partitions, (partition) => partition);
    this.blocks = keptPairs(partitions, results);
    const total = (key: keyof reducers.Reduced): number => sumOf(results.map((result) => result[key] ?? 0));
    return { kept: total('kept'), newPairs: total('newPairs'), seen: total('seen') };
  }

  /** CCF-Dedup. Returns the number of pairs left. */
  async dedup(): Promise<number> {
    this.blocks = await distinctPairs(this.problem.job, await this.shuffle({ mapper: 'forward' }));
    return pairCount(this.blocks);
  }

  /** The map, the shuffle and the reduce of workers/components/sets.ts. Without `minima`, it starts from the edges. */
  async takeSets(minima?: Minima): Promise<{ minima: Minima; emitted: number; least: number }> {
    const partitions = await this.shuffle({
      mapper: 'forward',
      before: { kernels: 'sets', args: { minima }, growth: minima ? 2 : 1 },
    });
    const [{ bits, slots }] = partitions;
    const length = slots * partitions.length;
    const table = minima && minima.table.length >= length ? minima.table : sharedInts(length);
    const asSet = minima !== undefined;
    const taken = await this.problem.job.smallTasks('sets.take', partitions, (one) => ({ ...one, table, asSet }));
    this.blocks = keptPairs(partitions, taken);
    const [emitted, least] = [partitions.map(({ count }) => count), taken.map((one) => one.least)].map(sumOf);
    return { minima: { table, bits, slots }, emitted, least };
  }

  /** After the last round, each node that is not a root has one pair: with its label. */
  async labels(): Promise<Int32Array> {
    const { job, nodes } = this.problem;
    const forest = await newForest(job, nodes);
    await job.tasks('forest.point', shardsOf(this.blocks, job.threads), (shard) => ({ forest, shard }));
    return forest;
  }

  private shuffle(plan: Pick<ShufflePlan, 'mapper' | 'spare' | 'before'>): Promise<Partition[]> {
    const { job, nodes } = this.problem;
    const allocate = (words: number, largest: number): Int32Array => this.nextArray(words, largest);
    return shuffle(job, { ...plan, blocks: this.blocks, keys: nodes, allocate });
  }

  private nextArray(words: number, largestPartition: number): Int32Array {
    const { job, nodes } = this.problem;
    const { arrays, filled, history } = this;
    const turn = this.turn++ % 2;
    const isOutgrown = words > arrays[turn].length;
    if (isOutgrown) job.memory.release(filled[turn]);
    job.memory.reserve(Math.max(filled[turn].bytes, 4 * words), filled[turn]);
    const growth = history.slice(-SHOWN_ROUNDS).map(formatCount).join(' → ');
    job.memory.require(
      (LABELLING_COST.node + job.threads / 8) * nodes + REDUCER_BYTES * largestPartition,
      `Round ${history.length}`,
      `From round to round, the pairs went ${history.length > SHOWN_ROUNDS ? '… → ' : ''}${growth}. ` +
        'Use --algorithm ccf, whose pairs never grow.',
    );
    if (isOutgrown) arrays[turn] = sharedInts(Math.min(HEADROOM * words, words + 2 ** 28, 2 ** 32 - 2));
    return arrays[turn];
  }
}

/** CCF-Iterate with this reducer, then CCF-Dedup unless that is turned off. */
export const iterateAndDedup =
  (reducer: Reducer): Algorithm =>
  async (problem) => {
    const pairs = new Pairs(problem);
    await runRounds(problem.report, async () => {
      const { newPairs, kept } = await pairs.iterate(reducer);
      return { newPairs, pairs: problem.dedup ? await pairs.dedup() : kept };
    });
    return pairs.labels();
  };

/** No dedup pass: the reducers take their values as sets. Only the rows themselves are taken as given. */
export const fusedDedup: Algorithm = async (problem) => {
  const pairs = new Pairs(problem);
  let taken: Awaited<ReturnType<Pairs['takeSets']>> | undefined;
  await runRounds(problem.report, async () => {
    pairs.startRound();
    const { minima, least } = taken ?? (await pairs.takeSets());
    taken = await pairs.takeSets(minima);
    return { newPairs: taken.emitted - least, pairs: pairCount(pairs.blocks) };
  });
  return pairs.labels();
};

/** Stops when a round leaves as many distinct pairs as there are nodes in them. */
export const groupMinimum: Algorithm = async (problem) => {
  const pairs = new Pairs(problem);
  await runRounds(problem.report, async () => {
    const { newPairs, seen: nodes } = await pairs.iterate('groups');
    const distinct = await pairs.dedup();
    return { newPairs, pairs: distinct, converged: distinct === nodes };
  });
  return pairs.labels();
};
