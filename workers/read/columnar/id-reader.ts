// Gives a batch of rows the codes of one id, which may be joined from several columns.
import { configure, kernels, take } from '../../engine/index.js';
import type { Batches } from '../batches.js';
import { ESCAPED_BYTES, Joiner } from '../join.js';
import { type IdColumns, isJoined } from '../layout.js';
import { BATCH_ROWS, type ColumnReader } from './column.js';

/** A batch of long values is cut short, so that its joined names take no more than this. */
const MOST_NAME_BYTES = 2 ** 22;

export class IdReader {
  /** Where `fill` leaves the codes. */
  readonly codes: number;
  private readonly joined: { recipe: number; fixedBytes: number } | undefined;

  constructor(
    id: IdColumns,
    readonly columns: ColumnReader[],
  ) {
    const joiner = isJoined(id) ? new Joiner(id) : undefined;
    const spans = columns.map(({ output }) => output);
    this.joined = joiner && { recipe: joiner.recipeFor(spans), fixedBytes: joiner.fixedBytes };
    this.codes = joiner ? take(4 * BATCH_ROWS) : columns[0].output;
  }

  /** Gets ready for `count` rows or fewer. Returns how many, and the most bytes of names that they add. */
  prepare(batches: Batches, spellings: number, count: number): { count: number; bytes: number } {
    const { joined, columns } = this;
    if (!joined) return { count, bytes: columns[0].prepareCodes(batches, spellings) };
    configure({ spellsFractions: false });
    let rowBytes = joined.fixedBytes;
    for (const column of columns) rowBytes += ESCAPED_BYTES * column.fill(kernels.columnSpans, count);
    const fitting = Math.min(count, Math.ceil(MOST_NAME_BYTES / rowBytes));
    return { count: fitting, bytes: fitting * rowBytes };
  }

  fill(count: number): void {
    if (this.joined) kernels.joinColumns(this.joined.recipe, count, this.codes);
    else this.columns[0].fillCodes(count);
  }
}
