// The published forms of CCF. A round maps each pair both ways, shuffles, runs the variant's reducer from
// workers/components/reducers.ts, and shuffles again to dedup. Two arrays take turns holding the pairs.
import { sharedInts } from '../../workers/arrays.js';
import type * as reducers from '../../workers/components/reducers.js';
import type { Mapper, Partition } from '../../workers/engine/shuffle.js';
import { pairCount, shardsOf, sumOf } from '../engine/shards.js';
import { keptPairs, shuffle } from '../engine/shuffle.js';
import { formatCount } from '../units.js';
import { newForest } from './forest.js';
import type { Round } from './options.js';
import { type Algorithm, type Problem, runRounds } from './rounds.js';

type Reducer = keyof typeof reducers;

/** Arrays get this much more room than asked for, so that they seldom need replacing. Untouched room is free. */
const HEADROOM = 4;
/** What a reducer or dedup may hold for each pair of its partition. */
const REDUCER_BYTES = 16;
const SHOWN_ROUNDS = 5;

class Pairs {
  blocks: readonly Int32Array[];
  /** The pairs before each round so far. */
  private readonly history: number[] = [];
  private readonly arrays = [sharedInts(0), sharedInts(0)];
  private readonly touched = [0, 0];
  private turn = 0;

  constructor(private readonly problem: Problem) {
    this.blocks = problem.blocks;
  }

  /** The map, the shuffle and the reduce of one round. */
  async iterate(reducer: Reducer): Promise<Required<reducers.Reduced>> {
    this.history.push(pairCount(this.blocks));
    this.problem.job.progress('components', this.history.length - 1);
    const partitions = await this.shuffle(this.history.length === 1 ? 'edges' : 'both', reducer === 'groups');
    const results = await this.problem.job.tasks(`reducers.${reducer}`, partitions);
    this.blocks = keptPairs(
      partitions,
      results.map(({ emitted }) => emitted),
    );
    const total = (key: keyof reducers.Reduced): number => sumOf(results.map((result) => result[key] ?? 0));
    return { emitted: total('emitted'), newPairs: total('newPairs'), seen: total('seen') };
  }

  /** CCF-Dedup. Returns the number of pairs left. */
  async dedup(): Promise<number> {
    const partitions = await this.shuffle('forward', false);
    this.blocks = keptPairs(partitions, await this.problem.job.tasks('dedup.dedup', partitions));
    return pairCount(this.blocks);
  }

  /** After the last round, each node that is not a root has one pair: with its label. */
  async labels(): Promise<Int32Array> {
    const { job, nodes } = this.problem;
    const forest = await newForest(job, nodes);
    await job.tasks(
      'forest.point',
      shardsOf(this.blocks, job.threads).map((shard) => ({ forest, shard })),
    );
    return forest;
  }

  private shuffle(mapper: Mapper, spare: boolean): Promise<Partition[]> {
    const { job, nodes } = this.problem;
    const allocate = (words: number, largest: number): Int32Array => this.nextArray(words, largest);
    return shuffle(job, { blocks: this.blocks, mapper, keys: nodes, spare, allocate });
  }

  private nextArray(words: number, largestPartition: number): Int32Array {
    const { job, nodes, heldBytes } = this.problem;
    const { arrays, touched, history } = this;
    const turn = this.turn++ % 2;
    const outgrown = words > arrays[turn].length ? 4 * touched[turn] : 0;
    touched[turn] = Math.max(touched[turn], words);
    const growth = history.slice(-SHOWN_ROUNDS).map(formatCount).join(' → ');
    job.budget.require(
      heldBytes + 8 * nodes + 4 * sumOf(touched) + REDUCER_BYTES * largestPartition,
      `Round ${history.length}`,
      `From round to round, the pairs went ${history.length > SHOWN_ROUNDS ? '… → ' : ''}${growth}. ` +
        'Use --algorithm ccf, whose pairs never grow.',
    );
    if (words > arrays[turn].length) {
      arrays[turn] = sharedInts(Math.min(HEADROOM * words, words + 2 ** 28, 2 ** 32 - 2));
      job.dropped(outgrown);
    }
    return arrays[turn];
  }
}

/** CCF-Iterate with this reducer, then CCF-Dedup unless that is turned off. */
export const iterateAndDedup =
  (reducer: Reducer): Algorithm =>
  async (problem) => {
    const pairs = new Pairs(problem);
    await runRounds(problem.report, async () => {
      const { newPairs, emitted } = await pairs.iterate(reducer);
      return { newPairs, pairs: problem.dedup ? await pairs.dedup() : emitted };
    });
    return pairs.labels();
  };

/**
 * No dedup pass: the next round's reducers take their values as sets. So they are the ones that count a
 * round's distinct pairs, and its report waits for them. The first round takes the rows as given.
 */
export const fusedDedup: Algorithm = async (problem) => {
  const pairs = new Pairs(problem);
  let waiting: Round | undefined;
  const hold = (round: Round): void => {
    waiting = round;
  };
  await runRounds(hold, async () => {
    const { newPairs, emitted, seen } = await pairs.iterate(waiting ? 'set' : 'online');
    // Each distinct pair gave a value to two keys.
    if (waiting) problem.report({ ...waiting, pairs: seen / 2 });
    return { newPairs, pairs: emitted };
  });
  // The last round emits one pair for each key, so all are distinct.
  if (waiting) problem.report(waiting);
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
