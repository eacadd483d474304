// The default algorithm: CCF with a combiner. Each round
//   1. combines: every thread contracts its shard into stars;
//   2. reduces: CCF-Iterate runs on the stars, and each node retires behind a pointer to its smallest root;
//   3. shuffles and dedups the new pairs. Their nodes, numbered afresh, are the next round's graph.
// A star is a set of nodes that are known to belong together, each of which points at the smallest.
// The first round's combiner looks for the giant component alone, and may have run while the edges were read.
// The others use union-find forests, whose number halves each round; one forest leaves no new pair. So there are at
// most log2(threads) + 2 rounds, whatever the shape. Labels are then handed back through the pointers.
import { pairCount, sharedInts, shuffle, sumOf } from '../engine/index.js';
import { compact } from '../graph/index.js';
import { combine, flatten, newForest } from './forest.js';
import { contractGiant } from './giant.js';
import { type Algorithm, distinctPairs, type Problem, type Reduction, runRounds } from './rounds.js';

/** Each forest has a cell for each node, to fill and to reduce. All forests together may have this many in any graph. */
const FREE_CELLS = 2 ** 20;
/** They get a further cell for so many edges. Where that is too few for a forest each, threads share them. */
const EDGES_PER_CELL = 4;
/** A new pair is held as emitted, as shuffled, and then in the later rounds, which shrink. */
const NEW_PAIR_BYTES = 40;

interface RoundPointers {
  pointers: Int32Array;
  /** The node here of each node of the next round. */
  survivors?: Int32Array;
}

function affordableForests({ job, nodes, blocks }: Problem, most: number): number {
  const edges = pairCount(blocks);
  const bytesWith = (forests: number): number =>
    4 * nodes * (forests + 1) + NEW_PAIR_BYTES * Math.min(edges, (forests - 1) * nodes);
  let count = Math.min(most, job.threads, Math.max(1, Math.floor((edges / EDGES_PER_CELL + FREE_CELLS) / nodes)));
  while (count > 1 && bytesWith(count) > job.memory.free) count--;
  return count;
}

async function contractInForests({ job, nodes, blocks, star }: Problem, count: number): Promise<Reduction> {
  const forests = await Promise.all(
    Array.from({ length: count }, (_, i) => newForest(job, nodes, i === 0 ? star : undefined)),
  );
  await combine(job, blocks, forests);
  if (count === 1) return { pointers: await flatten(job, forests[0]), newPairs: 0, pairs: [] };
  const pointers = job.memory.ints(nodes);
  await job.overRanges('stars.retire', nodes, { forests, pointers });
  const found = await job.overRanges('stars.newPairs', nodes, { forests, pointers });
  return { pointers, newPairs: sumOf(found.map((part) => part.count)), pairs: found.map((part) => part.pairs) };
}

/** Numbers the nodes of the new pairs afresh, and shuffles and dedups the pairs. Those nodes are the level's survivors. */
async function nextProblem(problem: Problem, pairs: Int32Array[], level: RoundPointers): Promise<Problem> {
  const { job, nodes } = problem;
  const ranking = await compact(job, job.memory.hold(pairs), nodes);
  const partitions = await shuffle(job, { blocks: pairs, mapper: 'forward', keys: ranking.codes.length });
  level.survivors = ranking.codes;
  return { ...problem, nodes: ranking.codes.length, blocks: await distinctPairs(job, partitions), star: undefined };
}

export const combinedCcf: Algorithm = async (whole) => {
  const { job } = whole;
  const levels: RoundPointers[] = [];
  let problem = whole;
  let mostForests = job.threads;

  await runRounds(whole.report, async (round) => {
    let reduction = round === 1 ? await contractGiant(problem) : undefined;
    if (!reduction) {
      const forests = affordableForests(problem, mostForests);
      mostForests = forests >> 1;
      reduction = await job.memory.step(() => contractInForests(problem, forests));
    }
    const { pointers, newPairs, pairs } = reduction;
    const level: RoundPointers = { pointers };
    levels.push(level);
    if (newPairs === 0) return { newPairs, pairs: 0 };

    problem = await nextProblem({ ...problem, job: job.narrowedTo(pairCount(pairs)) }, pairs, level);
    return { newPairs, pairs: pairCount(problem.blocks) };
  });

  let labels: Int32Array = sharedInts(0);
  for (const { pointers, survivors } of levels.reverse()) {
    if (survivors) {
      await job
        .narrowedTo(survivors.length)
        .overRanges('stars.adopt', survivors.length, { pointers, survivors, labels });
      await flatten(job, pointers);
    }
    labels = pointers;
  }
  return labels;
};
