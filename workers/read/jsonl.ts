// JSON Lines: one object on each line, whose top-level keys are the columns. Plain lines go through the scanner of
// assembly/json.ts; any other is judged here, with the same result.
import { isUtf8 } from 'node:buffer';
import { bytesAt, configure, heap, kernels, putText, take } from '../engine/index.js';
import { type Collector, notUtf8 } from './collector.js';
import { afterBreak, lineEnd } from './fields.js';
import { columnsOf, type Field, fieldColumns, type Layout } from './layout.js';
import type { Parser } from './lines.js';
import { quotation } from './quotation.js';
import { type LooseValue, Spans } from './spans.js';
import { fieldText, NO_VALUE, ValueRows } from './values.js';

/** As assembly/json.ts has them. */
const KEY_BYTES = 20;
/** With more keys than this in one chunk, they are data and no columns. */
const MOST_WATCHED_KEYS = 2 ** 10;
/** A string, a number, or what Python writes for a float that is not finite. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|NaN|Infinity/g;
const NOT_FINITE: Record<string, string> = { NaN: 'null', Infinity: '1e999' };

function jsonIn(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** The line with its long integers in quotes, where they stay exact, and with Python's floats as JSON. */
const normal = (line: string): string =>
  line.replace(TOKEN, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : (NOT_FINITE[token] ?? token)));

export function objectIn(line: string): Record<string, unknown> | undefined {
  const value = jsonIn(line) ?? jsonIn(normal(line));
  return typeof value === 'object' && value !== null && !Array.isArray(value)
    ? (value as Record<string, unknown>)
    : undefined;
}

/** The same, with long integers as strings, which keep their digits. */
export const exactObjectIn = (line: string): Record<string, unknown> | undefined => objectIn(normal(line));

/** In the order of the line. An object would give those that are integers first. */
export function keysOf(line: string, object = objectIn(line) ?? {}): string[] {
  const keys = Object.keys(object);
  const placeOf = (key: string): number => line.replace(/"\s+:/g, '":').indexOf(`${JSON.stringify(key)}:`);
  return keys.some((key) => /^\d+$/.test(key)) ? keys.sort((a, b) => placeOf(a) - placeOf(b)) : keys;
}

const isRounded = (value: unknown): boolean =>
  typeof value === 'number' ? Math.abs(value) > Number.MAX_SAFE_INTEGER : Array.isArray(value) && value.some(isRounded);

/** The keys that the scanner knows. Where new ones are watched for, it leaves the first line with each to a judgement. */
class KnownKeys {
  private readonly names = new Set<string>();
  private readonly most: number;
  private end: number;

  constructor({ header = [], watchesKeys = false, ids, weight }: Layout, { stored, of: spanOf }: Spans) {
    this.most = header.length + (watchesKeys ? MOST_WATCHED_KEYS : 0);
    this.end = take(KEY_BYTES * (this.most + 1));
    configure({
      keys: this.end,
      spansEnd: spanOf(~0),
      allowsOtherKeys: !watchesKeys,
      numberSpans: weight === undefined || columnsOf(ids).includes(weight) ? 0 : spanOf(weight),
    });
    this.append('', 0);
    for (const [column, name] of header.entries()) this.add(name, stored.includes(column) ? spanOf(column) : 0);
  }

  /** Returns whether the key is new, and there was room for it. */
  add(name: string, span = 0): boolean {
    if (this.names.has(name)) return false;
    if (this.names.size === this.most) {
      configure({ allowsOtherKeys: true });
      return false;
    }
    this.names.add(name);
    this.append(JSON.stringify(name), span);
    return true;
  }

  private append(spelled: string, span: number): void {
    const entry = putText(spelled);
    heap.words.set([entry, span, 0], this.end >> 2);
    this.end += KEY_BYTES;
    configure({ keysEnd: this.end });
  }
}

/** The parts of each value that a line has in a field. A part is absent if it can be none. */
function valuesIn(field: Field, valueAt: (column: number) => unknown): (string | Uint8Array | undefined)[][] {
  return field.pool.flatMap((columns) => {
    const parts = columns.map(valueAt);
    const values = field.type === 'key' && parts.length === 1 ? parts.flat().map((item) => [item]) : [parts];
    return values.map((value) => value.map((part) => fieldText(part, field)));
  });
}

/** Text with a byte that is not UTF-8 for each that was replaced in decoding, and for each half of a surrogate pair. */
const withStrayBytes = (text: string): Buffer =>
  Buffer.from(Buffer.from(text).toString('latin1').replaceAll('\xef\xbf\xbd', '\xff'), 'latin1');

/** Gives the function that judges a line which the scanner has left. The values of its fields go to `loose`. */
function lineJudge(collector: Collector, layout: Layout, spans: Spans, loose: LooseValue[][]): (line: Buffer) => void {
  const { ids, weight, fields, header: keys = [], constants = [] } = layout;
  const { scanned } = collector;
  const known = new KnownKeys(layout, spans);
  const rows = new ValueRows(collector, layout);
  const exactColumns = [...columnsOf(ids), ...fieldColumns(fields)];

  return (bytes) => {
    const line = String(bytes).trim();
    const isDamaged = line.includes('\ufffd') && !isUtf8(bytes);
    let object = objectIn(line);
    if (!object) {
      if (line !== '') collector.fault('the line is not a JSON object', 'fields');
      collector.endRow();
      return collector.endLines(1);
    }
    const valueAt = (column: number): unknown => (column < 0 ? constants[~column] : object?.[keys[column]]);
    if (exactColumns.map(valueAt).some(isRounded)) object = objectIn(normal(line)) ?? object;
    const stray =
      isDamaged &&
      columnsOf(ids)
        .map(valueAt)
        .find((value) => String(value).includes('\ufffd'));
    if (stray) return collector.stop(notUtf8(`the id ${quotation(String(stray))}`));
    if (Object.keys(object).filter((key) => known.add(key)).length > 0)
      scanned.newKeys = [...(scanned.newKeys ?? []), { line: scanned.lines, text: line }];
    const values = fields.map((field) => valuesIn(field, valueAt));
    if (values.flat(2).includes(undefined)) collector.fault(NO_VALUE, 'id');
    if (!rows.add(columnsOf(ids).map(valueAt), weight === undefined ? undefined : valueAt(weight))) return;
    if (collector.codes[0] === undefined) return;
    for (const [place, own] of values.entries())
      for (const parts of own as string[][])
        loose[place].push({
          line: scanned.lines - 1,
          parts: isDamaged || parts.some((part) => /\p{Cs}/u.test(part)) ? parts.map(withStrayBytes) : parts,
        });
  };
}

export const parseJsonLines: Parser = (collector, layout, input) => {
  const { scanned, batches } = collector;
  const spans = new Spans(collector, layout);
  const loose = layout.fields.map((): LooseValue[] => []);
  const judge = lineJudge(collector, layout, spans, loose);
  const { batchBytes, nameBytes } = spans.batchSizes(input);
  configure({ unescapedOffset: take(input.to - input.from) - input.from });
  kernels.allowCommas(true, true);
  // A judged line takes room of its own. With twice the room, it seldom ends a batch.
  batches.reserve(2 * nameBytes);
  for (let at = input.from, batchEnd = at; at < input.to && !collector.stopped; ) {
    if (at >= batchEnd) {
      batches.end();
      batchEnd = Math.min(at + batchBytes, input.to);
    }
    batches.reserve(nameBytes);
    collector.allowSpellings();
    at = kernels.scanJson(at, batchEnd, scanned.lines);
    scanned.lines += kernels.scannedLines.value;
    if (at >= batchEnd) continue;
    const end = lineEnd(heap.bytes, at);
    judge(bytesAt(at, end));
    at = afterBreak(heap.bytes, end);
  }
  return spans.fieldScanner(loose);
};
