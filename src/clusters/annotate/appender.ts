// What writes a table of one format back, perhaps without some rows and with one more column.
import type { IdTable } from '../../../workers/graph/ids/table.js';
import type { Column } from '../../../workers/graph/table.js';
import type { Job } from '../../engine/index.js';
import type { Source } from '../../read/bytes/inputs.js';
import type { RecordTable } from '../../read/records.js';
import type { Target } from '../../write/writer.js';

/** The table's own `lineRecords` mark the lines that are dropped. */
export interface Rewriting extends RecordTable {
  /** The column that is added, if one is. */
  columns: Column[];
  ids: IdTable;
  /** For each line below the header, its node among those ids, or -1. */
  names: Int32Array;
  dropsRows: boolean;
  /** Whether only the rows are wanted, without a header and as UTF-8. */
  bare?: boolean;
}

export type Appender = (job: Job, source: Source, table: Rewriting, target: Target) => Promise<void>;
