// Formats a piece of the output as TSV, CSV or JSON Lines.
import { digitCount, writeDigits } from '../ids/digits.js';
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

let out = Buffer.allocUnsafeSlow(1 << 20);

function makeRoom(used: number, more: number): void {
  if (used + more + ROW_ROOM > out.length) out = Buffer.concat([out], 2 * (used + more + ROW_ROOM));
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
    const end = at + digitCount(this.values[node]);
    writeDigits(out, end, this.values[node]);
    return end;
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

export async function format({ piece, ids, columns, format, decimals, gzip }: FormatTask): Promise<Formatted> {
  const zlib = gzip ? await import('node:zlib') : undefined;
  const style: Style = styles[format];
  const { kind, values, words } = ids;
  const writer = words ? new EntryWriter({ kind, values, words }, style) : new SmallIntegerWriter(values);
  const rows = rowsOf(piece);
  const glue = style.glue(columns).map((text) => Buffer.from(text));
  const length = writeRows(rows, glue, writer, decimals);
  const text = out.subarray(0, length);
  const bytes = new Uint8Array(zlib ? zlib.gzipSync(text) : text);
  return { bytes, rows: rows.nodes[0].length, escapedFormula: writer.escapedFormula };
}
