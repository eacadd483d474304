// Formats a piece of the output as TSV, CSV or JSON Lines.
import { viewOf, writeDigits } from '../ids/digits.js';
import { isFormula } from '../ids/formula.js';
import { EntryCursor, type IdTable } from '../ids/table.js';
import { type Piece, type Rows, rowsOf } from './rows.js';
import { type Style, styles, type TextFormat } from './styles.js';

export interface FormatTask {
  piece: Piece;
  ids: IdTable;
  columns: string[];
  format: TextFormat;
  /** Scores are rounded to this many decimals. */
  decimals?: number;
  /** Whether to compress the piece, as one member of a gzip file. */
  gzip: boolean;
}

export interface Formatted {
  bytes: Uint8Array;
  rows: number;
  /** Whether an id got an apostrophe so that it is not run as a formula. */
  escapedFormula: boolean;
}

/** Room for any row, less the ids that come from a dictionary. */
const ROW_ROOM = 256;
const LONGEST_INTEGER_PAIR = 22;
const LEAST_BUFFER = 2 ** 21;

let out = Buffer.alloc(0);
let view = viewOf(out);

function makeRoom(used: number, more: number): void {
  if (used + more + ROW_ROOM <= out.length) return;
  out = Buffer.concat([out], Math.max(2 * (used + more + ROW_ROOM), LEAST_BUFFER));
  view = viewOf(out);
}

function put(at: number, bytes: Uint8Array, start: number, end: number): number {
  const target = out;
  for (let i = start; i < end; i++) target[at + i - start] = bytes[i];
  return at + end - start;
}

/** Writes the id of a node at `at`, and returns its end. */
interface IdWriter {
  escapedFormula: boolean;
  write(at: number, node: number): number;
}

class SmallIntegerWriter implements IdWriter {
  readonly escapedFormula = false;

  constructor(private readonly values: Int32Array) {}

  write(at: number, node: number): number {
    return writeDigits(view, at, this.values[node]);
  }
}

class EntryWriter implements IdWriter {
  escapedFormula = false;
  private readonly cursor: EntryCursor;
  private readonly escape: Style['escapeInteger'];
  private readonly wrap: Buffer;

  constructor(
    private readonly ids: Required<IdTable>,
    private readonly style: Style,
  ) {
    this.cursor = new EntryCursor(ids.words);
    this.escape = ids.kind === 'text' ? style.escapeText : style.escapeInteger;
    this.wrap = Buffer.from(ids.kind === 'text' ? style.wrap : '');
  }

  write(at: number, node: number): number {
    const { cursor, wrap } = this;
    cursor.seek(this.ids.values[node]);
    const { bytes, start, end } = cursor;
    const escaped = this.escape?.(bytes, start, end);
    makeRoom(at, escaped === undefined ? end - start : Buffer.byteLength(escaped));
    if (escaped === undefined) return put(put(put(at, wrap, 0, wrap.length), bytes, start, end), wrap, 0, wrap.length);
    this.escapedFormula ||= this.style === styles.csv && isFormula(bytes, start, end);
    return at + out.write(escaped, at);
  }
}

function writeRows({ nodes, scores }: Rows, glue: Buffer[], writer: IdWriter, decimals?: number): number {
  const last = glue[glue.length - 1];
  let at = 0;
  for (let row = 0; row < nodes[0].length; row++) {
    makeRoom(at, 0);
    for (let column = 0; column < nodes.length; column++) {
      at = writer.write(put(at, glue[column], 0, glue[column].length), nodes[column][row]);
    }
    if (scores) {
      const score = scores[row];
      at = put(at, glue[nodes.length], 0, glue[nodes.length].length);
      at += out.write(decimals === undefined ? String(score) : score.toFixed(decimals), at, 'latin1');
    }
    at = put(at, last, 0, last.length);
  }
  return at;
}

/** The most common table by far, and several times as fast: two small integers, each followed by one byte. */
function writeIntegerPairs([first, second]: Int32Array[], values: Int32Array, between: number, after: number): number {
  makeRoom(0, LONGEST_INTEGER_PAIR * first.length);
  const target = view;
  let at = 0;
  for (let row = 0; row < first.length; row++) {
    at = writeDigits(target, at, values[first[row]]);
    target.setUint8(at, between);
    at = writeDigits(target, at + 1, values[second[row]]);
    target.setUint8(at++, after);
  }
  return at;
}

export async function format({ piece, ids, columns, format, decimals, gzip }: FormatTask): Promise<Formatted> {
  const zlib = gzip ? await import('node:zlib') : undefined;
  const style: Style = styles[format];
  const { kind, values, words } = ids;
  const writer = words ? new EntryWriter({ kind, values, words }, style) : new SmallIntegerWriter(values);
  const rows = rowsOf(piece);
  const glue = style.glue(columns).map((text) => Buffer.from(text));
  const arePairs = !words && columns.length === 2 && glue[0].length === 0;
  const length = arePairs
    ? writeIntegerPairs(rows.nodes, values, glue[1][0], glue[2][0])
    : writeRows(rows, glue, writer, decimals);
  const text = out.subarray(0, length);
  const bytes = new Uint8Array(zlib ? zlib.gzipSync(text) : text);
  return { bytes, rows: rows.nodes[0].length, escapedFormula: writer.escapedFormula };
}
