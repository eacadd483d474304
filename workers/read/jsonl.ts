// JSON Lines: one object on each line, whose top-level keys are the columns.
import { isUtf8 } from 'node:buffer';
import { bytesAt, heap } from '../engine/index.js';
import { afterBreak, lineEnd } from './fields.js';
import { columnsOf } from './layout.js';
import type { Parser } from './lines.js';
import { quotation } from './quotation.js';
import { ValueRows } from './values.js';

const BATCH_ROWS = 2 ** 12;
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

/** In the order of the line. An object would give those that are integers first. */
export function keysOf(line: string, object = objectIn(line) ?? {}): string[] {
  const keys = Object.keys(object);
  const placeOf = (key: string): number => line.replace(/"\s+:/g, '":').indexOf(`${JSON.stringify(key)}:`);
  return keys.some((key) => /^\d+$/.test(key)) ? keys.sort((a, b) => placeOf(a) - placeOf(b)) : keys;
}

const isRounded = (value: unknown): boolean =>
  typeof value === 'number' ? Math.abs(value) > Number.MAX_SAFE_INTEGER : Array.isArray(value) && value.some(isRounded);

export const parseJsonLines: Parser = (collector, layout, { from, to }) => {
  const { ids, weight, header: keys = [], constants = [] } = layout;
  const { parsed, batches } = collector;
  const rows = new ValueRows(collector, ids, weight !== undefined);
  const idColumns = columnsOf(ids);
  const columns = weight === undefined ? idColumns : [...idColumns, weight];
  const valuesIn = (object: Record<string, unknown> = {}): unknown[] =>
    columns.map((column) => (column < 0 ? constants[~column] : object[keys[column]]));
  const known = new Set(keys);
  const watchKeys = (line: string, object: Record<string, unknown>): void => {
    const before = known.size;
    if (before > keys.length + MOST_WATCHED_KEYS) return;
    for (const key in object) known.add(key);
    if (known.size > before) parsed.newKeys = [...(parsed.newKeys ?? []), { line: parsed.lines, text: line }];
  };

  for (let at = from; at < to && !collector.stopped; ) {
    const [start, end] = [at, lineEnd(heap.bytes, at)];
    at = afterBreak(heap.bytes, end);
    const line = heap.bytes.toString('utf8', start, end).trim();
    const object = objectIn(line);
    let values = valuesIn(object);
    if (values.some((value, i) => i < idColumns.length && isRounded(value))) values = valuesIn(objectIn(normal(line)));
    const stray =
      line.includes('\ufffd') &&
      !isUtf8(bytesAt(start, end)) &&
      values.find((value) => String(value).includes('\ufffd'));
    if (parsed.lines % BATCH_ROWS === 0) batches.end();
    if (stray) {
      collector.stop('encoding', quotation(String(stray)));
    } else if (object) {
      if (layout.watchesKeys) watchKeys(line, object);
      rows.add(values, values[idColumns.length]);
    } else {
      if (line !== '') collector.fault('the line is not a JSON object', 'fields');
      collector.endRow();
      parsed.lines++;
    }
  }
};
