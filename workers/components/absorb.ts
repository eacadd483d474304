// The combiner of giant.ts on codes as they are parsed, before there are nodes. Bit i of a bitmap is code `lowest + i`.
import { type Range, sharedCopy } from '../engine/index.js';
import { runLoop } from '../graph/ids/bitmaps.js';
import { growBy } from './giant.js';

/** What one task at a time writes to: a star, and the codes that it has seen outside that. */
export interface Lane {
  star: Int32Array;
  seen: Int32Array;
}

export interface AbsorbTask extends Lane {
  lowest: number;
  edges: Int32Array[];
  singles: Int32Array[];
  /** If given, the lane first trades members with this star. A bit that a race loses there is still in its lane. */
  common?: Int32Array;
}

function trade(star: Int32Array, common: Int32Array): void {
  for (let word = 0; word < star.length; word++) {
    const both = star[word] | common[word];
    if (both === 0) continue;
    star[word] = both;
    common[word] = both;
  }
}

/** Grows the lane's star, and returns the edges that did not touch it. */
export function absorb({ star, seen, lowest, edges, singles, common }: AbsorbTask): Int32Array {
  if (common) trade(star, common);
  const kept = growBy(star, lowest, edges);
  runLoop('markCodes', seen, lowest, [kept, ...singles]);
  return sharedCopy(kept);
}

export interface MembersTask extends Range {
  /** The star by code, and the code of each rank. */
  byCode: Int32Array;
  lowest: number;
  codes: Int32Array;
  /** The node of each rank, unless that is the rank itself. */
  nodes?: Int32Array;
  /** Filled: the star by node. */
  star: Int32Array;
}

/** Sets the bits of the members among a range of ranks, and returns their number. */
export function placeMembers({ byCode, lowest, codes, nodes, star, from, to }: MembersTask): number {
  let members = 0;
  let word = 0;
  let bits = 0;
  for (let rank = from; rank < to; rank++) {
    const position = (codes[rank] - lowest) | 0;
    if (((byCode[position >>> 5] >>> position) & 1) === 0) continue;
    const node = nodes ? nodes[rank] : rank;
    if (node >>> 5 !== word) {
      Atomics.or(star, word, bits);
      word = node >>> 5;
      bits = 0;
    }
    bits |= 1 << node;
    members++;
  }
  Atomics.or(star, word, bits);
  return members;
}
