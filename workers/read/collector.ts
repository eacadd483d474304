// Judges the ids and rows that a kernel left to a parser, and adds them to the batch. Every format ends here.
import { isUtf8 } from 'node:buffer';
import { CONTINUED_LINE, MINUS, OTHER_LINE, RECORD_LINE, Spelling } from '../assembly/constants.js';
import { bytesAt, heap, kernels, sharedInts } from '../engine/index.js';
import type { CodedRows } from '../graph/ids/codes.js';
import { isLoggedTwice } from '../graph/ids/log.js';
import { lastInteger, type Mark, markOf } from '../graph/ids/spelling.js';
import { Batches } from './batches.js';
import type { Joiner } from './join.js';
import type { CodedField, RowPolicy, Scanned, ScanSettings, Sighting, Sightings } from './layout.js';
import { MOST_INVALID_ROWS, noRows } from './layout.js';
import { Marks } from './marks.js';
import { quotation, quotationAt } from './quotation.js';
import { attributeIn, isDictionary, parseWeight } from './weight.js';

export const notUtf8 = (quoted: string): string =>
  `${quoted} is not UTF-8. Name the file's encoding, such as with --encoding windows-1252`;

/** Stands for a watched weight that is no number, so that the range shows that not all are 0 or 1. */
const NEITHER_0_NOR_1 = 2;
const UUID = /^\{?[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\}?$/i;

function hasTwoIds({ logged }: CodedRows, pairs: Int32Array): boolean {
  for (let i = 0; i < pairs.length; i += 2)
    if (pairs[i] !== pairs[i + 1] && !(logged && isLoggedTwice(logged, pairs[i], pairs[i + 1]))) return true;
  return false;
}

const markFault = (text: string): string =>
  `${quotation(text)} marks a missing value (with --no-missing-marks it is a name)`;

type Fault = Required<Pick<Sighting, 'text' | 'cause'>>;

/** Gives the values of the field at this place, given the record on each line as `Scanned` has them. */
export type FieldScanner = (place: number, lineRecords: Int32Array) => CodedField;

export class Collector {
  readonly scanned: Omit<Scanned, keyof CodedRows | 'fields'> = { ...noRows(), seen: {} };
  readonly policy: RowPolicy;
  readonly batches: Batches;
  readonly marks: Marks;
  /** The codes of the current row's ids, in the order of `addId`. A missing id has none. */
  readonly codes: (number | undefined)[] = [];
  /** What the last line of the current row is, unless it holds no row at all. */
  lineMark = OTHER_LINE;

  /** For each line that is not simply a record: the line, 1 if it has a record, and its mark. */
  private readonly oddLines: number[] = [];
  private hasRecord = false;
  private hasFailed = false;
  private count = 0;
  private invalidRows = 0;
  private lacksPart = false;
  /** What makes the current row invalid, what does so only among integers, and its first id that is text. */
  private problem: Fault | undefined;
  private problemAmongIntegers: Fault | undefined;
  private text: string | undefined;
  /** The ids of the current row that may mark a missing one, and where its last other text id is. */
  private readonly doubts: { place: number; text: string; mark: Mark }[] = [];
  private readonly partner = { start: 0, end: 0 };

  /** The task gives at most `mostRows`, each with `idCount` ids. */
  constructor(
    readonly settings: ScanSettings,
    readonly mostRows: number,
    private readonly idCount: number,
  ) {
    this.policy = settings.policy;
    this.marks = new Marks(settings.policy);
    this.batches = new Batches(settings, settings.codings[0], mostRows, idCount);
  }

  /** Whether scanning must not go on. */
  get stopped(): boolean {
    return this.hasFailed || this.batches.overflow !== undefined;
  }

  /** Tells the kernels which spellings need no more judging, and returns their number. */
  allowSpellings(): number {
    const { text, respelled } = this.scanned.seen;
    kernels.allowSpellings(text !== undefined, respelled !== undefined);
    return (text ? 1 : 0) + (respelled ? 1 : 0);
  }

  /**
   * Adds the id at [start, end) of the heap to the row or, given a `joiner`, that part of one. Parts come in order.
   * A `literal` one is never one of the usual marks for a missing value.
   */
  addId(start: number, end: number, literal: boolean, joiner?: Joiner, part = 0): void {
    const declared = joiner ? joiner.id.declared : this.policy.declaredIds;
    const isPresent =
      declared === undefined ? this.isPresent(start, end, literal) : this.isDeclared(start, end, declared);
    joiner?.setPart(part, start, end);
    if (joiner) this.addPart(joiner, part, isPresent);
    else this.addCode(isPresent ? kernels.code(start, end) : undefined);
  }

  /** Adds an id, or a part of one, that has no value at all to the row. */
  addMissing(joiner?: Joiner, part = 0): void {
    this.miss('an id is missing');
    if (joiner) this.addPart(joiner, part, false);
    else this.addCode(undefined);
  }

  addCode(code: number | undefined): void {
    this.codes[this.count++] = code;
  }

  /** The weight that some text spells. Without one it is NaN, and the row is invalid unless it may be missing. */
  weightOf(field: string, { key = 'weight', commaIsPoint = true } = {}): number {
    const { policy } = this;
    const text = isDictionary(field) ? attributeIn(field, key) : field.trim();
    const weight = !commaIsPoint && text.includes(',') ? Number.NaN : parseWeight(text);
    if (!Number.isNaN(weight)) return weight;
    const isMissing = text === '' || policy.userMarks?.includes(text) || markOf(text) !== undefined;
    if (policy.weight === 'watched') return isMissing ? Number.POSITIVE_INFINITY : NEITHER_0_NOR_1;
    if (!isMissing || !policy.missingOk) {
      const wayOut = isMissing && policy.weight ? ' (with --missing-ok such a row gives only its nodes)' : '';
      this.fault(`the weight ${quotation(field)} is not a number${wayOut}`, 'weight');
    }
    return weight;
  }

  /** Marks the row as invalid. The first reason stands. */
  fault(text: string, cause: Fault['cause']): void {
    this.problem ??= { text, cause };
  }

  /** Ends the judging of a row, and returns whether its `codes` are to be used. */
  endRow(): boolean {
    if (this.doubts.length > 0) this.judgeMarks();
    this.partner.end = this.partner.start;
    const { text, scanned, policy, count, problemAmongIntegers } = this;
    // A row without a partner needs no weight.
    const needsNoWeight = this.problem?.cause === 'weight' && this.codes.slice(0, count).includes(undefined);
    const problem = needsNoWeight ? undefined : this.problem;
    this.count = 0;
    this.problem = this.text = this.problemAmongIntegers = undefined;
    if (problem) {
      this.note('invalid', problem.text, problem.cause);
      this.hasFailed ||= !policy.skipInvalid && ++this.invalidRows >= MOST_INVALID_ROWS;
    } else {
      if (text !== undefined) this.note('text', text);
      if (!problemAmongIntegers) return !this.hasFailed;
      this.note('invalidAmongIntegers', problemAmongIntegers.text, problemAmongIntegers.cause);
    }
    scanned.skipped++;
    return false;
  }

  /** Adds a pair, or only its ids if its weight is NaN or beyond the limits, or if one is missing. */
  addPair(first: number | undefined, second: number | undefined, weight = Number.POSITIVE_INFINITY): void {
    if (first === undefined || second === undefined) {
      this.addSingle(first ?? second);
      this.scanned.partnerless++;
      return;
    }
    kernels.addRow(first, second, weight);
    if (Number.isNaN(weight)) this.scanned.weightless++;
  }

  addSingle(code: number | undefined): void {
    if (code !== undefined) kernels.addRow(code, code, Number.NaN);
  }

  /** Ends a row of a table, and adds it if it is valid. Returns whether it is. */
  addRow(weight?: number): boolean {
    if (!this.endRow()) return false;
    const [first, second] = this.codes;
    this.hasRecord = first !== undefined;
    if (this.idCount === 2) this.addPair(first, second, weight);
    else if (this.hasRecord) this.addSingle(first);
    else this.scanned.partnerless++;
    return true;
  }

  /** Counts the lines of a row that a parser has handled, or of something else that it has passed over. */
  endLines(count: number): void {
    const { scanned, oddLines, hasRecord, lineMark } = this;
    if (this.idCount === 1 && count > 0) {
      for (let i = 0; i < count - 1; i++) oddLines.push(scanned.lines + i, 0, CONTINUED_LINE);
      if (!hasRecord || lineMark !== RECORD_LINE) oddLines.push(scanned.lines + count - 1, +hasRecord, lineMark);
    }
    scanned.lines += count;
    this.hasRecord = false;
    this.lineMark = OTHER_LINE;
  }

  /** Notes something on the current line, or on another, unless an earlier line has it too. */
  note(kind: keyof Sightings, text: string, cause?: Sighting['cause'], line = this.scanned.lines): void {
    const { seen } = this.scanned;
    if (line < (seen[kind]?.line ?? Infinity)) seen[kind] = { line, text, cause };
  }

  stop(text: string, line?: number): void {
    this.note('fatal', text, undefined, line);
    this.hasFailed = true;
  }

  /** The ids are finished before the fields are begun, because the kernels work with one dictionary at a time. */
  finish(scanField?: FieldScanner): Scanned {
    const { batches, policy } = this;
    const rows = batches.finish();
    const weightFacts = batches.weightFacts();
    if (this.idCount === 2 && (hasTwoIds(rows, rows.pairs) || hasTwoIds(rows, rows.singles))) this.note('twoIds', '');
    const fieldCount = scanField && rows.overflow === undefined ? this.settings.codings.length - 1 : 0;
    const lineRecords = this.lineRecords(fieldCount > 0 || policy.keepsLines ? this.scanned.lines : 0);
    const fields = scanField ? Array.from({ length: fieldCount }, (_, place) => scanField(place, lineRecords)) : [];
    return {
      ...this.scanned,
      ...rows,
      ...weightFacts,
      fields,
      lineRecords: policy.keepsLines ? lineRecords : undefined,
    };
  }

  private lineRecords(lines: number): Int32Array {
    const { oddLines } = this;
    const words = this.policy.keepsLines ? sharedInts(2 * lines) : new Int32Array(2 * lines);
    for (let line = 0, record = 0, odd = 0; line < lines; line++) {
      const isOdd = odd < oddLines.length && oddLines[odd] === line;
      words[2 * line] = isOdd && oddLines[odd + 1] === 0 ? -1 : record++;
      words[2 * line + 1] = isOdd ? oddLines[odd + 2] : RECORD_LINE;
      if (isOdd) odd += 3;
    }
    return words;
  }

  private addPart(joiner: Joiner, part: number, isPresent: boolean): void {
    this.lacksPart = !isPresent || (part > 0 && this.lacksPart);
    if (part === joiner.id.columns.length - 1) this.addCode(this.lacksPart ? undefined : joiner.code());
  }

  private miss(reason: string): false {
    if (!this.policy.missingOk) this.fault(reason, 'missing');
    return false;
  }

  private isDeclared(start: number, end: number, last: number): boolean {
    const number = start < end && kernels.readSpelling(start, end) === Spelling.integer ? lastInteger() : 0;
    if (number >= 1 && number <= last) return true;
    this.fault(`${quotationAt(start, end)} is not one of the declared nodes, 1 to ${last}`, 'id');
    return false;
  }

  /** Judges an id, and tells whether there is one. */
  private isPresent(start: number, end: number, literal: boolean): boolean {
    if (start === end) return this.miss('an id is empty');
    const spelling = kernels.readSpelling(start, end);
    if (this.marks.has(start, end, spelling)) return this.miss(`${quotationAt(start, end)} marks a missing value`);
    const { applyToIds } = this.marks;
    const { ids, isExact, marks } = this.policy;
    if (spelling <= Spelling.respelled && applyToIds && !marks && heap.bytes[start] === MINUS && lastInteger() === -1n)
      this.doubts.push({ place: this.count, text: '-1', mark: 'sign' });
    if (spelling === Spelling.integer) return true;
    const mark = applyToIds ? this.marks.usualAt(start, end) : undefined;
    if (mark && (!marks || (mark === 'missing' && !literal))) return this.isName(start, end, mark, literal);
    if (spelling === Spelling.rounded && !isExact && ids !== 'text')
      this.fault(`${quotationAt(start, end)} has lost digits, as when a spreadsheet rounds a long id`, 'id');
    else if (spelling !== Spelling.respelled || isExact) this.judgeText(start, end);
    else if (!this.scanned.seen.respelled) this.note('respelled', quotationAt(start, end));
    return true;
  }

  /** Judges an id that is a usual mark, and tells whether it is read as a name. */
  private isName(start: number, end: number, mark: Mark, literal: boolean): boolean {
    const { ids, missingOk } = this.policy;
    const text = heap.bytes.toString('latin1', start, end);
    if (mark === 'nil' || (mark === 'missing' && !literal) || ids === 'integer') return this.miss(markFault(text));
    if (ids === 'likely-text') this.doubts.push({ place: this.count, text, mark });
    else if (missingOk) this.note('missingAmongIntegers', text);
    else this.problemAmongIntegers ??= { text: markFault(text), cause: 'missing' };
    return ids === 'likely-text' || !missingOk;
  }

  /** Among text ids, a mark beside a UUID is a missing id, and `NA` beside `ZA` is a country. Any other is counted. */
  private judgeMarks(): void {
    const { seen, lines } = this.scanned;
    const doubts = this.doubts.splice(0);
    const partner = heap.bytes.toString('latin1', this.partner.start, this.partner.end);
    const names = doubts.filter(({ text }) => text !== '-1');
    const areMissing = UUID.test(partner) || (this.policy.missingOk && names.length === this.count && this.count > 1);
    for (const [i, { place, text, mark }] of doubts.entries()) {
      if (areMissing && text !== '-1') {
        this.codes[place] = undefined;
        this.miss(markFault(text));
        continue;
      }
      if (text !== '-1') this.note('nameAmongText', quotation(text));
      if (mark === 'word' || (text === 'NA' && /^[A-Z]{2}$/.test(partner)) || doubts[i - 1]?.text === text) continue;
      const { line = lines, rows = 0 } = seen[`mark ${text}`] ?? {};
      seen[`mark ${text}`] = { line, text, rows: rows + 1 };
    }
  }

  private judgeText(start: number, end: number): void {
    const { bytes } = heap;
    const quoted = (): string => quotationAt(start, end);
    let hasNul = false;
    let isAscii = true;
    for (let at = start; at < end; at++) {
      hasNul ||= bytes[at] === 0;
      isAscii &&= bytes[at] < 0x80;
    }
    if (hasNul) this.fault(`the id ${quoted()} holds a NUL byte`, 'id');
    else if (!isAscii && !isUtf8(bytesAt(start, end))) this.stop(notUtf8(`the id ${quoted()}`));
    else if (this.policy.ids === 'integer')
      this.fault(`${quoted()} is not a 64-bit integer, which --ids integer demands`, 'id');
    if (!this.scanned.seen.text) this.text ??= quoted();
    this.partner.start = start;
    this.partner.end = end;
  }
}
