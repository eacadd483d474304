// Draws a shape as blocks of edges, and spells them as tab-separated rows.

import { CellKind } from '../../workers/assembly/constants.js';
import { putWords, withHeap } from '../../workers/engine/heap.js';
import { Random } from '../../workers/engine/random.js';
import { styles } from '../../workers/write/styles.js';
import { rowFormatter } from '../../workers/write/text.js';
import { concatenated, piecesOf, totalLength } from '../engine/index.js';
import { type Recipe, type ShapeName, shapes } from './shapes.js';

export interface GenerateOptions extends Omit<Recipe, 'random'> {
  shape: ShapeName;
  seed: number;
  /** Puts the rows in random order, for which all of them are held. */
  shuffle: boolean;
}

const BLOCK_EDGES = 2 ** 16;
const MOST_EDGES_A_STEP = 16;

function* drawBlocks({ shape, nodes, passes }: GenerateOptions, random: Random): Generator<Int32Array> {
  const block = new Int32Array(2 * (BLOCK_EDGES + MOST_EDGES_A_STEP));
  let length = 0;
  const { steps, draw } = shapes[shape]({ nodes, passes, random }, (source, target) => {
    block[length++] = source;
    block[length++] = target;
  });
  for (let step = 0; step < steps; ) {
    for (length = 0; step < steps && length < 2 * BLOCK_EDGES; step++) draw(step);
    yield block.slice(0, length);
  }
}

/** All blocks as one array. */
export const joinBlocks = (blocks: Int32Array[]): Int32Array =>
  concatenated(blocks, new Int32Array(totalLength(blocks)));

export function generateEdges(options: GenerateOptions): Iterable<Int32Array> {
  const random = new Random(options.seed);
  const blocks = drawBlocks(options, random);
  if (!options.shuffle) return blocks;
  const edges = joinBlocks([...blocks]);
  random.shuffle(new BigInt64Array(edges.buffer));
  return piecesOf([edges], BLOCK_EDGES);
}

const denseRows = (edges: Int32Array): Uint8Array =>
  withHeap(() => {
    const at = putWords(edges);
    const ends = [at, at + 4].map((first) => ({ kind: CellKind.small, at: first, step: 2 }));
    return new Uint8Array(rowFormatter(['source', 'target'], styles.tsv)(ends, edges.length / 2, 0));
  });

/** Spreads ids over 63 bits, and keeps them distinct because the factor is odd. */
const spread = (id: number): bigint => BigInt.asUintN(63, BigInt(id + 1) * 0x9e3779b97f4a7c15n);

const rowsSpelled =
  (spell: (id: number) => string) =>
  (edges: Int32Array): Uint8Array =>
    Buffer.from(Array.from(edges, (id, i) => spell(id) + (i % 2 === 0 ? '\t' : '\n')).join(''), 'latin1');

/** The ways to spell a block of edges as rows. */
export const spellings = {
  dense: denseRows,
  wide: rowsSpelled((id) => spread(id).toString()),
  text: rowsSpelled((id) => `user-${spread(id).toString(36)}`),
};
