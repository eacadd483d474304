// What detection on the main thread hands to the parsers, and what they report back.
import type { Weights } from '../graph/weights.js';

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
  /** Whether a row with a missing id gives its other id as a node. */
  missingOk?: boolean;
  /** The user's own marks for a missing id. */
  missingMarks?: string[];
  minWeight?: number;
  maxWeight?: number;
  /** Whether the weights of the edges are handed back. */
  keepsWeights?: boolean;
}

/** Where one id of a row comes from. Columns count from 0, and column `~i` is the i-th of the `constants`. */
export interface IdColumns {
  /** Several are joined into one text id. */
  columns: number[];
  /** A name that is joined in front. */
  prefix?: string;
  /** Whether it is no node, but a value that nodes share. A row may lack it. */
  isShared?: boolean;
  /** The format numbers the nodes of this side from 1 to here. */
  declared?: number;
}

export const isJoined = ({ columns, prefix }: IdColumns): boolean => prefix !== undefined || columns.length > 1;

export const columnsOf = (ids: IdColumns[]): number[] => ids.flatMap(({ columns }) => columns);

/** An id for each of these columns. */
export const plainIds = (...columns: number[]): IdColumns[] => columns.map((column) => ({ columns: [column] }));

/** How the lines of one text file are read. */
export interface Layout {
  parser: 'delimited' | 'adjacency' | 'metis' | 'jsonl';
  /** A space stands for any run of spaces and tabs. */
  delimiter: number;
  /** The characters that start a comment line. */
  comments: string;
  /** Whether quotes are ordinary characters. */
  plainQuotes?: boolean;
  /** Characters that count as spaces. */
  blanks?: string;
  /** If given, every other line must start with one of these characters. */
  tags?: string;
  /** One in a list of nodes, two in a list of edges, or that of a record and then its shared values. */
  ids: IdColumns[];
  weight?: number;
  /** Fields in the header or else in a usual row. Absent when any number will do. */
  width?: number;
  /** In JSON Lines, the keys. */
  header?: string[];
  /** The values that the file's path gives to all rows, if a chosen column is among them. */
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
  /** An id that is not UTF-8. Parsing stopped here. */
  encoding?: Remark;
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
  /** Two codes for each edge. */
  edges: Int32Array;
  weights?: Weights;
  /** Codes that name a node and no edge. */
  loneNodes: Int32Array;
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
  /** Rows that gave no edge because an id is missing, or because of their weight. */
  partnerless: 0,
  belowWeight: 0,
  aboveWeight: 0,
});

export type RowCounts = ReturnType<typeof noRows>;

export interface Parsed extends CodedRows, RowCounts {
  remarks: Remarks;
  /** The last row, if a quote in it is still open. The next chunk must be parsed again behind it. */
  unfinished?: Uint8Array;
  /** The dictionary had no room for a name of this many bytes. Grow it and parse again. */
  overflow?: number;
}
