// Joins the nodes of an earlier result to each other, and not to their labels.
import { UNJUDGED } from '../assembly/constants.js';
import { inBatches } from '../engine/index.js';
import { rankOf } from './ids/bitmaps.js';
import type { Ranking } from './ids/rank.js';

/** A label stays if it has itself as a member. Any other is replaced with its first member. It overwrites the `codes`. */
export function useMembers({ blocks, table, lowest, codes }: Ranking & { blocks: Int32Array[] }): void {
  const members = codes.fill(UNJUDGED);
  const noteMembers = (pairs: Int32Array, from: number, to: number): void => {
    for (let at = 2 * from; at < 2 * to; at += 2) {
      const rank = rankOf(table, lowest, pairs[at + 1]);
      if (members[rank] === UNJUDGED || pairs[at] === pairs[at + 1]) members[rank] = pairs[at];
    }
  };
  const replace = (pairs: Int32Array, from: number, to: number): void => {
    for (let at = 2 * from + 1; at < 2 * to; at += 2) pairs[at] = members[rankOf(table, lowest, pairs[at])];
  };
  for (const pass of [noteMembers, replace])
    for (const pairs of blocks) inBatches(0, pairs.length / 2, (from, to) => pass(pairs, from, to));
}
