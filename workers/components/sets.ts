// CCF with one shuffle a round, and no dedup pass.
//
// Every pair that CCF emits is (v, m) with v > m, so its key v alone needs it to find its minimum. The reducer takes
// v's values as a set, and leaves that minimum in a table that all threads share. What the keys v and m would emit
// for the pair then follows from the table: the next map looks it up, and the pair need not travel to m as well.
import { BATCH, scratchInts } from '../engine/index.js';
import * as shuffle from '../engine/shuffle.js';
import { dedup } from './dedup.js';

/** Each node's smallest value, or itself. They lie partition by partition, so that threads share no cache line. */
export interface Minima {
  table: Int32Array;
  bits: number;
  slots: number;
}

export interface Taken {
  /** The number of pairs now at the start of the partition. */
  kept: number;
  /** How many of the kept pairs are a key and its minimum, and so give no new pair. */
  least: number;
}

function findMinima(pairs: Int32Array, count: number, bits: number, own: Int32Array): void {
  for (let i = 0; i < 2 * count; i += 2) {
    const slot = pairs[i] >> bits;
    const below = (pairs[i + 1] - own[slot]) | 0;
    own[slot] += below & (below >> 31);
  }
}

function countLeast(pairs: Int32Array, count: number, bits: number, own: Int32Array): number {
  let least = 0;
  for (let i = 0; i < 2 * count; i += 2) least += +(pairs[i + 1] === own[pairs[i] >> bits]);
  return least;
}

/** The reducer. The rows of the first round are taken as given, and not `asSet`. */
export function take({ table, asSet, ...partition }: shuffle.Partition & { table: Int32Array; asSet: boolean }): Taken {
  const { pairs, index, bits, slots } = partition;
  const kept = asSet ? dedup(partition).kept : partition.count;
  const own = table.subarray(index * slots, (index + 1) * slots);
  for (let slot = 0; slot < slots; slot++) own[slot] = shuffle.keyOf(slot, index, bits);
  findMinima(pairs, kept, bits, own);
  if (!asSet) return { kept, least: countLeast(pairs, kept, bits, own) };
  let least = 0;
  for (let slot = 0; slot < slots; slot++) if (own[slot] !== shuffle.keyOf(slot, index, bits)) least++;
  return { kept, least };
}

const emittedScratch = scratchInts();

/** Emits at most two pairs for each of these, and returns their end. */
function iterate(pairs: Int32Array, { table, bits, slots }: Minima, emitted: Int32Array): number {
  const mask = (1 << bits) - 1;
  let end = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    const v = pairs[i];
    const m = pairs[i + 1];
    const ofV = table[(Math.imul(v & mask, slots) + (v >> bits)) | 0];
    const ofM = table[(Math.imul(m & mask, slots) + (m >> bits)) | 0];
    // Without a branch: v if m is its minimum, and else m; and the second pair only if m has a smaller value.
    emitted[end] = v ^ ((v ^ m) & ((ofV - m) >> 31));
    emitted[(end + 1) | 0] = ofV;
    emitted[(end + 2) | 0] = v;
    emitted[(end + 3) | 0] = ofM;
    end = (end + 2 + (((ofM - m) >> 31) & 2)) | 0;
  }
  return end;
}

/** Turns edges into (larger, smaller), less self-loops, and returns their end. */
function orient(edges: Int32Array, emitted: Int32Array): number {
  let end = 0;
  for (let i = 0; i < edges.length; i += 2) {
    emitted[end] = Math.max(edges[i], edges[i + 1]);
    emitted[end + 1] = Math.min(edges[i], edges[i + 1]);
    if (edges[i] !== edges[i + 1]) end += 2;
  }
  return end;
}

/** The map, batch by batch. Without minima, the shard holds the edges. */
function* mapped(shard: Iterable<Int32Array>, minima?: Minima): Generator<Int32Array> {
  const emitted = emittedScratch(4 * BATCH);
  for (const block of shard) {
    for (let at = 0; at < block.length; at += 2 * BATCH) {
      const pairs = block.subarray(at, at + 2 * BATCH);
      yield emitted.subarray(0, minima ? iterate(pairs, minima, emitted) : orient(pairs, emitted));
    }
  }
}

export const count = (task: shuffle.MapTask & { minima?: Minima }): Int32Array =>
  shuffle.count({ ...task, shard: mapped(task.shard, task.minima) });

export const scatter = (task: shuffle.ScatterTask & { minima?: Minima }): void =>
  shuffle.scatter({ ...task, shard: mapped(task.shard, task.minima) });
