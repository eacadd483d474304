// What the kernels and their callers must agree on. Both AssemblyScript and TypeScript compile this file.

export const TAB: u32 = 9;
export const LF: u32 = 10;
export const CR: u32 = 13;
export const SPACE: u32 = 32;
export const QUOTE: u32 = 34;
export const APOSTROPHE: u32 = 39;
export const OPENING_BRACKET: u32 = 40;
export const COMMA: u32 = 44;
export const MINUS: u32 = 45;
export const COLON: u32 = 58;
export const EQUALS: u32 = 61;
export const BACKSLASH: u32 = 92;
export const BACKTICK: u32 = 96;
export const OPENING_BRACE: u32 = 123;
export const PIPE: u32 = 124;
export const CLOSING_BRACE: u32 = 125;
export const BYTE_ORDER_MARK_START: u32 = 0xef;

/** The most bytes in a line, a quoted field or an id. */
export const LONGEST_ROW: u32 = 16 << 20;
export const UUID_LENGTH: u32 = 36;

/** The words that stand for a missing value among ids of any kind, unless they are in quotes. */
export const MISSING_MARKS: string[] = ['NaN', 'NULL', 'null', '\\N'];
/** The UUID of all zeros is missing wherever it stands. */
export const NIL_IDS: string[] = [
  '00000000-0000-0000-0000-000000000000',
  '{00000000-0000-0000-0000-000000000000}',
  '00000000000000000000000000000000',
];
/** What programs write for a missing value. Among integers it is one, and among text it may be a name. */
export const DOUBTFUL_MARKS: string[] = [
  'nan',
  'NAN',
  'None',
  'NONE',
  'Null',
  'NA',
  'N/A',
  'n/a',
  '#N/A',
  '<NA>',
  'NaT',
  '(null)',
  '#REF!',
  '#VALUE!',
  'undefined',
  '[object Object]',
  '--',
];
/** What people write for one. Like the marks above in another case, these are ordinary names among text. */
export const WORD_MARKS: string[] = ['unknown', 'nil'];

/** Stands for the code of an id that the fast path leaves to read/collector.ts. */
export const UNJUDGED = -2147483648;
/** The entry of an integer starts with this byte if it is negative, and else with the next byte value. */
export const NEGATIVE_TAG: u32 = 0xfe;
export const INTEGER_LENGTH: u32 = 9;

/** The most that an id adds to the list of names beyond its own bytes. */
export const NAME_BYTES: u32 = 24;

/** The shape of packed ids is the length of their text, or 0 for integers. This is added if they start with `0x`. */
export const PREFIXED: u32 = 256;
/** The shape of other short text, which is packed without the stem that it starts with. */
export const STEMMED: u32 = 512;
/** Packed ids may have one of two traits: small or capital letters, and integers below 0 or from 2^63. */
export const FIRST_TRAIT: u32 = 1;
export const SECOND_TRAIT: u32 = 2;

/** A cell of the output that holds no value. */
export const NULL_CELL = -1;
/** Added to the address of an entry that is written as it stands, without quotes. */
export const VERBATIM: u32 = 1;

/** What the cells of a column of text are: small integers, entries of ids, or entries that are written as they stand. */
export enum CellKind {
  small,
  id,
  spelled,
  /** Integers of the first two kinds, in quotes. */
  quotedSmall,
  quotedId,
}

/** The mark of a line of a table of records. The last line of a row has RECORD_LINE plus the fields that it lacks. */
export const OTHER_LINE = 0;
export const HEADER_LINE = 1;
/** A line of a row that goes on in the next, and one that is not written back. */
export const CONTINUED_LINE = 2;
export const DROPPED_LINE = 3;
export const RECORD_LINE = 1 << 25;

export enum Spelling {
  /** An integer from -2^63 to 2^64 - 1, written the usual way. */
  integer,
  /** An integer written as `2.0` or `1e+05`. */
  respelled,
  /** An exponent form from 10^11 up whose digits stop short of the units. */
  rounded,
  text,
}

/** Whether the scanner takes a row that starts with some byte. */
export enum RowStart {
  never,
  always,
  /** Only if that byte is a field by itself. */
  alone,
  /** Unless it may be a rule or a count of the rows, as read/decoration.ts knows them. */
  unlessDecoration,
}

/** How a decoded value of Parquet is held: as a number or, for `bigEndian`, `half`, `text`, `json` and `int96`, as a span of bytes. */
export enum ValueKind {
  int32,
  uint32,
  int64,
  uint64,
  /** An integer in two's complement, with the highest byte first. */
  bigEndian,
  half,
  float,
  double,
  text,
  /** A value of a dictionary page that has been interned. */
  code,
  json,
  date,
  /** A time as Spark writes it: the nanoseconds of its day, and then that day's Julian number. */
  int96,
}

/** The most ranks that sums.ts adds up for one node, and the most candidates that it selects. */
export const MOST_GATHERED = 2048;
export const MOST_WANTED = 64;

/** A scanner finds the fields of at most so many rows before their ids and weights are read. */
export const RUN_ROWS = 128;
