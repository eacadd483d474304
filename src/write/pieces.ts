// Cuts a table into the pieces that tasks encode. Where they are cut follows from the table alone.
import { type Job, type Range, rangesOfAtMost } from '../engine/index.js';
import { type IdTable, type Piece, type Table, unpackedLength } from '../graph/index.js';

/** A piece takes about this much at most, unless it is a single row. */
const PIECE_BYTES = 2 ** 24;
/** About what a number, or the framing of an id, takes in any format. */
const CELL_BYTES = 8;

export interface Pieces {
  /** About the most that one of them takes. */
  bytes: number;
  pieces: AsyncIterable<Piece>;
}

const longestIdIn = async (job: Job, ids: IdTable): Promise<number> =>
  ids.packing
    ? unpackedLength(ids.packing)
    : Math.max(0, ...(await job.overRanges('pieces.longestId', ids.words ? ids.values.length : 0, { ids })));

/** Each piece has at most `mostRows`. The format adds `glueBytes` to each row. */
export async function cutTable(job: Job, table: Table, mostRows: number, glueBytes = 0): Promise<Pieces> {
  const { columns, ids } = table;
  const fixedBytes = CELL_BYTES * columns.length + glueBytes;
  const longestId = await longestIdIn(job, ids);
  let longestRow = fixedBytes;
  for (const { type, ids: own } of columns)
    longestRow += own ? await longestIdIn(job, own) : type === 'id' ? longestId : type === 'text' ? Infinity : 0;
  const rows = Math.min(Math.ceil(PIECE_BYTES / fixedBytes), mostRows);

  const measures = { columns, ids, fixedBytes, mostBytes: PIECE_BYTES };
  async function* pieces(): AsyncGenerator<Piece> {
    for await (const batch of table.batches) {
      const ranges = rangesOfAtMost(batch.length, rows);
      // Only where ids or text may be long is each row measured.
      const mayBeLarge = Math.min(rows, batch.length) * longestRow > PIECE_BYTES;
      const argsOf = (range: Range) => ({ piece: { ...range, batch }, ...measures });
      const cut = mayBeLarge ? (await job.tasks('pieces.cut', ranges, argsOf)).flat() : ranges;
      for (const range of cut) yield { ...range, batch };
    }
  }
  return { bytes: Math.min(rows * longestRow, PIECE_BYTES), pieces: pieces() };
}
