// What the main thread finds out about a Parquet file, and hands to the tasks.
import type { CompressionCodec, Encoding } from 'hyparquet';
import type { ValueKind } from '../../assembly/constants.js';
import type { Range } from '../../engine/index.js';
import type { ArrowArray } from '../arrow/arrays.js';
import type { Projection } from '../layout.js';

export interface ColumnType {
  kind: ValueKind;
  /** The bytes of a stored value, or 0 where their number varies. */
  size: number;
  /** The digits of a decimal that are behind its point. A time is read as microseconds, so milliseconds have -3. */
  scale: number;
  /** Whether the text is the sixteen bytes of a UUID. */
  isUuid: boolean;
  /** Whether the values are stored as bits, which are decoded to the integers 0 and 1. */
  isBoolean?: boolean;
  /** The definition level of a value that is there: one for each optional or repeated step of its path. */
  depth: number;
  /** Whether a row has any number of values. */
  isList: boolean;
}

export interface Page {
  /** Where its bytes start in the file, how many there are, and how many once they are decompressed. */
  position: number;
  storedBytes: number;
  bytes: number;
  checksum?: number;
  /** The cells of the page, or the values of a dictionary. A row is one cell or, in a list, one or more. */
  count: number;
  encoding: Encoding;
  /** In version 2, the bytes of levels that come first and are never compressed. */
  levelBytes?: { repetition: number; definition: number };
  codec: CompressionCodec;
}

/** How many rows start in a page of lists, and whether its first cell belongs to an earlier one. */
export interface PageRows {
  rows: number;
  continues: boolean;
}

/** The pages of one column that hold a task's rows, before which `skip` others start in the first page. */
export interface Pages {
  type: ColumnType;
  dictionary?: Page;
  pages: Page[];
  skip: number;
}

/** The same for Arrow. A dictionary may come in several arrays. */
export interface ArrowPages {
  type: ColumnType;
  dictionary?: ArrowArray[];
  arrays: (Range & { array: ArrowArray })[];
  skip: 0;
}

/** A column that is not stored: consecutive rows differ by `step`. */
export interface Sequence {
  first: bigint;
  step: bigint;
}

/** A column that the file's path gives. A null is empty. */
interface Constant {
  constant: string;
}

/** A task's share of a column. */
export type Slice = Pages | ArrowPages | Sequence | Constant;

/** `leaf` is a stored column's place in each row group. */
export type ChosenColumn = { name: string; leaf: number; type: ColumnType } | Sequence | Constant;

/** The columns of the projection are places in `columns`, and each has one use. */
export interface Chosen extends Projection {
  columns: ChosenColumn[];
}

/** What one task reads of a row group: a slice of each chosen column. */
export interface RowRun {
  rows: number;
  slices: Slice[];
}

/** About what a task holds to decode a slice of Parquet: a page and the dictionary, each stored, plain and indexed. */
export function decodingBytes(slice: Slice): number {
  if (!('pages' in slice)) return 0;
  const { dictionary, pages, type } = slice;
  const bytesOf = (page?: Page): number =>
    page ? page.storedBytes + page.bytes + (page.encoding === 'PLAIN' && type.size > 0 ? 0 : 8 * page.count) : 0;
  return bytesOf(dictionary) + pages.reduce((most, page) => Math.max(most, bytesOf(page)), 0);
}

/** The most cells that a column has in a run. */
export function cellsIn({ rows, slices }: RowRun, column: number): number {
  const slice = slices[column];
  if (!('type' in slice && slice.type.isList)) return rows;
  if ('pages' in slice) return slice.pages.reduce((sum, { count }) => sum + count, 0);
  return slice.arrays.reduce((sum, { array }) => sum + array.children[0].length, rows);
}

export const usesDictionary = ({ encoding }: Page): boolean => encoding.endsWith('_DICTIONARY');

/** The slice of such a column that starts so many rows into the file. */
export const unstoredSlice = (column: Sequence | Constant, row: number): Slice =>
  'constant' in column
    ? { constant: column.constant }
    : { first: column.first + column.step * BigInt(row), step: column.step };
