// The default algorithm: CCF with a combiner. Each round
//   1. combines: every thread contracts its shard into stars, in a union-find forest;
//   2. reduces: CCF-Iterate runs on the stars, and each node retires behind a pointer to its smallest root;
//   3. shuffles and dedups the new pairs. Their nodes, numbered afresh, are the next round's graph.
// The number of forests halves each round, and one forest leaves no new pair. So there are at most
// log2(threads) + 1 rounds, whatever the shape. Labels are then handed back through the pointers.
import { sharedInts } from '../../workers/arrays.js';
import { rankKeys, renumber } from '../ids/rank.js';
import { pairCount, sumOf } from '../shards.js';
import { keptPairs, shuffle } from '../shuffle.js';
import { counted } from '../units.js';
import { combine, flatten, newForest } from './forest.js';
import { type Algorithm, type Problem, runRounds } from './rounds.js';

/** Forests cost threads × nodes to fill and to reduce. Beyond this many cells an edge, threads share them. */
const CELLS_PER_EDGE = 1;
const FREE_CELLS = 2 ** 20;
/** A new pair is held as emitted, as shuffled, and then in the later rounds, which shrink. */
const NEW_PAIR_BYTES = 40;

interface Level {
  pointers: Int32Array;
  /** The node here of each node of the next round. */
  survivors?: Int32Array;
}

function firstForestCount({ job, nodes, blocks, heldBytes }: Problem): number {
  const edges = pairCount(blocks);
  const bytesWith = (forests: number): number =>
    heldBytes + 4 * nodes * (forests + 1) + NEW_PAIR_BYTES * Math.min(edges, (forests - 1) * nodes);
  job.budget.require(bytesWith(1), `Labelling ${counted(nodes, 'node')}`);
  let count = Math.min(job.threads, Math.max(2, Math.floor((CELLS_PER_EDGE * edges + FREE_CELLS) / nodes)));
  while (bytesWith(count) > job.budget.allowance) count--;
  return count;
}

export const combinedCcf: Algorithm = async (problem) => {
  const { job } = problem;
  let { nodes, blocks } = problem;
  let forestCount = firstForestCount(problem);
  const levels: Level[] = [];

  await runRounds(problem.report, async () => {
    const forests = await Promise.all(Array.from({ length: forestCount }, () => newForest(job, nodes)));
    await combine(job, blocks, forests);
    const pointers = forestCount > 1 ? sharedInts(nodes) : await flatten(job, forests[0]);
    const level: Level = { pointers };
    levels.push(level);
    if (forestCount === 1) return { newPairs: 0, pairs: 0 };

    await job.overRanges('stars.retire', nodes, { forests, pointers });
    const found = await job.overRanges('stars.newPairs', nodes, { forests, pointers });
    const newPairs = sumOf(found.map(({ count }) => count));
    if (newPairs === 0) return { newPairs, pairs: 0 };

    const partitions = await shuffle(job, { blocks: found.map(({ pairs }) => pairs), mapper: 'forward', keys: nodes });
    blocks = keptPairs(partitions, await job.tasks('dedup.dedup', partitions));
    const ranking = await rankKeys(job, blocks, 0, nodes - 1);
    await renumber(job, blocks, ranking);
    level.survivors = ranking.keys;
    nodes = ranking.keys.length;
    forestCount >>= 1;
    return { newPairs, pairs: pairCount(blocks) };
  });

  let labels: Int32Array = sharedInts(0);
  for (const { pointers, survivors } of levels.reverse()) {
    if (survivors) {
      await job.overRanges('stars.adopt', survivors.length, { pointers, survivors, labels });
      await flatten(job, pointers);
    }
    labels = pointers;
  }
  return labels;
};
