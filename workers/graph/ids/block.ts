// Puts a block of ids on the heap, as entries in the form of the graph's kind of ids.
import { copyBytes, heap, kernels, putWords, take } from '../../engine/index.js';
import { hasCode, type Ranks, rankOf } from './bitmaps.js';
import { entryWords, type IdTable } from './table.js';

/** How the ids are to be read. `respelled` says whether some integers are written like `2.0`. */
export interface IdForm {
  kind: IdTable['kind'];
  respelled: boolean;
}

/** A run of the dictionary's entries, or the codes of small integers and the rank of the first. */
export type Block = { entries: Int32Array } | { codes: Int32Array; first: number };

/** `count` cells, each the address of an entry. The entries take at most `bytes`. */
export interface LoadedBlock {
  cells: number;
  count: number;
  bytes: number;
  /** How many of them are integers, if the ids are text. */
  integers: number;
}

/** The most that the entry of an integer takes. */
const INTEGER_BYTES = 4 * entryWords(20);

/** Keeps the cells whose codes are in the graph, and gives their entries the rank in place of the code. */
function keepRanked(cells: Int32Array, table: Int32Array, lowest: number): number {
  const { words } = heap;
  let kept = 0;
  for (let i = 0; i < cells.length; i++) {
    const entry = cells[i] >> 2;
    if (!hasCode(table, lowest, words[entry])) continue;
    words[entry] = rankOf(table, lowest, words[entry]);
    cells[kept++] = cells[i];
  }
  return kept;
}

/** With `ranks`, it leaves out the entries that no row refers to. */
export function loadBlock(block: Block, { kind, respelled }: IdForm, ranks?: Ranks): LoadedBlock {
  const asText = kind === 'text';
  if ('codes' in block) {
    const cells = putWords(block.codes);
    const count = block.codes.length;
    kernels.spellCodes(cells, count, block.first, asText, take(INTEGER_BYTES * count));
    return { cells, count, bytes: INTEGER_BYTES * count, integers: count };
  }
  const { byteLength } = block.entries;
  const start = take(byteLength);
  const cells = take(byteLength / 2);
  copyBytes(block.entries, heap.bytes, start);
  let count = kernels.listEntries(start, start + byteLength, cells);
  if (ranks) count = keepRanked(heap.words.subarray(cells >> 2, (cells >> 2) + count), ranks.table, ranks.lowest);
  if (!asText && !respelled) return { cells, count, bytes: byteLength, integers: count };
  const integers = kernels.respellEntries(cells, count, asText, respelled, take(INTEGER_BYTES * count));
  return { cells, count, bytes: byteLength + INTEGER_BYTES * integers, integers };
}
