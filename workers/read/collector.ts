// Judges the ids that a parser finds, and gathers their keys into shared blocks. Every format ends here.
import { isUtf8 } from 'node:buffer';
import { sharedCopy } from '../arrays.js';
import { type Dictionary, intern } from '../ids/dictionary.js';
import { isMarkLike, isMissingMark, isNA, readSpelling, Spelling } from '../ids/spelling.js';
import type { Parsed, Remarks, Rules } from './layout.js';
import { LONGEST_QUOTATION, quotation } from './quotation.js';
import { KEYS_END, layOut, NAMES_END, type Regions, scanner } from './scanner.js';

/** Stands for the key of an id that makes its row invalid. */
const NONE = -1;

export class Collector {
  readonly parsed: Parsed = {
    edges: [],
    loners: [],
    highestKey: -1,
    lines: 0,
    records: 0,
    belowWeight: 0,
    skipped: 0,
    remarks: {},
  };
  regions: Regions;
  /** Set when parsing must not go on. */
  stopped = false;
  /** Whether ids need checking for UTF-8, because the chunk as a whole is not. */
  suspectEncoding = false;
  /** The keys of the current row's ids, in the order of `addId`. */
  readonly keys: number[] = [];

  private count = 0;
  private problem: string | undefined;
  private text: string | undefined;
  private doubt: string | undefined;
  private lonersEnd = 0;

  constructor(
    readonly rules: Rules,
    private readonly dictionary: Dictionary,
    inputLength: number,
  ) {
    scanner.setIds(rules.keyLimit, rules.declared);
    this.regions = this.reset(inputLength);
  }

  /** Empties the scanner's memory for `inputLength` bytes of ids. */
  reset(inputLength: number): Regions {
    this.regions = layOut(inputLength);
    const { words, keys, loners, names } = this.regions;
    words[KEYS_END] = keys;
    words[NAMES_END] = names;
    this.lonersEnd = loners >> 2;
    scanner.forgetNames();
    return this.regions;
  }

  /** Adds the id at [start, end) of the scanner's memory to the row. A `literal` one is never a missing-value mark. */
  addId(start: number, end: number, literal: boolean): void {
    const { rules, parsed } = this;
    const { bytes } = this.regions;
    const spelling = start === end ? Spelling.text : readSpelling(bytes, start, end);
    if (rules.declared) {
      const key = spelling === Spelling.integer ? scanner.key(start, end) : NONE;
      if (key < 1) this.fault(`${this.quote(start, end)} is not one of the declared nodes, 1 to ${rules.keyLimit - 1}`);
      this.addKey(key);
      return;
    }
    if (spelling === Spelling.respelled && !rules.exact) {
      if (!parsed.remarks.respelled) this.remark('respelled', this.quote(start, end));
    } else if (spelling !== Spelling.integer) {
      this.judgeNonInteger(start, end, spelling, literal);
    }
    this.addKey(start === end ? NONE : scanner.key(start, end));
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
    if (problem === undefined && text === undefined && doubt === undefined) return true;
    this.problem = this.text = this.doubt = undefined;
    if (problem !== undefined) {
      this.remark('invalid', problem);
      parsed.skipped++;
      this.stopped ||= !this.rules.skipInvalid;
      return false;
    }
    if (text !== undefined) this.remark('text', text);
    if (doubt === undefined) return true;
    const isName = this.rules.ids === 'likely-text' || parsed.remarks.text !== undefined;
    this.remark(isName ? 'doubtful' : 'setAside', doubt);
    if (!isName) parsed.skipped++;
    return isName;
  }

  /** Adds an edge, or only its nodes if its weight is too small. */
  addEdge(source: number, target: number, weight = Number.POSITIVE_INFINITY): void {
    const { minWeight } = this.rules;
    if (minWeight !== undefined && weight < minWeight) {
      this.parsed.belowWeight++;
      if (this.rules.declared) return;
      this.addLoner(source);
      this.addLoner(target);
      return;
    }
    const { words } = this.regions;
    const at = words[KEYS_END] >> 2;
    words[at] = source;
    words[at + 1] = target;
    words[KEYS_END] += 8;
  }

  addLoner(key: number): void {
    this.regions.words[this.lonersEnd++] = key;
  }

  remark(kind: keyof Remarks, text: string): void {
    this.parsed.remarks[kind] ??= { line: this.parsed.lines, text };
  }

  stop(kind: 'fatal' | 'encoding', text: string): void {
    this.remark(kind, text);
    this.stopped = true;
  }

  /** Interns the names gathered since `reset`, and moves the keys to shared blocks. */
  flush(): void {
    const { words, keys, loners, names } = this.regions;
    const { parsed } = this;
    if (this.stopped) return;
    const named = words.subarray(names >> 2, words[NAMES_END] >> 2);
    if (named.length > 0 && !intern(this.dictionary, named)) {
      parsed.overflow = named.length;
      this.stopped = true;
      return;
    }
    const store = (from: number, end: number, blocks: Int32Array[]): void => {
      if (from === end) return;
      if (named.length > 0) scanner.resolveNames(from, end);
      parsed.highestKey = Math.max(parsed.highestKey, scanner.highest(from, end));
      blocks.push(sharedCopy(words.subarray(from >> 2, end >> 2)));
    };
    store(keys, words[KEYS_END], parsed.edges);
    store(loners, 4 * this.lonersEnd, parsed.loners);
  }

  private judgeNonInteger(start: number, end: number, spelling: Spelling, literal: boolean): void {
    const { ids, exact } = this.rules;
    const { bytes } = this.regions;
    const marksCount = !literal && !exact && ids !== 'text';
    let hasNul = false;
    for (let at = start; at < end; at++) hasNul ||= bytes[at] === 0;

    if (start === end) {
      this.fault('an id is empty');
    } else if (hasNul) {
      this.fault(`the id ${this.quote(start, end)} holds a NUL byte`);
    } else if (this.suspectEncoding && !isUtf8(bytes.subarray(start, end))) {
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
    return quotation(this.regions.bytes.toString('utf8', start, Math.min(end, start + 4 * LONGEST_QUOTATION)));
  }
}
