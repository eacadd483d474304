// Schedules the combiner of workers/components/giant.ts.
import type { Star } from '../../workers/components/giant.js';
import { type Blocks, byteCount, pairCount, shardsOf, sharedInts } from '../engine/index.js';
import { LABELLING_COST } from '../graph/index.js';
import { newForest } from './forest.js';
import type { Problem, Reduction } from './rounds.js';

const SAMPLED_EDGES = 2048;
/** The threads join their stars between waves, so each goes on from what all have found. */
const MOST_WAVES = 12;
/** Fewer edges than this for each thread are not worth a barrier. */
const WAVE_EDGES = 2 ** 16;
/** A star that leaves more than this share of the edges is given up. */
const MOST_LEFT = 1 / 2;
/** A star is also given up if it has taken less than this share of the edges in the first waves. */
const [LEAST_TAKEN, TRIAL_WAVES] = [1 / 256, 2];
/** An edge that is left is held as such, as a new pair, and in the shuffle. */
const LEFT_COPIES = 3;
/** A star that was grown while reading is a giant if it has this share of the nodes. */
const LEAST_MEMBERS = 1 / 4;

/** The node that occurs most often in an even sample of the edges. */
export function busiestNode(blocks: Blocks): number {
  const stride = 2 * Math.ceil(pairCount(blocks) / SAMPLED_EDGES);
  const counts = new Map<number, number>();
  let busiest = { node: 0, count: 0 };
  let at = 0;
  for (const block of blocks) {
    for (; at < block.length; at += stride) {
      for (const node of [block[at], block[at + 1]]) {
        const count = (counts.get(node) ?? 0) + 1;
        counts.set(node, count);
        if (count > busiest.count) busiest = { node, count };
      }
    }
    at -= block.length;
  }
  return busiest.node;
}

const fits = ({ job, nodes }: Problem, left: Blocks, copies: number): boolean =>
  (nodes / 8) * (job.threads + 1) + LABELLING_COST.node * nodes + copies * byteCount(left) <= job.memory.free;

/** Grows a star through all edges, and gives those that it left. Gives nothing if it is no giant. */
async function growStar({ job, nodes, blocks }: Problem): Promise<{ star: Star; left: Int32Array[] } | undefined> {
  const { threads } = job;
  const words = Math.ceil(nodes / 32);

  const seed = busiestNode(blocks);
  const star = sharedInts(words);
  star[seed >>> 5] = 1 << seed;
  const owns = Array.from({ length: threads }, () => sharedInts(words));
  const waves = Math.min(Math.ceil(pairCount(blocks) / threads / WAVE_EDGES), MOST_WAVES);
  let left: Int32Array[] = [];
  let root = seed;
  for (const [wave, edges] of shardsOf(blocks, waves).entries()) {
    const pieces = shardsOf(edges, threads).flat();
    const taken = sharedInts(1);
    const kept = await job.tasks('giant.grow', owns, (own) => ({ blocks: pieces, taken, star, own }));
    left = left.concat(...kept);
    root = Math.min(...(await job.overRanges('giant.join', words, { star, owns })));
    job.progress('components', wave + 1, waves);
    const isStunted =
      wave + 1 === TRIAL_WAVES && pairCount(left) > ((1 - LEAST_TAKEN) * TRIAL_WAVES * pairCount(blocks)) / waves;
    if (isStunted || pairCount(left) > MOST_LEFT * pairCount(blocks)) return undefined;
  }
  return { star: { star, root }, left };
}

async function findGiant(problem: Problem): Promise<{ star: Star; left: Blocks } | undefined> {
  const { star, nodes, blocks } = problem;
  if (star) return star.members >= LEAST_MEMBERS * nodes ? { star, left: blocks } : undefined;
  return pairCount(blocks) > 0 && fits(problem, blocks, MOST_LEFT) ? growStar(problem) : undefined;
}

/** Contracts the giant component. Gives nothing if there is none to be found, or no memory to try. */
export async function contractGiant(problem: Problem): Promise<Reduction | undefined> {
  const { job, nodes } = problem;
  const giant = await findGiant(problem);
  if (!giant || !fits(problem, giant.left, LEFT_COPIES)) return undefined;
  const pointers = await newForest(job, nodes, giant.star);
  const shards = shardsOf(giant.left, job.threads);
  const pairs = (await job.tasks('giant.newPairs', shards, (shard) => ({ ...giant.star, shard }))).flat();
  return { pointers, pairs, newPairs: pairCount(pairs) };
}
