// Sums the weights of a few short lists by rank, and keeps the ranks with the best sums. links/two-steps/gathered.ts fills the
// lists. All of it stays in a core's first cache.
import { MOST_GATHERED, MOST_WANTED } from './constants';

const TABLE_BITS: u32 = 12;
/** For each hash of a rank, its place among the candidates, counted from `first`. What is below that is of an earlier call. */
const TABLE = memory.data(4 << 12, 16);
const LEADERS = memory.data(8 * MOST_WANTED + 8, 16);
let first: u32 = 1;

/** The ranks of all lists, and for each list two doubles: where its ranks end, and its weight. */
export const GATHERED_RANKS = memory.data(4 * MOST_GATHERED, 16);
export const GATHERED_LISTS = memory.data(16 * MOST_GATHERED, 16);
/** The results: the candidates, and the sum of each. */
export const CANDIDATES = memory.data(4 * MOST_GATHERED + 4, 16);
export const CANDIDATE_SUMS = memory.data(8 * MOST_GATHERED + 8, 16);

/** Adds the lists in their order, and returns the number of candidates. */
export function sumLists(count: u32): u32 {
  if (first > 1 << 30) {
    memory.fill(TABLE, 0, 4 << TABLE_BITS);
    first = 1;
  }
  const base = first;
  let found: u32 = 0;
  let at: usize = 0;
  for (let list: usize = 0; list < 16 * count; list += 16) {
    const weight = load<f64>(list, GATHERED_LISTS + 8);
    for (const end: usize = 4 * <usize>load<f64>(list, GATHERED_LISTS); at < end; at += 4) {
      const rank = load<u32>(at, GATHERED_RANKS);
      // A rank that is new is written first, so that it finds itself in its free slot without a branch.
      store<u32>(4 * found, rank, CANDIDATES);
      store<f64>(8 * found, 0, CANDIDATE_SUMS);
      let slot = (rank * 0x9e3779b1) >> (32 - TABLE_BITS);
      let place = min<u32>(load<u32>(4 * slot, TABLE) - base, found);
      while (load<u32>(4 * place, CANDIDATES) !== rank) {
        slot = (slot + 1) & ((1 << TABLE_BITS) - 1);
        place = min<u32>(load<u32>(4 * slot, TABLE) - base, found);
      }
      store<u32>(4 * slot, base + place, TABLE);
      store<f64>(8 * place, load<f64>(8 * place, CANDIDATE_SUMS) + weight, CANDIDATE_SUMS);
      found += <u32>(place === found);
    }
  }
  first = base + found;
  return found;
}

/** The sum that `wanted` of the candidates reach, or 0. */
export function sumOfWanted(found: u32, wanted: u32): f64 {
  const last = LEADERS + 8 * wanted;
  store<f64>(LEADERS, f64.POSITIVE_INFINITY);
  for (let at = LEADERS + 8; at <= last; at += 8) store<f64>(at, 0);
  let least: f64 = 0;
  for (let from: usize = 0; from < 8 * found; from += 8) {
    const sum = load<f64>(from, CANDIDATE_SUMS);
    if (sum <= least) continue;
    let at = last;
    for (; load<f64>(at - 8) < sum; at -= 8) store<f64>(at, load<f64>(at - 8));
    store<f64>(at, sum);
    least = load<f64>(last);
  }
  return least;
}

/** Keeps the candidates whose sum is above `bar`, and returns their number. */
export function keepSumsAbove(found: u32, bar: f64): u32 {
  let kept: u32 = 0;
  for (let i: u32 = 0; i < found; i++) {
    const sum = load<f64>(8 * i, CANDIDATE_SUMS);
    store<u32>(4 * kept, load<u32>(4 * i, CANDIDATES), CANDIDATES);
    store<f64>(8 * kept, sum, CANDIDATE_SUMS);
    kept += <u32>(sum > bar);
  }
  return kept;
}

/** Whether the candidate at a place ranks behind this one. The candidates are nodes by now, and the smaller wins a tie. */
function isBehind(place: u32, sum: f64, node: u32): bool {
  const own = load<f64>(8 * place, CANDIDATE_SUMS);
  return (own < sum) | ((own === sum) & (load<u32>(4 * place, CANDIDATES) > node));
}

/** Moves the `wanted` best candidates to the front, in their order. Returns how many there are. */
export function sortBest(found: u32, wanted: u32): u32 {
  for (let i: u32 = 1; i < found; i++) {
    const sum = load<f64>(8 * i, CANDIDATE_SUMS);
    const node = load<u32>(4 * i, CANDIDATES);
    // The place behind the last that is wanted takes whichever drops out.
    let place = min(i, wanted);
    for (; place > 0 && inline.always(isBehind(place - 1, sum, node)); place--) {
      store<f64>(8 * place, load<f64>(8 * (place - 1), CANDIDATE_SUMS), CANDIDATE_SUMS);
      store<u32>(4 * place, load<u32>(4 * (place - 1), CANDIDATES), CANDIDATES);
    }
    store<f64>(8 * place, sum, CANDIDATE_SUMS);
    store<u32>(4 * place, node, CANDIDATES);
  }
  return min(found, wanted);
}
