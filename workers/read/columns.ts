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
const TOO_WIDE = 2n ** 64n;
const UTF8_PER_UNIT = 3;

function roomFor(value: unknown): number {
  if (typeof value === 'string') return UTF8_PER_UNIT * value.length + 1;
  if (typeof value === 'bigint' && (value >= TOO_WIDE || value <= -TOO_WIDE)) return String(value).length + 1;
  return value instanceof Uint8Array ? value.length + 1 : LONGEST_NUMBER;
}

function addValue(collector: Collector, value: unknown): void {
  const { bytes } = collector.regions;
  const isInteger = typeof value === 'bigint' || Number.isSafeInteger(value);
  if (isInteger && (value as number) >= 0 && (value as number) < collector.rules.keyLimit) {
    collector.addKey(Number(value));
  } else if (roomFor(value) > LONGEST_ROW) {
    collector.fault('an id is too long');
  } else if (isInteger || (typeof value === 'string' && value.isWellFormed())) {
    collector.addId(INPUT, INPUT + bytes.write(String(value), INPUT, roomFor(value)), true);
  } else if (value instanceof Uint8Array && isUtf8(value)) {
    bytes.set(value, INPUT);
    collector.addId(INPUT, INPUT + value.length, true);
  } else if (value === null || value === undefined || Number.isNaN(value)) {
    collector.fault('an id is missing');
  } else if (typeof value === 'number') {
    collector.fault(`the id ${value} is not an integer that a floating-point number holds exactly`);
  } else {
    collector.fault('an id is neither an integer nor Unicode text');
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
      room += Math.min(roomFor(sources[end]), LONGEST_ROW) + Math.min(roomFor(targets?.[end]), LONGEST_ROW);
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
