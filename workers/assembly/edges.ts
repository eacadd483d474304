// Lets the kernels that sort ids sort edges, as clusters/order.ts encodes them: four unsigned words each.
import { BYTES } from './entry';
import { REPEAT, sortCells } from './sort';

const EDGE: u32 = 16;

/** With the highest byte of each word first, an edge orders as its bytes do. */
function swapped(words: v128): v128 {
  return i8x16.shuffle(words, words, 3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12);
}

export function edgesToIds(edges: usize, count: u32): void {
  for (let at = edges; at < edges + EDGE * count; at += EDGE) v128.store(at, swapped(v128.load(at)));
}

/** The bytes that `sortEdges` needs for each edge: a cell, an entry, and the room of `sortCells`. */
export const EDGE_SORTING_BYTES: u32 = 4 + 24 + 33;

export function sortEdges(edges: usize, count: u32, room: usize): void {
  let entry = (room + 4 * count + 7) & ~7;
  for (let i: u32 = 0; i < count; i++, entry += BYTES + EDGE) {
    store<u32>(room + 4 * i, entry);
    store<u32>(entry, EDGE, 4);
    v128.store(entry, swapped(v128.load(edges + EDGE * i)), BYTES);
  }
  sortCells(room, count, (entry + 15) & ~15);
  for (let i: u32 = 0; i < count; i++)
    v128.store(edges + EDGE * i, swapped(v128.load(load<u32>(room + 4 * i) & ~REPEAT, BYTES)));
}
