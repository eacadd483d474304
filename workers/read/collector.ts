// Judges the ids and rows that a kernel left to a parser, and adds them to the batch. Every format ends here.
import { isUtf8 } from 'node:buffer';
import { RECORD_LINE, Spelling, UNJUDGED } from '../assembly/constants.js';
import { bytesAt, heap, kernels } from '../engine/index.js';
import { isLoggedTwice } from '../graph/ids/log.js';
import { isDoubtfulMark, isMissingMark, isNA, isPlaceholder, isSign, lastInteger } from '../graph/ids/spelling.js';
import { Batches, type ParseSettings } from './batches.js';
import type { Joiner } from './join.js';
import type { CodedRows, IdColumns, Parsed, Remark, Remarks, Rules } from './layout.js';
import { MOST_INVALID_ROWS, noRows } from './layout.js';
import { Marks } from './marks.js';
import { LONGEST_QUOTATION, quotation } from './quotation.js';
import { attributeIn, isDictionary, parseWeight } from './weight.js';

export const notUtf8 = (quoted: string): string =>
  `the id ${quoted} is not UTF-8. Name the file's encoding, such as with --encoding windows-1252`;

const NA_IS_MISSING = '"NA" marks a missing value';

/** `[]`, `{a,b}` or `['a']`, and not `[redacted]` or a UUID in braces. */
const LIST = /^[[{](\s*|['"].*|.*,.*)[\]}]$/s;
/** Stands for a watched weight that is no number, so that the range shows that not all are 0 or 1. */
const NO_VERDICT = 0.5;

function hasTwoIds(pairs: Int32Array, areOne: (a: number, b: number) => boolean): boolean {
  for (let i = 0; i < pairs.length; i += 2)
    if (pairs[i] !== pairs[i + 1] && !areOne(pairs[i], pairs[i + 1])) return true;
  return false;
}

type Fault = Required<Pick<Remark, 'text' | 'cause'>>;

export class Collector {
  readonly parsed: Omit<Parsed, keyof CodedRows> = { ...noRows(), remarks: {} };
  readonly rules: Rules;
  readonly batches: Batches;
  /** The codes of the current row's ids, in the order of `addId`. A missing id has none. */
  readonly codes: (number | undefined)[] = [];

  private readonly marks: Marks;
  private hasFailed = false;
  private count = 0;
  private codesInRow = 0;
  private invalidRows = 0;
  private lacksPart = false;
  private problem: Fault | undefined;
  private text: string | undefined;
  /** What makes the row invalid among integers and not among text, and the places of its `NA`s. */
  private doubt: Fault | undefined;
  private readonly placesOfNA: number[] = [];

  /** The task gives at most `rows` rows. */
  constructor(settings: ParseSettings, rows: number) {
    this.rules = settings.rules;
    this.marks = new Marks(settings.rules);
    this.batches = new Batches(settings, rows);
  }

  /** Whether parsing must not go on. */
  get stopped(): boolean {
    return this.hasFailed || this.batches.overflow !== undefined;
  }

  /** Tells the kernels which spellings need no more judging, and returns their number. */
  allowSpellings(): number {
    const { text, respelled } = this.parsed.remarks;
    kernels.allowSpellings(text !== undefined, respelled !== undefined);
    return (text ? 1 : 0) + (respelled ? 1 : 0);
  }

  /**
   * Adds the id at [start, end) of the heap to the row or, given a `joiner`, that part of one. Parts come in order.
   * A `literal` one is never a missing-value mark.
   */
  addId(start: number, end: number, literal: boolean, joiner?: Joiner, part = 0): void {
    if (this.rules.declared) {
      const last = this.rules.codeLimit - 1;
      const code = start < end && kernels.readSpelling(start, end) === Spelling.integer ? kernels.code(start, end) : 0;
      if (code < 1) this.refuseUndeclared(start, end, last);
      this.addCode(code);
    } else if (!joiner) {
      this.addCode(this.isPresent(start, end, literal) ? kernels.code(start, end) : undefined);
    } else {
      joiner.setPart(part, start, end);
      this.addPart(joiner, part, this.isPartPresent(joiner.id, start, end, literal));
    }
  }

  /** Adds an id that has no value at all to the row. That is no fault where it is a shared value. */
  addMissing(joiner?: Joiner, part = 0): void {
    if (!joiner?.id.isShared) this.miss('an id is missing');
    if (joiner) this.addPart(joiner, part, false);
    else this.addCode(undefined);
  }

  addCode(code: number | undefined): void {
    this.codes[this.count++] = code;
  }

  /** The weight that some text spells. Without one it is NaN, and the row is invalid unless it may be missing. */
  weightOf(field: string, { key = 'weight', commaIsPoint = true } = {}): number {
    const { rules } = this;
    const text = isDictionary(field) ? attributeIn(field, key) : field.trim();
    const weight = !commaIsPoint && text.includes(',') ? Number.NaN : parseWeight(text);
    if (!Number.isNaN(weight)) return weight;
    const bytes = Buffer.from(text);
    const isMissing =
      text === '' ||
      rules.missingMarks?.includes(text) ||
      [isMissingMark, isDoubtfulMark, isNA].some((is) => is(bytes, 0, bytes.length));
    if (rules.weight === 'watched') return isMissing ? Number.POSITIVE_INFINITY : NO_VERDICT;
    if (!isMissing || !rules.missingOk) {
      const wayOut = isMissing && rules.weight ? ' (with --missing-ok such a row gives only its nodes)' : '';
      this.fault(`the weight ${quotation(field)} is not a number${wayOut}`, 'weight');
    }
    return weight;
  }

  /** Marks the row as invalid. The first reason stands. */
  fault(text: string, cause: Fault['cause']): void {
    this.problem ??= { text, cause };
  }

  /** Ends the row, and returns whether its `codes` are to be used. */
  endRow(): boolean {
    const { text, parsed, rules, codes, count } = this;
    let { problem, doubt } = this;
    this.codesInRow = count;
    this.count = 0;
    if (problem === undefined && text === undefined && doubt === undefined) return !this.hasFailed;
    this.problem = this.text = this.doubt = undefined;
    const placesOfNA = this.placesOfNA.splice(0);
    const isName = rules.ids === 'likely-text' || (text ?? parsed.remarks.text) !== undefined;
    if (doubt?.cause === 'missing' && rules.missingOk && !isName) {
      for (const place of placesOfNA) codes[place] = undefined;
      this.remark('missingNA', doubt.text);
      doubt = undefined;
    }
    // A row without a partner needs no weight.
    if (problem?.cause === 'weight' && codes.slice(0, count).includes(undefined)) problem = undefined;
    if (problem) {
      this.remark('invalid', problem.text, problem.cause);
      parsed.skipped++;
      this.hasFailed ||= !rules.skipInvalid && ++this.invalidRows >= MOST_INVALID_ROWS;
      return false;
    }
    if (text !== undefined) this.remark('text', text);
    if (doubt === undefined) return !this.hasFailed;
    this.remark(isName ? 'doubtful' : 'setAside', doubt.text, doubt.cause);
    if (!isName) parsed.skipped++;
    return isName && !this.hasFailed;
  }

  /** Adds an edge, or only its nodes if its weight is NaN or beyond the limits, or if one is missing. */
  addEdge(source: number | undefined, target: number | undefined, weight = Number.POSITIVE_INFINITY): void {
    if (source !== undefined && target !== undefined) {
      kernels.addRow(source, target, weight);
      if (Number.isNaN(weight)) this.parsed.weightless++;
      return;
    }
    this.addLoneNode(source ?? target);
    this.parsed.partnerless++;
  }

  addLoneNode(code: number | undefined): void {
    if (code !== undefined) kernels.addRow(code, code, Number.NaN);
  }

  /** Adds the row that has just ended, whose `codes` are those of these ids: a node, an edge, or a record with its shared values. */
  addRow(ids: IdColumns[], weight?: number): void {
    const { codes } = this;
    const [first] = codes;
    if (ids.length === 1) {
      this.addLoneNode(first);
    } else if (!ids[1].isShared) {
      this.addEdge(first, codes[1], weight);
    } else if (first === undefined) {
      this.parsed.partnerless++;
    } else {
      const shared = codes.slice(1, this.codesInRow).filter((code) => code !== undefined);
      for (const code of shared) this.addEdge(first, code);
      if (shared.length === 0) this.addLoneNode(first);
    }
  }

  /** Notes the record of the row that has just ended, on the last of its `lines`. It lacks so many `fields`. */
  noteRecord(isValid: boolean, lines = 1, fields = 0): void {
    const code = (isValid ? this.codes[0] : undefined) ?? UNJUDGED;
    this.batches.lineRecords?.note(this.parsed.lines + lines - 1, code, RECORD_LINE + fields);
  }

  remark(kind: keyof Remarks, text: string, cause?: Remark['cause']): void {
    this.parsed.remarks[kind] ??= { line: this.parsed.lines, text, cause };
  }

  stop(text: string): void {
    this.remark('fatal', text);
    this.hasFailed = true;
  }

  finish(): Parsed {
    const rows = this.batches.finish(this.parsed.lines);
    const areOne = (a: number, b: number): boolean => rows.logged !== undefined && isLoggedTwice(rows.logged, a, b);
    if (hasTwoIds(rows.edges, areOne) || hasTwoIds(rows.loneNodes, areOne)) this.remark('twoIds', '');
    return { ...this.parsed, ...rows };
  }

  private addPart(joiner: Joiner, part: number, isPresent: boolean): void {
    this.lacksPart = !isPresent || (part > 0 && this.lacksPart);
    if (part === joiner.id.columns.length - 1) this.addCode(this.lacksPart ? undefined : joiner.code());
  }

  private miss(reason: string): void {
    if (!this.rules.missingOk) this.fault(reason, 'missing');
  }

  private refuseUndeclared(start: number, end: number, last: number): void {
    this.fault(`${this.quote(start, end)} is not one of the declared nodes, 1 to ${last}`, 'id');
  }

  private isPartPresent(
    { isShared, isAttribute, declared }: IdColumns,
    start: number,
    end: number,
    literal: boolean,
  ): boolean {
    if (isShared) return this.isSharedValuePresent(start, end, literal, isAttribute);
    if (declared === undefined) return this.isPresent(start, end, literal);
    const number = start < end && kernels.readSpelling(start, end) === Spelling.integer ? lastInteger() : 0;
    if (number < 1 || number > declared) this.refuseUndeclared(start, end, declared);
    return true;
  }

  /** Judges an id, and tells whether there is one. */
  private isPresent(start: number, end: number, literal: boolean): boolean {
    const { rules, parsed } = this;
    const spelling = start === end ? Spelling.text : kernels.readSpelling(start, end);
    const absence = this.absenceOf(start, end, spelling, literal);
    if (absence) {
      this.miss(absence);
    } else if (spelling === Spelling.respelled && !rules.exact) {
      if (!parsed.remarks.respelled) this.remark('respelled', this.quote(start, end));
    } else if (spelling !== Spelling.integer) {
      this.judgeNonInteger(start, end, spelling, literal);
    }
    return !absence;
  }

  /** Judges a shared value, which is text whatever the ids are, and tells whether there is one. */
  private isSharedValuePresent(start: number, end: number, literal: boolean, isAttribute = false): boolean {
    const { bytes } = heap;
    if (start === end || this.marks.has(start, end, kernels.readSpelling(start, end))) return false;
    if (!literal && isMissingMark(bytes, start, end)) return false;
    // The marks among attributes are judged once all values are known.
    if (isAttribute) return this.isText(start, end, 'key');
    const { doubtfulSharedMark, listAsKey } = this.parsed.remarks;
    if (!doubtfulSharedMark && [isMissingMark, isDoubtfulMark, isNA, isPlaceholder].some((is) => is(bytes, start, end)))
      this.remark('doubtfulSharedMark', this.quote(start, end));
    if (!listAsKey && '[{'.includes(String.fromCharCode(bytes[start])) && LIST.test(bytes.toString('utf8', start, end)))
      this.remark('listAsKey', this.quote(start, end));
    return this.isText(start, end, 'key');
  }

  /** Whether the bytes are UTF-8 without a NUL. If not, the row is invalid or parsing stops. */
  private isText(start: number, end: number, what: 'id' | 'key'): boolean {
    const { bytes } = heap;
    let hasNul = false;
    let isAscii = true;
    for (let at = start; at < end; at++) {
      hasNul ||= bytes[at] === 0;
      isAscii &&= bytes[at] < 0x80;
    }
    if (hasNul) this.fault(`the ${what} ${this.quote(start, end)} holds a NUL byte`, 'id');
    else if (!isAscii && !isUtf8(bytesAt(start, end))) this.stop(notUtf8(this.quote(start, end)));
    else return true;
    return false;
  }

  /** Whether the usual marks for a missing value count as such. */
  private marksCount(literal: boolean): boolean {
    return !literal && !this.rules.exact && this.rules.ids !== 'text';
  }

  /** Why there is no id here, if there is none. */
  private absenceOf(start: number, end: number, spelling: Spelling, literal: boolean): string | undefined {
    if (start === end) return 'an id is empty';
    if (this.marks.has(start, end, spelling)) return `${this.quote(start, end)} marks a missing value`;
    if (!this.marksCount(literal)) return undefined;
    if (this.rules.ids === 'integer' && isNA(heap.bytes, start, end)) return NA_IS_MISSING;
    if (!isMissingMark(heap.bytes, start, end)) return undefined;
    return `${this.quote(start, end)} marks a missing value (with --ids text it is a name)`;
  }

  private judgeNonInteger(start: number, end: number, spelling: Spelling, literal: boolean): void {
    const { ids, exact } = this.rules;
    const { bytes } = heap;
    const marksCount = this.marksCount(literal);
    if (!this.isText(start, end, 'id')) return;
    if (marksCount && isNA(bytes, start, end)) {
      this.doubt ??= { text: NA_IS_MISSING, cause: 'missing' };
      this.placesOfNA.push(this.count);
    } else if (spelling === Spelling.rounded && !exact && ids !== 'text') {
      const text = `${this.quote(start, end)} has lost digits, as when a spreadsheet rounds a long id`;
      if (ids === 'integer') this.fault(text, 'id');
      else if (this.doubt?.cause !== 'id') this.doubt = { text, cause: 'id' };
    } else if (ids === 'integer') {
      this.fault(`${this.quote(start, end)} is not a 64-bit integer, which --ids integer demands`, 'id');
    } else {
      if (!this.parsed.remarks.text) this.text ??= this.quote(start, end);
      if (marksCount && isDoubtfulMark(bytes, start, end)) this.remark('doubtfulMark', this.quote(start, end));
      if (!this.marksCount(false)) return;
      if (isPlaceholder(bytes, start, end)) this.remark('doubtfulMark', this.quote(start, end));
      if (isSign(bytes, start, end)) this.remark('sign', this.quote(start, end));
    }
  }

  private quote(start: number, end: number): string {
    return quotation(heap.bytes.toString('utf8', start, Math.min(end, start + 4 * LONGEST_QUOTATION)));
  }
}
