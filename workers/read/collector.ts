// Judges the ids and rows that a kernel left to a parser, and adds them to the batch. Every format ends here.
import { isUtf8 } from 'node:buffer';
import { bytesAt, heap } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import { isMarkLike, isMissingMark, isNA, Spelling } from '../ids/spelling.js';
import { Batches, type Intake } from './batches.js';
import type { Parsed, Remarks, Rules } from './layout.js';
import { LONGEST_QUOTATION, quotation } from './quotation.js';

/** Stands for the key of an id that makes its row invalid. */
const NONE = -1;

export class Collector {
  readonly parsed: Pick<Parsed, 'lines' | 'records' | 'skipped' | 'remarks' | 'unfinished'> = {
    lines: 0,
    records: 0,
    skipped: 0,
    remarks: {},
  };
  readonly rules: Rules;
  readonly batches: Batches;
  /** The keys of the current row's ids, in the order of `addId`. */
  readonly keys: number[] = [];

  private hasFailed = false;
  private count = 0;
  private problem: string | undefined;
  private text: string | undefined;
  private doubt: string | undefined;

  /** The task gives at most `rows` rows. */
  constructor(intake: Intake, rows: number) {
    this.rules = intake.rules;
    this.batches = new Batches(intake, rows);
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

  /** Adds the id at [start, end) of the heap to the row. A `literal` one is never a missing-value mark. */
  addId(start: number, end: number, literal: boolean): void {
    const { rules, parsed } = this;
    const spelling = start === end ? Spelling.text : kernels.readSpelling(start, end);
    if (rules.declared) {
      const key = spelling === Spelling.integer ? kernels.key(start, end) : NONE;
      if (key < 1) this.fault(`${this.quote(start, end)} is not one of the declared nodes, 1 to ${rules.keyLimit - 1}`);
      this.addKey(key);
      return;
    }
    if (spelling === Spelling.respelled && !rules.exact) {
      if (!parsed.remarks.respelled) this.remark('respelled', this.quote(start, end));
    } else if (spelling !== Spelling.integer) {
      this.judgeNonInteger(start, end, spelling, literal);
    }
    this.addKey(start === end ? NONE : kernels.key(start, end));
  }

  addKey(key: number): void {
    this.keys[this.count++] = key;
  }

  /** Marks the row as invalid. The first reason stands. */
  fault(reason: string): void {
    this.problem ??= reason;
  }

  /** Ends the row, and returns whether its `keys` are to be used. */
  endRow(): boolean {
    const { problem, text, doubt, parsed } = this;
    this.count = 0;
    if (problem === undefined && text === undefined && doubt === undefined) return !this.hasFailed;
    this.problem = this.text = this.doubt = undefined;
    if (problem !== undefined) {
      this.remark('invalid', problem);
      parsed.skipped++;
      this.hasFailed ||= !this.rules.skipInvalid;
      return false;
    }
    if (text !== undefined) this.remark('text', text);
    if (doubt === undefined) return !this.hasFailed;
    const isName = this.rules.ids === 'likely-text' || parsed.remarks.text !== undefined;
    this.remark(isName ? 'doubtful' : 'setAside', doubt);
    if (!isName) parsed.skipped++;
    return isName && !this.hasFailed;
  }

  /** Adds an edge, or only its nodes if its weight is too small. */
  addEdge(source: number, target: number, weight = Number.POSITIVE_INFINITY): void {
    kernels.addRow(source, target, weight);
  }

  addLoner(key: number): void {
    kernels.addRow(key, key, Number.NaN);
  }

  remark(kind: keyof Remarks, text: string): void {
    this.parsed.remarks[kind] ??= { line: this.parsed.lines, text };
  }

  stop(kind: 'fatal' | 'encoding', text: string): void {
    this.remark(kind, text);
    this.hasFailed = true;
  }

  finish(): Parsed {
    return { ...this.parsed, ...this.batches.finish() };
  }

  private judgeNonInteger(start: number, end: number, spelling: Spelling, literal: boolean): void {
    const { ids, exact } = this.rules;
    const { bytes } = heap;
    const marksCount = !literal && !exact && ids !== 'text';
    let hasNul = false;
    let isAscii = true;
    for (let at = start; at < end; at++) {
      hasNul ||= bytes[at] === 0;
      isAscii &&= bytes[at] < 0x80;
    }

    if (start === end) {
      this.fault('an id is empty');
    } else if (hasNul) {
      this.fault(`the id ${this.quote(start, end)} holds a NUL byte`);
    } else if (!isAscii && !isUtf8(bytesAt(start, end))) {
      this.stop('encoding', this.quote(start, end));
    } else if (marksCount && isMissingMark(bytes, start, end)) {
      this.fault(`${this.quote(start, end)} marks a missing value (with --ids text it is a name)`);
    } else if (marksCount && isNA(bytes, start, end)) {
      this.addDoubt('"NA" marks a missing value');
    } else if (spelling === Spelling.rounded && !exact && ids !== 'text') {
      this.addDoubt(`${this.quote(start, end)} has lost digits, as when a spreadsheet rounds a long id`);
    } else if (ids === 'integer') {
      this.fault(`${this.quote(start, end)} is not a 64-bit integer, which --ids integer demands`);
    } else {
      if (!this.parsed.remarks.text) this.text ??= this.quote(start, end);
      if (marksCount && isMarkLike(bytes, start, end)) this.remark('markLike', this.quote(start, end));
    }
  }

  private addDoubt(reason: string): void {
    if (this.rules.ids === 'integer') this.fault(reason);
    else this.doubt ??= reason;
  }

  private quote(start: number, end: number): string {
    return quotation(heap.bytes.toString('utf8', start, Math.min(end, start + 4 * LONGEST_QUOTATION)));
  }
}
