// Tells assembly/spans.ts how the spans that a scanner finds make the ids, the weight and the fields of a row.
import { NAME_BYTES, RUN_ROWS } from '../assembly/constants.js';
import {
  bytesAt,
  configure,
  fillSequence,
  heap,
  putText,
  putWords,
  type Range,
  Region,
  take,
} from '../engine/index.js';
import type { Collector, FieldScanner } from './collector.js';
import { FieldCoder, MOST_CELLS } from './field-coder.js';
import { ESCAPED_BYTES, type Joiner, joinersOf } from './join.js';
import { columnsOf, fieldColumns, type Layout, usedColumns } from './layout.js';

/** The rows of this much input make a batch, which stays in a core's own cache. */
const BATCH_BYTES = 2 ** 17;
/** A batch is smaller if prefixes and constants could otherwise add more than this to its names. */
const MOST_ADDED_BYTES = 2 ** 23;

/** As assembly/spans.ts has them. */
const COLUMN_BYTES = 8 * RUN_ROWS;

/** The value of a field that is not on the heap, with its line. */
export type LooseValue = { line: number; parts: (string | Uint8Array)[] };

export class Spans {
  readonly joiners: (Joiner | undefined)[];
  /** Where the layout's constants are on the heap. */
  readonly constants: Range[];
  /** The columns that are read, in ascending order. */
  readonly stored: number[];
  /** For each column of the fields, the address of its span on each line. */
  readonly byLine: Map<number, number>;
  private readonly start: number;

  constructor(
    private readonly collector: Collector,
    private readonly layout: Layout,
  ) {
    const { ids, weight, attribute, fields, constants = [] } = layout;
    this.constants = constants.map((text) => {
      const from = putText(text) + 8;
      return { from, to: from + Buffer.byteLength(text) };
    });
    this.joiners = joinersOf(ids);
    this.stored = [...new Set(usedColumns(layout).filter((column) => column >= 0))].sort((a, b) => a - b);
    this.start = take(COLUMN_BYTES * (this.stored.length + constants.length));
    for (const [i, { from, to }] of this.constants.entries())
      for (let row = 0; row < RUN_ROWS; row++) heap.words.set([from, to - from], (this.of(~i) >> 2) + 2 * row);
    const lineBytes = 8 * collector.mostRows;
    this.byLine = new Map(fieldColumns(fields).map((column) => [column, take(lineBytes)]));
    for (const at of this.byLine.values()) heap.bytes.fill(0, at, at + lineBytes);
    const kept = putWords([...this.byLine].flatMap(([column, at]) => [this.of(column), at]));
    const list = putWords(
      ids.flatMap(({ columns }, i) => [this.of(columns[0]), this.joiners[i]?.recipeFor(columns.map(this.of)) ?? 0]),
    );
    configure({
      spans: this.start,
      ids: list,
      idsEnd: list + 8 * ids.length,
      weightSpans: weight === undefined ? 0 : this.of(weight),
      attribute: attribute ? putText(`'${attribute}': `) : 0,
      keptSpans: kept,
      keptSpansEnd: kept + 8 * this.byLine.size,
    });
  }

  /** The address of a column's spans in a run of rows. Those of the constants come behind all that are stored. */
  readonly of = (column: number): number =>
    this.start + COLUMN_BYTES * (column < 0 ? this.stored.length + ~column : this.stored.indexOf(column));

  /** How many bytes of input a batch takes, and the most that its names then take. */
  batchSizes({ from, to }: Range): { batchBytes: number; nameBytes: number } {
    const { ids, constants = [] } = this.layout;
    const columns = columnsOf(ids);
    let added = 0;
    for (const joiner of this.joiners) added += joiner?.fixedBytes ?? NAME_BYTES;
    for (const column of columns) if (column < 0) added += ESCAPED_BYTES * Buffer.byteLength(constants[~column]);
    const batchBytes = Math.min(BATCH_BYTES, Math.ceil((2 * MOST_ADDED_BYTES) / added));
    // A row takes two bytes or more, and a field may be in each id.
    const uses = Math.max(...columns.map((column) => columns.filter((other) => other === column).length));
    const rows = Math.ceil(Math.min(batchBytes, to - from) / 2) + 1;
    return { batchBytes, nameBytes: added * rows + ESCAPED_BYTES * uses * (to - from) };
  }

  /** Reads the fields from the spans by line, and from the `loose` values of each. */
  fieldScanner(loose: LooseValue[][] = []): FieldScanner {
    return (place, lineRecords) => {
      const field = this.layout.fields[place];
      const lines = lineRecords.length / 2;
      const values = loose[place] ?? [];
      const coder = new FieldCoder(
        this.collector,
        field,
        place,
        lines * field.pool.length + values.length,
        lineRecords,
      );
      for (const parts of field.pool) {
        for (let first = 0; first < lines; first += MOST_CELLS) {
          const spans = parts.map((column) => (this.byLine.get(column) as number) + 8 * first);
          const textAt = (at: number): Buffer => bytesAt(heap.words[at], heap.words[at] + heap.words[at + 1]);
          const partsOf = (cell: number): Buffer[] => spans.map((at) => Buffer.from(textAt((at >> 2) + 2 * cell)));
          const own = new Int32Array(Math.min(MOST_CELLS, lines - first));
          fillSequence({ array: own, first, from: 0, to: own.length });
          coder.addCells(spans, own, partsOf);
        }
      }
      coder.hasLists = values.length > 0;
      const text = new Region();
      for (const { line, parts } of values) coder.addValue(line, parts, text);
      return coder.finish();
    };
  }
}
