// Ids that arrive as columns of values, from Parquet or from a program's arrays.
import { isUtf8 } from 'node:buffer';
import type { Dictionary } from '../ids/dictionary.js';
import { Collector } from './collector.js';
import { LONGEST_ROW, type Parsed, type Rules } from './layout.js';
import { quotation } from './quotation.js';
import { INPUT } from './scanner.js';
import { parseWeight } from './weight.js';

export interface Columns {
  sources: ArrayLike<unknown>;
  /** Absent in a list of nodes. */
  targets?: ArrayLike<unknown>;
  weights?: ArrayLike<unknown>;
}

const BATCH_BYTES = 4 * 2 ** 20;
const LONGEST_NUMBER = 24;
const LEAST_INTEGER = -(2n ** 63n);
const MOST_INTEGER = 2n ** 64n - 1n;

/** The bytes that a value takes as a line of input. */
function roomFor(value: unknown): number {
  // Not `value.length`: Node 20's optimiser can move that load ahead of the check for a string, and crash.
  if (typeof value === 'string') return Buffer.byteLength(value) + 1;
  return value instanceof Uint8Array ? value.length + 1 : LONGEST_NUMBER;
}

function addText(collector: Collector, text: string | Uint8Array): void {
  const { bytes } = collector.regions;
  const length = roomFor(text) - 1;
  if (length > LONGEST_ROW) {
    collector.fault('an id is longer than 16 MiB');
  } else if (typeof text === 'string' ? text.isWellFormed() : isUtf8(text)) {
    if (typeof text === 'string') bytes.write(text, INPUT, length);
    else bytes.set(text, INPUT);
    collector.addId(INPUT, INPUT + length, true);
  } else {
    collector.fault('an id is not Unicode text');
  }
}

function addInteger(collector: Collector, value: number | bigint): void {
  const near = Number(value);
  if (near >= 0 && near < collector.rules.keyLimit) collector.addKey(near);
  else addText(collector, String(value));
}

function addValue(collector: Collector, value: unknown): void {
  if (typeof value === 'string' || value instanceof Uint8Array) {
    addText(collector, value);
  } else if (value === null || value === undefined || Number.isNaN(value)) {
    collector.fault('an id is missing');
  } else if (typeof value === 'number') {
    if (Number.isSafeInteger(value)) addInteger(collector, value);
    else collector.fault(`the id ${value} is not an integer that a floating-point number holds exactly`);
  } else if (typeof value === 'bigint' && value >= LEAST_INTEGER && value <= MOST_INTEGER) {
    addInteger(collector, value);
  } else {
    collector.fault('an id is neither a 64-bit integer nor text');
  }
}

function weightOf(collector: Collector, value: unknown): number {
  if (typeof value === 'number' && !Number.isNaN(value)) return value;
  const text = value instanceof Uint8Array ? Buffer.from(value).toString() : String(value);
  const weight = parseWeight(text);
  if (Number.isNaN(weight)) collector.fault(`the weight ${quotation(text)} is not a number`);
  return weight;
}

export function parseColumns({ sources, targets, weights }: Columns, rules: Rules, dictionary: Dictionary): Parsed {
  const collector = new Collector(rules, dictionary, 0);
  const { parsed, keys } = collector;
  while (parsed.lines < sources.length && !collector.stopped) {
    let end = parsed.lines;
    let room = 0;
    for (; end < sources.length && room < BATCH_BYTES; end++) {
      room += Math.min(roomFor(sources[end]) + roomFor(targets?.[end]), 2 * LONGEST_ROW + 2);
    }
    collector.reset(room);
    for (; parsed.lines < end && !collector.stopped; parsed.lines++) {
      addValue(collector, sources[parsed.lines]);
      if (targets) addValue(collector, targets[parsed.lines]);
      const weight = weights && weightOf(collector, weights[parsed.lines]);
      if (!collector.endRow()) continue;
      if (targets) collector.addEdge(keys[0], keys[1], weight);
      else collector.addLoner(keys[0]);
    }
    collector.flush();
  }
  return parsed;
}
