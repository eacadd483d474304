// Gives the values of one field their codes, once the ids of the task are done. Plain values go through the kernels;
// any other is judged here, with the same result.
import { isUtf8 } from 'node:buffer';
import { LONGEST_ROW, UNJUDGED } from '../assembly/constants.js';
import { configure, heap, kernels, Region, sharedInts, sumOf, take } from '../engine/index.js';
import { Batches } from './batches.js';
import { type Collector, notUtf8 } from './collector.js';
import { ESCAPED_BYTES, Joiner } from './join.js';
import type { CodedField, Field } from './layout.js';
import { quotationAt } from './quotation.js';

/** The most cells of one call to `addCells`. */
export const MOST_CELLS = 2 ** 14;
/** `[]`, `{a,b}` or `['a']`, and not `[redacted]` or a UUID in braces. */
const LIST = /^[[{](\s*|['"].*|.*,.*)[\]}]$/s;

/** Keeps each code once for its record, in place. Returns how many are left. */
function dropRepeats(codes: Int32Array, records: Int32Array): number {
  const words = new Int32Array(2 * codes.length);
  for (let i = 0; i < codes.length; i++) {
    words[2 * i] = codes[i];
    words[2 * i + 1] = records[i];
  }
  new BigUint64Array(words.buffer).sort();
  let count = 0;
  for (let at = 0; at < words.length; at += 2) {
    codes[count] = words[at];
    records[count] = words[at + 1];
    count += +(at === 0 || words[at] !== words[at - 2] || words[at + 1] !== words[at - 1]);
  }
  return count;
}

export class FieldCoder {
  readonly batches: Batches;
  /** Whether a row has had a list, whose values may repeat. */
  hasLists = false;
  private readonly joiner: Joiner;
  private readonly records: Int32Array;
  private readonly codes = take(4 * MOST_CELLS);
  private count = 0;

  /** The field has at most so many `cells`. `lineRecords` is as in `Scanned`. */
  constructor(
    private readonly collector: Collector,
    private readonly field: Field,
    place: number,
    cells: number,
    private readonly lineRecords: Int32Array,
  ) {
    const { settings } = collector;
    this.joiner = new Joiner({ columns: field.pool[0] });
    this.records = sharedInts(cells);
    this.batches = new Batches(settings, settings.codings[1 + place], cells, 1);
    const dropsZeros = field.type === 'attribute' || (field.type === 'key' && settings.policy.ids !== 'text');
    configure({ spellingsSeen: 0, spellsFractions: field.type !== 'key', dropsZeros });
  }

  /**
   * Adds cells whose parts are the spans at these addresses. `lines` has the line of each, and `partsOf` gives the parts
   * of one that needs a judgement.
   */
  addCells(spans: number[], lines: Int32Array, partsOf: (cell: number) => (string | Uint8Array)[]): void {
    const { joiner, codes, records, lineRecords } = this;
    const count = lines.length;
    const bytes = sumOf(spans.map((at) => kernels.spannedBytes(at, count)));
    this.batches.reserve((spans.length > 1 ? ESCAPED_BYTES : 1) * bytes + count * joiner.fixedBytes);
    kernels.valueCodes(joiner.recipeFor(spans), count, codes);
    const { words } = heap;
    const lengths = (spans[0] >> 2) + 1;
    const odd: number[] = [];
    let plain = 0;
    for (let cell = 0; cell < count; cell++) {
      const record = lineRecords[2 * lines[cell]] ?? -1;
      const code = words[(codes >> 2) + cell];
      if (record < 0 || words[lengths + 2 * cell] === 0) continue;
      if (code === UNJUDGED) {
        odd.push(cell);
      } else {
        words[(codes >> 2) + plain] = code;
        records[this.count + plain++] = record;
      }
    }
    this.count += kernels.addColumns(codes, 0, 0, 0, plain);
    this.batches.end();
    const text = new Region();
    for (const cell of odd) this.addValue(lines[cell], partsOf(cell), text);
  }

  /** Judges one value, whose parts it copies to the region `text`. */
  addValue(line: number, parts: (string | Uint8Array)[], text: Region): void {
    const { joiner, collector } = this;
    const sizes = parts.map((part) => Buffer.byteLength(part));
    const bytes = sizes.reduce((sum, size) => sum + size);
    if (bytes > LONGEST_ROW) return void collector.stop('a value is longer than 16 MiB', line);
    this.batches.reserve(ESCAPED_BYTES * bytes + joiner.fixedBytes);
    let end = text.reserve(bytes);
    for (const [i, part] of parts.entries()) {
      const start = end;
      end += sizes[i];
      if (typeof part === 'string') heap.bytes.write(part, start, sizes[i]);
      else heap.bytes.set(part, start);
      if (!this.isPresent(start, end, line)) return;
      joiner.setPart(i, start, end);
    }
    collector.addSingle(joiner.valueCode());
    this.records[this.count++] = this.lineRecords[2 * line];
  }

  finish(): CodedField {
    const rows = this.batches.finish();
    const mayRepeat = this.hasLists || this.field.pool.length > 1;
    const count = mayRepeat ? dropRepeats(rows.singles, this.records) : this.count;
    const [singles, records] = [rows.singles, this.records].map((array) => array.subarray(0, count));
    return { ...rows, singles, records, spellings: kernels.spellingsSeen.value };
  }

  private isPresent(start: number, end: number, line: number): boolean {
    const { collector, field } = this;
    if (start === end || collector.marks.has(start, end, kernels.readSpelling(start, end))) return false;
    const { marks, markedIds } = collector.policy;
    const mark = marks === 'none' ? undefined : collector.marks.usualAt(start, end);
    const bytes = heap.bytes.subarray(start, end);
    // An attribute may be a sign, as the + of a blood group is.
    if (mark && !(mark === 'sign' && field.type === 'attribute') && !markedIds?.includes(String(bytes))) return false;
    if (!isUtf8(bytes) || bytes.includes(0)) {
      const value = `the value ${quotationAt(start, end)}`;
      collector.stop(bytes.includes(0) ? `${value} holds a NUL byte` : notUtf8(value), line);
      return false;
    }
    if (field.type === 'key' && marks !== 'none' && LIST.test(String(bytes)))
      collector.note('listAsKey', quotationAt(start, end), undefined, line);
    return true;
  }
}
