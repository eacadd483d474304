// Schedules the scoring of given pairs.
import { LINK_BYTES, type LinkRows, linkRows, sliceRows } from '../../workers/links/best.js';
import { type Blocks, formatCount, pairCount, piecesOf, startsOf } from '../engine/index.js';
import { type Search, workspacesFor } from './search.js';

const PAIRS_PER_TASK = 2 ** 14;

/** A row for each pair. If the pairs have a numbering of their own, `known` has the graph's node for each, or -1. */
export async function scorePairs(search: Search, blocks: Blocks, known?: Int32Array): Promise<LinkRows> {
  const { job, task, onProgress } = search;
  const count = pairCount(blocks);
  job.memory.require(LINK_BYTES * count, `Scoring ${formatCount(count)} pairs`);
  const rows = job.memory.hold(linkRows(count));
  const pieces = piecesOf(blocks, PAIRS_PER_TASK);
  const starts = startsOf(pieces.map(({ length }) => length / 2));
  const common = { ...task, known, workspaces: workspacesFor(search, 0), cancelled: job.cancelled };
  const argsOf = (pairs: Int32Array, i: number) => ({
    ...common,
    pairs,
    rows: sliceRows(rows, starts[i], starts[i] + pairs.length / 2),
  });
  await job.tasks('pairs.scorePairs', pieces, argsOf, { onDone: (done) => onProgress?.(done, pieces.length) });
  return rows;
}
