// What writes a table of one format back, with one more column.
import type { Job } from '../../engine/index.js';
import type { Column, IdTable } from '../../graph/index.js';
import type { Source } from '../../read/bytes/inputs.js';
import type { RecordTable } from '../../read/records.js';
import type { Target } from '../../write/writer.js';

export interface AddedColumn {
  column: Column;
  ids: IdTable;
  /** For each line or row below the header, its node among those ids, or -1. */
  names: Int32Array;
}

export type Appender = (
  job: Job,
  source: Source,
  table: RecordTable,
  added: AddedColumn,
  target: Target,
) => Promise<void>;
