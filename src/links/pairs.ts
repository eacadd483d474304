// Schedules the scoring of given pairs.

import type { LinkRows } from '../../workers/links/best.js';
import { LINK_BYTES, linkRows, sliceRows } from '../../workers/links/best.js';
import { byteCount, pairCount, piecesOf, startsOf } from '../engine/shards.js';
import { formatCount } from '../engine/units.js';
import type { Search } from './search.js';

const PAIRS_PER_TASK = 2 ** 14;

/** A row for each pair. If the pairs have a numbering of their own, `known` has the graph's node for each, or -1. */
export async function scorePairs(
  { job, task, heldBytes }: Search,
  blocks: readonly Int32Array[],
  known?: Int32Array,
  onProgress?: (done: number, total: number) => void,
): Promise<LinkRows> {
  const count = pairCount(blocks);
  const bytes = byteCount(blocks) + (known?.byteLength ?? 0) + LINK_BYTES * count;
  job.budget.require(heldBytes + bytes, `Scoring ${formatCount(count)} pairs`);
  const rows = linkRows(count);
  const pieces = piecesOf(blocks, PAIRS_PER_TASK);
  const starts = startsOf(pieces.map(({ length }) => length / 2));
  await job.tasks(
    'pairs.scorePairs',
    pieces.map((pairs, i) => ({
      ...task,
      known,
      pairs,
      rows: sliceRows(rows, starts[i], starts[i] + pairs.length / 2),
    })),
    (done) => onProgress?.(done, pieces.length),
  );
  return rows;
}
