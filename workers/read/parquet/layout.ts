// What the main thread finds out about a Parquet file, and hands to the tasks.
import type { CompressionCodec, Encoding } from 'hyparquet';

/** How a decoded value is held. assembly/columns.ts reads these; all from `bigEndian` on but floats are spans. */
export const Kind = {
  int32: 0,
  uint32: 1,
  int64: 2,
  uint64: 3,
  bigEndian: 4,
  half: 5,
  float: 6,
  double: 7,
  text: 8,
  key: 9,
  json: 10,
} as const;
export type Kind = (typeof Kind)[keyof typeof Kind];

export interface ColumnType {
  kind: Kind;
  /** The bytes of a stored value, or 0 where their number varies. */
  size: number;
  /** The digits of a decimal that are behind its point. */
  scale: number;
  /** Whether the text is the sixteen bytes of a UUID. */
  isUuid: boolean;
  isNullable: boolean;
}

export interface Page {
  /** Where its bytes start in the file, how many there are, and how many once they are decompressed. */
  position: number;
  storedBytes: number;
  bytes: number;
  checksum?: number;
  /** Its rows, or the values of a dictionary. */
  count: number;
  encoding: Encoding;
  /** In version 2, the bytes of levels that come first and are never compressed. */
  levelBytes?: { repetition: number; definition: number };
  codec: CompressionCodec;
}

/** The pages of one column that hold a task's rows, the first of which is row `skip` of the first page. */
export interface Pages {
  type: ColumnType;
  dictionary?: Page;
  pages: Page[];
  skip: number;
}

/** A column that is not stored: consecutive rows differ by `step`. */
export interface Sequence {
  first: bigint;
  step: bigint;
}

/** A column that the file's path gives. A null is empty. */
export interface Constant {
  constant: string;
}

/** A task's share of a column. */
export type Slice = Pages | Sequence | Constant;

export const usesDictionary = ({ encoding }: Page): boolean => encoding.endsWith('_DICTIONARY');
