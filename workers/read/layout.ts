// What the main thread hands to a scan, once it has bound the schema of a file, and what the scan gives back.
import { SPACE } from '../assembly/constants.js';
import type { CodedRows, Coding } from '../graph/ids/codes.js';
import type { WeightRange, Weights } from '../graph/weights.js';
import type { Decoration } from './decoration.js';

export const HIVE_DELIMITER = 1;

export const LONG_ROW =
  'a line or quoted field is longer than 16 MiB: this is no edge list, or a quote is never closed';

/** After so many invalid rows and no valid one, the fault is taken to be in the layout. */
export const MOST_INVALID_ROWS = 100;

/** Where one id of a row comes from. */
export interface IdColumns {
  /** Several are joined into one text id. */
  columns: number[];
  /** A name that is joined in front. */
  prefix?: string;
  /** The format numbers these ids from 1 to here. */
  declared?: number;
}

/** Values that a record has beside its id. Each field has a dictionary of its own, and a row may lack its value. */
export interface Field {
  name: string;
  /** A `key` may hold lists, and each of its values is given once for a row. A `label` is a name that ccf may have written. */
  type: 'key' | 'attribute' | 'label';
  /** The columns of each of a row's values. Several columns are joined into one value. */
  pool: number[][];
  /** Whether only the order of its values counts, so that equal ones need not be found. */
  isScore?: boolean;
}

/** The columns that are read. They count from 0, and column `~i` is the i-th that has one value in all rows. */
export interface Projection {
  /** One or two. Only rows of two have a weight, and only rows of one have fields. */
  ids: IdColumns[];
  weight?: number;
  fields: Field[];
}

export const isJoined = ({ columns, prefix }: IdColumns): boolean => prefix !== undefined || columns.length > 1;

export const columnsOf = (ids: IdColumns[]): number[] => ids.flatMap(({ columns }) => columns);

export const fieldColumns = (fields: Field[]): number[] => [...new Set(fields.flatMap(({ pool }) => pool.flat()))];

export const usedColumns = ({ ids, weight, fields }: Projection): number[] =>
  [columnsOf(ids), weight ?? [], fieldColumns(fields)].flat();

/** An id in each of these columns, and nothing else. */
export const plainIds = (...columns: number[]): Projection => ({
  ids: columns.map((column) => ({ columns: [column] })),
  fields: [],
});

/** What a column is read as. A `part` is one of a key that has several. */
export type Use = 'id' | 'weight' | 'part' | Field['type'];

/** The same projection with other numbers for its columns. */
export const mapColumns = (
  { ids, weight, fields }: Projection,
  place: (column: number, use: Use) => number,
): Projection => ({
  ids: ids.map((id) => ({ ...id, columns: id.columns.map((column) => place(column, 'id')) })),
  weight: weight === undefined ? undefined : place(weight, 'weight'),
  fields: fields.map((field) => ({
    ...field,
    pool: field.pool.map((parts) => parts.map((column) => place(column, parts.length > 1 ? 'part' : field.type))),
  })),
});

/** How a line is split into fields. */
export interface Syntax {
  /** A space stands for any run of spaces and tabs. */
  delimiter: number;
  /** Whether quotes are ordinary characters. */
  plainQuotes?: boolean;
  /** The character that escapes a quote, and itself, inside quotes. */
  escape?: number;
  decoration?: Decoration;
  /** Whether each row starts with a delimiter, as in `| 1 | 2 |`. */
  hasBorder?: boolean;
}

/** In a table whose columns are lined up with spaces, an empty cell would move the cells behind it. */
export const needsAllFields = ({ delimiter, decoration }: Syntax): boolean =>
  delimiter === SPACE && decoration === 'rules';

/** How the lines of one text file are read. */
export interface Layout extends Syntax, Projection {
  parser: 'delimited' | 'adjacency' | 'metis' | 'jsonl';
  /** The characters that start a comment line. */
  comments: string;
  /** Characters that count as spaces. */
  blanks?: string;
  /** If given, every other line must start with one of these characters. */
  tags?: string;
  /** Given if the rest of a row, from the weight's column on, is a dictionary of Python: the key of the weight in it. */
  attribute?: string;
  /** Fields in the header or else in a usual row. Absent when any number will do. */
  width?: number;
  /** The fields of the header with any empty ones at its end, if there is a header. */
  headerFields?: number;
  /** In JSON Lines, the keys. */
  header?: string[];
  /** Whether the keys of JSON Lines are reported where a line has a new one. */
  watchesKeys?: boolean;
  /** The values that all rows have, if a chosen column is among them: those of the file's path, and absent ones. */
  constants?: string[];
  /** Given if the file may be our own CSV: the formulas that carry a leading apostrophe. */
  escapedFormulas?: 'all' | 'quoted';
  /** Whether it could be CSV from Spark, because no flag says how its quotes are escaped. */
  mayHaveEscapes?: boolean;
  /** Whether the fields are parted by `::`, which is read as the delimiter and a space. */
  hasColons?: boolean;
}

/** How ids and faulty rows are judged, in any format. */
export interface RowPolicy {
  /** `integer` and `text` are the user's word; the others are what the first rows suggest. */
  ids: 'integer' | 'text' | 'likely-integer' | 'likely-text';
  /** Ids were written by a program that keeps them exactly: only the usual spelling is an integer. */
  isExact?: boolean;
  /** The format numbers its ids from 1 to here. */
  declaredIds?: number;
  skipInvalid?: boolean;
  /** Whether a row with a missing id or weight gives the ids that it has. */
  missingOk?: boolean;
  /** Which of the usual marks count, if not all. In a file that ccf has written, only `NULL` and the like are the `surest`. */
  marks?: 'none' | 'surest';
  /** Marks that are ids of the graph, and so may name a cluster. */
  markedIds?: string[];
  /** The user's own marks for a missing value. */
  userMarks?: string[];
  /** Given if the rows have a weight. One that is only `watched` decides nothing, and is read for its range. */
  weight?: 'used' | 'watched';
  /** Rows beyond these limits give their ids, and no pair. */
  minWeight?: number;
  maxWeight?: number;
  /** Whether the weights of the pairs, and the record on each line, are handed back. */
  keepsWeights?: boolean;
  keepsLines?: boolean;
  /** Whether the id of a record is the number of its row, so that a row of empty fields is one too. */
  numbersRows?: boolean;
}

/** What every scanning task is given. */
export interface ScanSettings {
  policy: RowPolicy;
  /** The coding of the ids, and then that of each field. */
  codings: Coding[];
  /** Whether the budget has no room for every thread to keep the memory that this task takes. */
  isTight?: boolean;
  /** The bits of the weights, where the file holds floats. */
  weightBits?: Weights['bits'];
}

/** Something seen on a line, counted from the start of the chunk. */
export interface Sighting {
  line: number;
  text: string;
  /** For a mark: the rows that have it. */
  rows?: number;
  /** What is wrong with an invalid row. */
  cause?: 'fields' | 'missing' | 'id' | 'weight';
}

/** The first line in a chunk with each thing that the main thread may have to act on. */
export interface Sightings {
  /** An invalid row, and why. Unless such rows are skipped, scanning stopped at the last of MOST_INVALID_ROWS. */
  invalid?: Sighting;
  /** Damage that cannot be skipped. Scanning stopped here. */
  fatal?: Sighting;
  /** An id that is no integer. */
  text?: Sighting;
  /** An integer in another spelling, such as `2.0`. */
  respelled?: Sighting;
  /** A row that was left out because the ids seem to be integers. Among text ids it is valid. */
  invalidAmongIntegers?: Sighting;
  /** An id that was taken as missing because the ids seem to be integers. */
  missingAmongIntegers?: Sighting;
  /** An id that would be invalid among integers, and was read as a name. */
  nameAmongText?: Sighting;
  /** An id such as `nan`, `*` or -1, which may mark a missing one and was read as a name. */
  [mark: `mark ${string}`]: Sighting;
  /** A value of a key such as `[]` or `{a,b}`. */
  listAsKey?: Sighting;
  /** A row that has other fields or ids if a backslash escapes what follows it inside quotes. */
  escapedQuote?: Sighting;
  /** A row of two different ids. Its line is not known. */
  twoIds?: Sighting;
  /** A weight such as `1,200`. */
  groupedWeight?: Sighting;
  /** A quoted field that runs over lines which look like rows. */
  swallowedRows?: Sighting;
  comment?: Sighting;
  rowLikeComment?: Sighting;
  /** A row with more or fewer fields than the usual ones, in a file without a header. */
  ragged?: Sighting;
  /** A record that ends before the last column of its fields. */
  shortRecord?: Sighting;
}

export const noRows = () => ({
  lines: 0,
  /** The lists in a format whose lines are lists of neighbours. */
  lists: 0,
  skipped: 0,
  /** Rows that gave no pair because an id or the weight is missing, or because of that weight. */
  partnerless: 0,
  weightless: 0,
  belowWeight: 0,
  aboveWeight: 0,
});

export type RowCounts = ReturnType<typeof noRows>;

/** The values of a field, as `singles`. */
export interface CodedField extends CodedRows {
  /** For each value, the place of its record among the singles of the ids. */
  records: Int32Array;
  /** A bit for each `Spelling` among the values that are no marks. */
  spellings: number;
  /** In place of codes, a score that is stored as floats has its values here. */
  numbers?: Float64Array;
}

/** The typed batch that one task gives. */
export interface Scanned extends CodedRows, RowCounts {
  fields: CodedField[];
  /** Two words for each line: the place of its record among the singles or -1, and its mark, such as RECORD_LINE. */
  lineRecords?: Int32Array;
  seen: Sightings;
  weightRange?: WeightRange;
  /** The lines that have a key which neither the layout nor a line before has, with their text. */
  newKeys?: { line: number; text: string }[];
  /** The last row, if a quote in it is still open. The next chunk must be scanned again behind it. */
  unfinished?: Uint8Array;
}
