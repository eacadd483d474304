// Splits one row of delimited text into fields, with RFC 4180 quotes. The bytes end in a line break.
import { BACKSLASH, BACKTICK, CR, LF, OPENING_BRACKET, QUOTE, SPACE, TAB } from '../assembly/constants.js';
import { startsWithByteOrderMark } from '../graph/ids/spelling.js';
import { isDecoration } from './decoration.js';
import type { Syntax } from './layout.js';

export const isBreak = (byte: number): boolean => byte === LF || byte === CR;

export function lineEnd(bytes: Uint8Array, from: number): number {
  let at = from;
  while (!isBreak(bytes[at])) at++;
  return at;
}

export const afterBreak = (bytes: Uint8Array, at: number): number =>
  bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;

export class Fields {
  /** The bounds of each field, less padding and quotes. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly quoted: boolean[] = [];
  count = 0;
  /** The count without trailing empty fields. */
  filled = 0;
  /** Where the next row starts, and how many lines this one took. */
  next = 0;
  lines = 0;
  /** `open`: the bytes ended inside quotes. `stray`: text follows a closing quote. Such a row is its first line. */
  flaw: 'open' | 'stray' | undefined;
  /** Whether a backslash that escapes nothing stood before a quote inside quotes. */
  hasBackslashQuote = false;
  readonly delimiter: number;

  /** Which fields are quoted and not yet unescaped. Two ids may share one. */
  private readonly escaped: boolean[] = [];
  private readonly tabPads: boolean;

  constructor(
    readonly bytes: Buffer,
    private readonly syntax: Syntax,
  ) {
    this.delimiter = syntax.delimiter;
    this.tabPads = syntax.delimiter !== TAB;
  }

  /** The first byte of a row that is no padding. Files joined with `cat` carry byte-order marks on later rows. */
  contentStart(row: number): number {
    return this.skipPadding(startsWithByteOrderMark(this.bytes, row) ? row + 3 : row);
  }

  /** The line at `row`, if it is a rule or a count of the rows. */
  decorationAt(row: number): string | undefined {
    const { decoration } = this.syntax;
    const first = this.bytes[this.contentStart(row)];
    if (!decoration || (decoration === 'count' && first !== OPENING_BRACKET && first !== BACKTICK)) return undefined;
    const line = this.bytes.toString('utf8', row, lineEnd(this.bytes, row));
    return isDecoration(line, decoration) ? line : undefined;
  }

  /** Splits the row at `row`. A quoted field may run on to `end`. */
  split(row: number, end: number): void {
    const { bytes, delimiter, starts, ends, quoted } = this;
    const otherDelimiter = delimiter === SPACE ? TAB : delimiter;
    this.count = 0;
    this.filled = 0;
    this.lines = 1;
    this.flaw = undefined;
    this.hasBackslashQuote = false;
    let at = this.contentStart(row);
    if (this.syntax.hasBorder && bytes[at] === delimiter) at = this.skipPadding(at + 1);
    for (;;) {
      const column = this.count++;
      quoted[column] = bytes[at] === QUOTE && !this.syntax.plainQuotes;
      this.escaped[column] = quoted[column];
      if (quoted[column]) {
        const close = this.closingQuote(at + 1, end);
        starts[column] = at + 1;
        ends[column] = close;
        at = close + 1;
        const after = close < end ? this.skipPadding(at) : end;
        const separated = isBreak(bytes[after]) || (delimiter === SPACE ? after > at : bytes[after] === delimiter);
        if (close === end || !separated) {
          this.flaw = close === end ? 'open' : 'stray';
          this.lines = 1;
          at = lineEnd(bytes, row);
          break;
        }
        if (delimiter !== SPACE) at = after;
      } else {
        starts[column] = at;
        for (let byte = bytes[at]; byte !== delimiter && byte !== otherDelimiter && !isBreak(byte); )
          byte = bytes[++at];
        let last = at;
        while (last > starts[column] && this.isPadding(bytes[last - 1])) last--;
        ends[column] = last;
      }
      if (ends[column] > starts[column]) this.filled = this.count;
      if (isBreak(bytes[at])) break;
      at = this.skipPadding(at + 1);
    }
    this.next = afterBreak(bytes, at);
  }

  /** Adds a field that lies elsewhere in the bytes and counts as quoted, behind empty ones up to `column`. */
  place(column: number, start: number, end: number): void {
    for (; this.count <= column; this.count++) {
      this.starts[this.count] = this.ends[this.count] = start;
      this.quoted[this.count] = this.escaped[this.count] = false;
    }
    this.ends[column] = end;
    this.quoted[column] = true;
  }

  /** A field as a string, which is empty past the row's end. */
  text(column: number): string {
    if (column >= this.count) return '';
    const [start, end] = [this.starts[column], this.ends[column]];
    if (!this.escaped[column]) return this.bytes.toString('utf8', start, end);
    const copy = Buffer.from(this.bytes.subarray(start, end));
    return copy.toString('utf8', 0, this.dropEscapes(copy, 0, copy.length));
  }

  /** Turns the doubled and escaped quotes of a field into single ones, in place. */
  unescape(column: number): void {
    if (!this.escaped[column]) return;
    this.ends[column] = this.dropEscapes(this.bytes, this.starts[column], this.ends[column]);
    this.escaped[column] = false;
  }

  /** Returns the new end. */
  private dropEscapes(bytes: Buffer, start: number, end: number): number {
    let to = start;
    for (let from = start; from < end; from++) {
      if (bytes[from] === QUOTE || this.isEscape(bytes, from)) from++;
      bytes[to++] = bytes[from];
    }
    return to;
  }

  private isEscape(bytes: Buffer, at: number): boolean {
    return bytes[at] === this.syntax.escape && (bytes[at + 1] === QUOTE || bytes[at + 1] === bytes[at]);
  }

  private isPadding(byte: number): boolean {
    return byte === SPACE || (byte === TAB && this.tabPads);
  }

  private skipPadding(from: number): number {
    let at = from;
    while (this.isPadding(this.bytes[at])) at++;
    return at;
  }

  private closingQuote(from: number, end: number): number {
    const { bytes } = this;
    for (let at = from; at < end; at++) {
      const byte = bytes[at];
      if (this.isEscape(bytes, at)) {
        at++;
      } else if (byte === QUOTE) {
        this.hasBackslashQuote ||= bytes[at - 1] === BACKSLASH && this.syntax.escape === undefined;
        if (bytes[at + 1] !== QUOTE) return at;
        at++;
      } else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) {
        this.lines++;
      }
    }
    return end;
  }
}
