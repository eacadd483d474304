// What detection decides about one file. The parsers only follow it.
import type { ParseSettings } from '../../workers/read/batches.js';
import type { ListedFile } from '../../workers/read/file.js';
import type { Layout, Parsed, RowCounts } from '../../workers/read/layout.js';
import type { Job } from '../engine/index.js';
import type { Join } from '../graph/index.js';
import type { FoundFile, PathColumn, Role } from './bytes/inputs.js';
import type { ColumnRef } from './options.js';
import type { ReadPlan } from './plan.js';

/** A guess that could be wrong. Notices of one kind from many files are shown once. */
export interface Notice {
  kind: string;
  text: string;
  line?: number;
  /** Whether it is shown only if the graph's ids turn out to be text. */
  ifText?: boolean;
}

/** What a column holds. It is unknown where there are no values. */
export type ColumnKind = 'integer' | 'fraction' | 'text' | 'other' | undefined;

/** The named columns of one file. */
export interface Schema {
  role: Role;
  /** The folder that was given, if the file was found in one. */
  folder?: string;
  names: string[];
  kinds: ColumnKind[];
}

/** Tells a file of the columns of the others. */
export interface Schemas {
  note(own: Schema): void;
  /** Those of all files, in their order. It may have to open each. */
  all(): Promise<Schema[]>;
}

/** The column from which a file's weights are read. */
export interface WeightColumn {
  name: ColumnRef;
  /** Whether no option asks for it, and it is only read to see if it holds verdicts: 0 and 1. */
  isWatched?: boolean;
}

/** What is known of a file before it is opened. */
export interface Context extends Pick<FoundFile, 'folder' | 'declaredColumns'> {
  job: Job;
  /** About the size of the parts that threads parse. */
  chunkBytes: number;
  name: string;
  role: Role;
  path: PathColumn[];
  /** Only the options that apply to a file in this role. */
  options: ReadPlan;
  /** Whether the graph is already known to have text ids. */
  text: boolean;
  /** For a list of nodes: how the edges join their ids. */
  joins?: Join[];
  /** For a list of nodes: the names of the edges' id columns. */
  idNames?: string[];
  schemas: Schemas;
}

/** What a file held, once all of it is parsed. Its `rows` are the edges, those beyond the limits and skipped rows. */
export type FileCounts = RowCounts & { rows: number };

export interface KeyVerdict {
  /** Why the columns were chosen wrongly. */
  objection?: string;
  doubt?: Notice;
}

/** Reads further small files in one task, on the guess that they are laid out as this one is. */
export interface AlikeFiles {
  mostFiles: number;
  /** Gives nothing if one of them is not. */
  parse(job: Job, settings: ParseSettings, files: ListedFile[]): Promise<Parsed | undefined>;
  /** Whether they may have text ids, which without a header could be the names of one. */
  allowsText: boolean;
}

export interface FilePlan {
  /** How the file is read, in a few words for the summary. */
  description: string;
  notices: Notice[];
  /** Lines above the first part. */
  linesBefore: number;
  /** For each id that is more than one column as it stands. */
  joins?: Join[];
  /** The names of the id columns, if they have names. */
  idNames?: string[];
  /** What stands before the values of each of the `--keys`, in their order. */
  keyNames?: string[];
  /** Whether the format stores the ids as strings, whatever they spell. */
  idsAreStrings?: boolean;
  weight?: WeightColumn;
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
  /** Judges the choice of columns by a line whose keys the first lines lack. */
  judgeKeys?(line: string): KeyVerdict;
  layout?: Layout;
  alike?: AlikeFiles;
}

export interface TextPlan extends FilePlan {
  layout: Layout;
  /** The byte where the rows start. */
  body: number;
}

/** A piece of a file that one task parses. */
export interface Part {
  /** How much of the input has been read with it. */
  position: number;
  /** The memory that its task needs, where that can be large. */
  workBytes?: number;
  /** `prefix` is the unfinished row of the part before. A part that has `otherwise` may give nothing, and those are read instead. */
  parse(job: Job, settings: ParseSettings, prefix?: Uint8Array): Promise<Parsed | undefined>;
  otherwise?(): AsyncIterable<Part>;
  /** Called when the part will not be parsed again. */
  release?(): void;
}
