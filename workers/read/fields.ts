// Splits one row of delimited text into fields, with RFC 4180 quotes. The bytes end in a line break.
import { CR, LF, QUOTE, SPACE, TAB } from '../assembly/constants.js';
import { startsWithByteOrderMark } from '../graph/ids/spelling.js';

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

  /** Which fields are quoted and not yet unescaped. Two ids may share one. */
  private readonly escaped: boolean[] = [];
  private readonly tabPads: boolean;

  constructor(
    readonly bytes: Buffer,
    readonly delimiter: number,
    private readonly plainQuotes = false,
  ) {
    this.tabPads = delimiter !== TAB;
  }

  /** The first byte of a row that is no padding. Files joined with `cat` carry byte-order marks on later rows. */
  contentStart(row: number): number {
    return this.skipPadding(startsWithByteOrderMark(this.bytes, row) ? row + 3 : row);
  }

  /** Splits the row at `row`. A quoted field may run on to `end`. */
  split(row: number, end: number): void {
    const { bytes, delimiter, starts, ends, quoted } = this;
    const otherDelimiter = delimiter === SPACE ? TAB : delimiter;
    this.count = 0;
    this.filled = 0;
    this.lines = 1;
    this.flaw = undefined;
    let at = this.contentStart(row);
    for (;;) {
      const column = this.count++;
      quoted[column] = bytes[at] === QUOTE && !this.plainQuotes;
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

  /** Adds a field that lies elsewhere in the bytes, behind empty ones up to `column`. */
  place(column: number, start: number, end: number): void {
    for (; this.count <= column; this.count++) {
      this.starts[this.count] = this.ends[this.count] = start;
      this.quoted[this.count] = this.escaped[this.count] = false;
    }
    this.ends[column] = end;
  }

  /** A field as a string, which is empty past the row's end. */
  text(column: number): string {
    if (column >= this.count) return '';
    const text = this.bytes.toString('utf8', this.starts[column], this.ends[column]);
    return this.escaped[column] ? text.replaceAll('""', '"') : text;
  }

  /** Turns the doubled quotes of a field into single ones, in place. */
  unescape(column: number): void {
    if (!this.escaped[column]) return;
    const { bytes } = this;
    const end = this.ends[column];
    let to = this.starts[column];
    for (let from = to; from < end; from += bytes[from] === QUOTE ? 2 : 1) bytes[to++] = bytes[from];
    this.ends[column] = to;
    this.escaped[column] = false;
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
      if (byte === QUOTE) {
        if (bytes[at + 1] !== QUOTE) return at;
        at++;
      } else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) {
        this.lines++;
      }
    }
    return end;
  }
}
