// What a file is asked for, and the schema that is bound to it before any of its rows is scanned.
//
// Binding has four stages, and none looks at a later one: the dialect of text, its header, the columns, and the doubts.
import type { Field, Layout, RowCounts } from '../../../workers/read/layout.js';
import type { Job } from '../../engine/index.js';
import type { ColumnNames, Direction, Join } from '../../graph/index.js';
import type { FoundFile, PathColumn } from '../bytes/inputs.js';
import type { ColumnRef, ReadOptions } from '../options.js';

type AsGiven =
  'inputFormat' | 'missingMarks' | 'header' | 'comments' | 'quotes' | 'encoding' | 'ids' | 'skipInvalid' | 'missingOk';
type ColumnsAsGiven = 'source' | 'target' | 'bipartite' | 'keys' | 'nodeColumn' | 'weight' | 'minWeight' | 'maxWeight';

/** What is wanted of some files, and what the user has said of them. */
export interface Request extends Pick<ReadOptions, AsGiven | ColumnsAsGiven> {
  /** The ids in a row: two in a list of pairs, and one in a table of records. */
  idCount: 1 | 2;
  /** Whether these are the input files, which the flags describe. */
  isInput?: boolean;
  /** Whether they are labels that ccf has written. */
  isLabels?: boolean;
  /** For other files: the columns of the graph that they go with, by which their own are found. */
  graph?: ColumnNames;
  delimiter?: number;
  escape?: number;
  /** Whether a flag has said how quotes are escaped, and that `::` parts the fields. */
  isEscapeSaid?: boolean;
  hasColons?: boolean;
  userMarks: string[];
  /** What needs a weight, as a message names it. Absent if no weight is read. */
  weightNeed?: string;
  /** Given if the weights are kept. */
  direction?: Direction;
  /** Whether the user has said if a lower weight is the stronger edge. */
  isDirectionSaid?: boolean;
  /** Where nothing needs a weight, what is read as one if the file has it: a score, or verdicts or else this `weight`. */
  weightIfAny?: 'score' | 'verdict';
  /** The columns of the records that are kept as their attributes. */
  agree?: ColumnRef[];
  prefer?: ColumnRef[];
  /** Given if the file gives each id a cluster: the names that its column may have beside the usual ones. */
  clusterNames?: string[];
  clusterColumn?: ColumnRef;
  /** Whether it is an earlier result, which the new one may replace. */
  isEarlier?: boolean;
  /** Marks that are ids of the graph. */
  markedIds?: string[];
  /** Given if the record on each line is kept: because the table will be written back, or some of its rows shown. */
  tableUse?: 'written' | 'shown';
  /** The name of the column that it will be written back with. */
  annotate?: string;
  /** Whether the id of a record is the number of its row. */
  numbersRows?: boolean;
}

/** Stands among the columns of the path where rows are numbered, until the scan gives each its number. */
export const ROW_NUMBER: PathColumn = { name: '(row number)', value: '0' };

/** Whether the files are records that go with a graph, such as those of `--nodes`. A plain list of ids will do there. */
export const isList = ({ idCount, isInput }: Request): boolean => idCount === 1 && !isInput;

/** A guess that could be wrong. One that could join or drop records `stops` the run. Notices of one kind from many files are shown once. */
export interface Notice {
  kind: string;
  text: string;
  line?: number;
  stops?: boolean;
  /** Whether it is shown only if the graph's ids turn out to be text. */
  ifText?: boolean;
}

/** What a column holds. It is unknown where there are no values. */
export type ColumnKind = 'integer' | 'fraction' | 'text' | 'other' | undefined;

/** What is known of the columns of a file before any is chosen. */
export interface TableShape {
  /** Absent without a header. */
  names?: string[];
  width: number;
  kinds?: ColumnKind[];
  /** The first rows, in a format that shows them. */
  rows?: string[][];
  /** Some values of a column, such as the least and the greatest, in a format that does not. */
  boundsOf?(column: number): string[];
}

/** The named columns of one file. */
export interface ColumnList {
  /** The folder that was given, if the file was found in one. */
  folder?: string;
  names: string[];
  kinds: ColumnKind[];
}

/** Tells a file of the columns of the others that are read with it. */
export interface Siblings {
  note(own: ColumnList): void;
  /** A name as the first file that has it in any case spells it. */
  spelled(name: string): string;
  /** The columns of all files, in their order. It may have to open each. */
  all(): Promise<ColumnList[]>;
}

/** What is known of a file before it is opened. */
export interface Context extends Pick<FoundFile, 'folder' | 'declaredColumns' | 'source'> {
  job: Job;
  /** About the size of the parts that threads scan. */
  chunkBytes: number;
  name: string;
  path: PathColumn[];
  request: Request;
  /** Whether the ids are already known to be text. */
  text: boolean;
  siblings: Siblings;
}

/** The column from which a file's weights are read. */
export interface WeightColumn {
  name: ColumnRef;
  /** Whether no option asks for it, and it is only read to see if it holds verdicts: 0 and 1. */
  isWatched?: boolean;
  /** Whether the first rows have no sure decimal comma, so that the comma of `1,200` may part thousands. */
  mayBeGrouped?: boolean;
}

/** What a file held, once all of it is scanned. Its `rows` are the pairs, those beyond the limits and skipped rows. */
export type FileCounts = RowCounts & { rows: number };

export interface FileSchema {
  /** How the file is read, in a few words for the summary. */
  description: string;
  notices: Notice[];
  /** Lines above the first part. */
  linesBefore: number;
  /** For each id that is more than one column as it stands. */
  joins?: Join[];
  /** The names of the id columns, if they have names. */
  idNames?: string[];
  /** The number of its columns. */
  width?: number;
  /** Whether ccf has written it, by all appearances. */
  isOurs?: boolean;
  /** Whether the two columns of ids are named like different things, such as users and films. */
  mayBeTwoSides?: boolean;
  /** The keys that flags name, and the first lines of JSON lack. */
  unseen?: string[];
  /** Whether the format stores the ids as strings, whatever they spell. */
  idsAreStrings?: boolean;
  weight?: WeightColumn;
  fields?: Field[];
  /** The chosen columns that only other files of its table have. */
  absent?: string[];
  /** Whether the first rows show text ids. */
  text?: boolean;
  /** Whether the first row counts as a header only because integers follow it. */
  headerNeedsIntegers?: boolean;
  /** Where there is no header: the row that may be one all the same. */
  firstRow?: { line: number; wayOut: string };
  /** The format numbers its nodes from 1 to this. */
  declaredNodes?: number;
  /** Throws if the file is shorter than it declares. */
  check?(totals: FileCounts): Notice | undefined;
  /** Judges the choice of columns by a line whose keys the first lines lack: why it was wrong, or why it may be. */
  judgeKeys?(line: string): { objection?: string; doubt?: Notice };
  layout?: Layout;
}

export interface TextSchema extends FileSchema {
  layout: Layout;
  /** The byte where the rows start. */
  body: number;
}
