// What the parsers of text share: the walk over a chunk's rows, past comments, blank rows and bad quotes.
import { BACKSLASH, COMMA, LF, OPENING_BRACE } from '../assembly/constants.js';
import { bytesAt, heap, kernels, type Range } from '../engine/index.js';
import type { Collector, FieldScanner } from './collector.js';
import { afterBreak, Fields, isBreak, lineEnd } from './fields.js';
import type { Joiner } from './join.js';
import { columnsOf, type Layout } from './layout.js';
import { quotation } from './quotation.js';

/** So many lines of a chunk that have a backslash are looked at. */
const CHECKED_LINES = 16;
const GROUPED = /^[1-9]\d{0,2},\d{3}$/;

/**
 * Parses lines on the heap into the collector, and gives the way to their fields if the format has any. A parser takes
 * no more of the heap once it has its `Lines`.
 */
export type Parser = (collector: Collector, layout: Layout, input: Range) => FieldScanner | undefined;

export class Lines {
  readonly fields: Fields;
  /** Where the next row starts. */
  at: number;
  private readonly end: number;
  private readonly commentMarks: number[];
  private linesInRow = 0;

  constructor(
    private readonly collector: Collector,
    private readonly layout: Layout,
    { from, to }: Range,
  ) {
    this.at = from;
    this.end = to;
    this.fields = new Fields(heap.bytes, layout);
    this.commentMarks = [...Buffer.from(layout.comments)];
  }

  /** Counts the lines of the row just handled, and tells whether another follows. */
  more(): boolean {
    this.collector.endLines(this.linesInRow);
    this.linesInRow = 0;
    return this.at < this.end && !this.collector.stopped;
  }

  /** Moves over one row, and returns whether `fields` now holds it. A blank row has no filled field. */
  read(): boolean {
    const { fields, collector, at: row } = this;
    const { bytes } = fields;
    const content = fields.contentStart(row);
    if (this.commentMarks.includes(bytes[content])) {
      this.skipComment(content);
      return false;
    }
    if (fields.decorationAt(row) !== undefined) {
      this.skipLine(row);
      return false;
    }
    fields.split(row, this.end);
    if (fields.hasBackslashQuote && this.layout.mayHaveEscapes && !collector.scanned.seen.escapedQuote)
      this.checkEscapes(row);
    if (fields.flaw === 'open') {
      collector.scanned.unfinished = Uint8Array.from(bytes.subarray(row, this.end));
      this.at = this.end;
      return false;
    }
    this.at = fields.next;
    this.linesInRow = fields.lines;
    if (fields.lines > 1 && !collector.scanned.seen.swallowedRows) this.checkQuotedLines(row);
    const { tags } = this.layout;
    if (fields.flaw === 'stray') {
      collector.fault(
        'text follows a closing quote (a quote inside quotes is written twice, and --no-quotes reads quotes as they are)',
        'fields',
      );
    } else if (tags && !isBreak(bytes[content]) && !tags.includes(fields.text(0))) {
      collector.fault(`a line starts with ${quotation(fields.text(0))}, which this format does not have`, 'fields');
    } else {
      return true;
    }
    return collector.endRow();
  }

  /** Adds a column as an id or, given a `joiner`, as that part of one. */
  addId(column: number, joiner?: Joiner, part?: number): void {
    const { fields, collector } = this;
    if (column >= fields.count) {
      collector.addMissing(joiner, part);
      return;
    }
    fields.unescape(column);
    collector.addId(fields.starts[column], fields.ends[column], fields.quoted[column], joiner, part);
  }

  /** The weight in a column, as the collector judges it. */
  weight(column: number): number {
    const { fields, collector } = this;
    const { attribute: key } = this.layout;
    const text = fields.text(column);
    if (key !== undefined && column < fields.count) {
      const start = fields.starts[column];
      if (fields.bytes[start] !== OPENING_BRACE) collector.fault('no dictionary follows the two ids', 'fields');
      return collector.weightOf(fields.bytes.toString('utf8', start, lineEnd(fields.bytes, start)), { key });
    }
    if (collector.policy.weight !== 'watched' && GROUPED.test(text)) collector.note('groupedWeight', quotation(text));
    return collector.weightOf(text, { commaIsPoint: fields.delimiter !== COMMA });
  }

  /** Spark writes a backslash inside quotes as two. A path such as `\\\\host\\share` has single ones too. */
  checkBackslashes(): void {
    const { fields, collector, layout } = this;
    if (collector.policy.ids === 'likely-integer' || !layout.mayHaveEscapes) return;
    const bytes = bytesAt(this.at, this.end);
    for (let at = bytes.indexOf(BACKSLASH), left = CHECKED_LINES; at >= 0 && left > 0; left--) {
      const start = this.at + bytes.lastIndexOf(LF, at) + 1;
      const end = lineEnd(fields.bytes, this.at + at);
      fields.split(start, end);
      const isDoubled = (column: number): boolean =>
        fields.quoted[column] && /^[^\\]*(\\\\[^\\]*)+$/.test(fields.text(column));
      if (!fields.flaw && columnsOf(layout.ids).some(isDoubled))
        collector.note('escapedQuote', '', undefined, kernels.countLines(this.at, start));
      at = bytes.indexOf(BACKSLASH, end - this.at);
    }
  }

  /** Two stray quotes in free text make one field of the rows between them. Then each line has the fields of a row. */
  private checkQuotedLines(row: number): void {
    const { bytes, delimiter, next } = this.fields;
    const plain = new Fields(bytes, { delimiter, plainQuotes: true });
    for (plain.next = row; plain.next < next; ) {
      plain.split(plain.next, next);
      if (plain.count !== this.layout.width) return;
    }
    this.collector.note('swallowedRows', '');
  }

  /** Spark writes a quote inside quotes as `\"`. A path that ends in a backslash does not fit that reading. */
  private checkEscapes(row: number): void {
    const other = new Fields(this.fields.bytes, { ...this.layout, escape: BACKSLASH });
    other.split(row, lineEnd(other.bytes, row));
    const { flaw, count, ends } = this.fields;
    const differs = flaw || other.count !== count || other.ends.some((end, column) => end !== ends[column]);
    if (!other.flaw && differs) this.collector.note('escapedQuote', '');
  }

  /** Returns the end of the line. */
  private skipLine(start: number): number {
    const end = lineEnd(this.fields.bytes, start);
    this.at = afterBreak(this.fields.bytes, end);
    this.linesInRow = 1;
    return end;
  }

  private skipComment(start: number): void {
    const { fields, collector } = this;
    const end = this.skipLine(start);
    collector.note('comment', '');
    if (collector.scanned.seen.rowLikeComment || collector.policy.declaredIds !== undefined) return;
    fields.split(start, end);
    const hasIds = fields.filled > Math.max(...columnsOf(this.layout.ids));
    const startsWithName = fields.ends[0] - fields.starts[0] > 1 || fields.filled === this.layout.width;
    if (hasIds && startsWithName) {
      collector.note('rowLikeComment', quotation(fields.bytes.toString('utf8', start, end)));
    }
  }
}
