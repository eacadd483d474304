// What detection on the main thread hands to the parsers, and what they report back.
import { SPACE } from '../assembly/constants.js';
import type { LoggedIds } from '../graph/ids/log.js';
import type { WeightRange, Weights } from '../graph/weights.js';
import type { Decoration } from './decoration.js';

export const HIVE_DELIMITER = 1;

export const LONG_ROW =
  'a line or quoted field is longer than 16 MiB: this is no edge list, or a quote is never closed';

/** So many invalid rows, and no other, tell that the fault is not in the rows. */
export const MOST_INVALID_ROWS = 100;

/** How ids and faulty rows are judged, in any format. */
export interface Rules {
  /** `integer` and `text` are the user's word; the others are what the rows seen so far suggest. */
  ids: 'integer' | 'text' | 'likely-integer' | 'likely-text';
  /** Ids were written by a program that keeps them exactly: only the usual spelling is an integer. */
  exact: boolean;
  /** Integers below this are their own codes; every other id goes to the dictionary. */
  codeLimit: number;
  /** The format numbers its nodes from 1 to `codeLimit - 1`. */
  declared: boolean;
  skipInvalid: boolean;
  /** Whether a row with a missing id or weight gives the ids that it has as nodes. */
  missingOk?: boolean;
  /** The user's own marks for a missing id. */
  missingMarks?: string[];
  /** Given if the rows have a weight. One that is only `watched` decides nothing, and is read for its range. */
  weight?: 'used' | 'watched';
  minWeight?: number;
  maxWeight?: number;
  /** Whether the weights of the edges are handed back. */
  keepsWeights?: boolean;
  /** Whether the record of each line is handed back. */
  keepsLines?: boolean;
}

/** Where one id of a row comes from. Columns count from 0, and column `~i` is the i-th of the `constants`. */
export interface IdColumns {
  /** Several are joined into one text id. */
  columns: number[];
  /** A name that is joined in front. */
  prefix?: string;
  /** Whether it is no node, but a value that nodes share. A row may lack it. Those of one prefix are pooled. */
  isShared?: boolean;
  /** Whether such a value only describes its node, and joins it to no other. */
  isAttribute?: boolean;
  /** The format numbers the nodes of this side from 1 to here. */
  declared?: number;
}

/** In a table whose columns are lined up with spaces, an empty cell would move the cells behind it. */
export const needsAllFields = ({ delimiter, decoration }: Syntax): boolean =>
  delimiter === SPACE && decoration === 'rules';

export const isJoined = ({ columns, prefix }: IdColumns): boolean => prefix !== undefined || columns.length > 1;

export const columnsOf = (ids: IdColumns[]): number[] => ids.flatMap(({ columns }) => columns);

/** An id for each of these columns. */
export const plainIds = (...columns: number[]): IdColumns[] => columns.map((column) => ({ columns: [column] }));

/** Whether a value in one column of keys may match a value in another. */
export const arePooled = (ids: IdColumns[]): boolean =>
  ids.some((id, i) => id.isShared && ids.findIndex(({ prefix }) => prefix === id.prefix) < i);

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

/** How the lines of one text file are read. */
export interface Layout extends Syntax {
  parser: 'delimited' | 'adjacency' | 'metis' | 'jsonl';
  /** The characters that start a comment line. */
  comments: string;
  /** Characters that count as spaces. */
  blanks?: string;
  /** If given, every other line must start with one of these characters. */
  tags?: string;
  /** One in a list of nodes, two in a list of edges, or that of a record and then its shared values. */
  ids: IdColumns[];
  weight?: number;
  /** Given if the rest of a row, from that column on, is a dictionary of Python: the key of the weight in it. */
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
  /** The file is our own CSV, where formulas carry a leading apostrophe. */
  escapedFormulas?: boolean;
}

/** Something seen on a line, counted from the start of the chunk. */
export interface Remark {
  line: number;
  text: string;
  /** What is wrong with an invalid row. */
  cause?: 'fields' | 'missing' | 'id' | 'weight';
}

/** The first occurrence in a chunk of each thing that the main thread may have to act on. */
export interface Remarks {
  /** An invalid row, and why. Unless such rows are skipped, parsing stopped at the last of MOST_INVALID_ROWS. */
  invalid?: Remark;
  /** Damage that cannot be skipped. Parsing stopped here. */
  fatal?: Remark;
  /** An id that is no integer. */
  text?: Remark;
  /** An integer in another spelling, such as `2.0`. */
  respelled?: Remark;
  /** A row set aside because it is invalid among integers, though valid among text. */
  setAside?: Remark;
  /** An `NA` that was taken as missing because the ids are integers. */
  missingNA?: Remark;
  /** An id that would be invalid among integers, and was read as a name. */
  doubtful?: Remark;
  /** A name such as `nan`, which some programs write for a missing value. */
  doubtfulMark?: Remark;
  /** A shared value such as `nan` or `NA`, which some programs write for a missing one. */
  doubtfulSharedMark?: Remark;
  /** A shared value such as `[]` or `{a,b}`. */
  listAsKey?: Remark;
  /** A row that has other fields if `\"` is a quote inside quotes. */
  escapedQuote?: Remark;
  /** A row of two different ids. Its line is not known. */
  twoIds?: Remark;
  /** An id that is one sign of punctuation. */
  sign?: Remark;
  /** A weight such as `1,200`. */
  groupedWeight?: Remark;
  swallowedRows?: Remark;
  comment?: Remark;
  edgeLikeComment?: Remark;
  ragged?: Remark;
  /** A record that ends before the last of the columns of `--keys`. */
  shortRecord?: Remark;
}

/** The codes of some rows, in shared memory. */
export interface CodedRows {
  /** Whether the codes are nodes already. If so, those of all parts are. */
  areNodes?: boolean;
  /** Two codes for each edge. */
  edges: Int32Array;
  weights?: Weights;
  /** Codes that name a node and no edge. */
  loneNodes: Int32Array;
  /** Two words for each line or row: the code of its record or UNJUDGED, and its mark, such as RECORD_LINE. */
  lineRecords?: Int32Array;
  /** Given if the codes are those of these ids in the log. */
  logged?: LoggedIds;
  /** All codes lie between these. The lowest is at most 0, and the highest at least -1. */
  lowestCode: number;
  highestCode: number;
}

/** Codes that are no longer needed, whose memory may be used again. */
export type Spare = Pick<CodedRows, 'edges' | 'loneNodes'>;

export const noRows = () => ({
  lines: 0,
  /** Records in a format whose records are not its edges. */
  records: 0,
  skipped: 0,
  /** Rows that gave no edge because an id or the weight is missing, or because of that weight. */
  partnerless: 0,
  weightless: 0,
  belowWeight: 0,
  aboveWeight: 0,
});

export type RowCounts = ReturnType<typeof noRows>;

export interface Parsed extends CodedRows, RowCounts {
  remarks: Remarks;
  weightRange?: WeightRange;
  /** The lines that have a key which neither the layout nor a line before has, with their text. */
  newKeys?: { line: number; text: string }[];
  /** The last row, if a quote in it is still open. The next chunk must be parsed again behind it. */
  unfinished?: Uint8Array;
  /** The dictionary had no room for a name of this many bytes. Grow it and parse again. 0 says that the ids do not fit the log. */
  overflow?: number;
}
