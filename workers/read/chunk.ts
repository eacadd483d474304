// Loads one chunk of a text file into the scanner and runs its parser.
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import type { Range } from '../arrays.js';
import type { Dictionary } from '../ids/dictionary.js';
import { parseAdjacency } from './adjacency.js';
import { Collector } from './collector.js';
import { parseDelimited } from './delimited.js';
import { afterBreak, isBreak } from './fields.js';
import { parseJsonLines } from './jsonl.js';
import { CR, type Layout, LF, LONG_ROW, LONGEST_ROW, type Parsed, type Rules } from './layout.js';
import type { Parser } from './lines.js';
import { parseMetis } from './metis.js';
import { INPUT, layOut } from './scanner.js';

const parsers: Record<Layout['parser'], Parser> = {
  delimited: parseDelimited,
  adjacency: parseAdjacency,
  metis: parseMetis,
  jsonl: parseJsonLines,
};

/** The lines that start in a byte range of a file, whose rows run from byte `body` to byte `size`. */
export interface FileRange extends Range {
  path: string;
  body: number;
  size: number;
}

/** A range of a file, or whole lines from a stream. */
export type Chunk = FileRange | Uint8Array;

class ChunkError extends Error {}

const probe = Buffer.alloc(4096);

function readFully(file: number, bytes: Uint8Array, at: number, length: number, position: number): void {
  for (let done = 0; done < length; ) {
    const count = readSync(file, bytes, at + done, length - done, position + done);
    if (count === 0) throw new ChunkError('the file shrank while it was read');
    done += count;
  }
}

/** The first line start at or after `position`, looking no further than `limit`. */
function lineStartFrom(file: number, { body, size }: FileRange, position: number, limit: number): number {
  if (position === body) return body;
  // Probes overlap by a byte, so that a CR is always seen with what follows it.
  for (let at = position - 1; at < Math.min(limit, size - 1); at += probe.length - 1) {
    const length = Math.min(probe.length, size - at);
    readFully(file, probe, 0, length, at);
    const found = probe.subarray(0, length - 1).findIndex(isBreak);
    if (found >= 0) return Math.min(limit, at + afterBreak(probe, found));
  }
  return Math.min(limit, size);
}

/** Reads the lines of a range to the input, after `offset` bytes. Returns their length. */
function loadRange(range: FileRange, offset: number): number {
  const file = openSync(range.path, 'r');
  try {
    const start = lineStartFrom(file, range, range.from, range.to);
    if (start === range.to) return 0;
    const length = lineStartFrom(file, range, range.to, range.to + LONGEST_ROW + 2) - start;
    readFully(file, layOut(offset + length).bytes, INPUT + offset, length, start);
    return length;
  } finally {
    closeSync(file);
  }
}

function load(chunk: Chunk, offset: number): number {
  if (!(chunk instanceof Uint8Array)) return loadRange(chunk, offset);
  layOut(offset + chunk.length).bytes.set(chunk, INPUT + offset);
  return chunk.length;
}

/** Where the last line starts, if it is too long. Chunks are smaller than the limit, so no other can be. */
function longLineStart(bytes: Buffer, end: number): number | undefined {
  if (end - INPUT <= LONGEST_ROW) return undefined;
  const text = bytes.subarray(INPUT, end - (bytes[end - 2] === CR ? 2 : 1));
  const start = Math.max(text.lastIndexOf(LF), text.lastIndexOf(CR)) + 1;
  return text.length - start > LONGEST_ROW ? INPUT + start : undefined;
}

export interface ChunkTask {
  chunk: Chunk;
  /** The unfinished row of the chunk before. */
  prefix?: Uint8Array;
  layout: Layout;
  rules: Rules;
  dictionary: Dictionary;
}

export function parseChunk({ chunk, prefix = new Uint8Array(), layout, rules, dictionary }: ChunkTask): Parsed {
  let end = INPUT + prefix.length;
  try {
    end += load(chunk, prefix.length);
  } catch (error) {
    const collector = new Collector(rules, dictionary, 0);
    collector.stop('fatal', error instanceof ChunkError ? error.message : `reading failed (${error})`);
    return collector.parsed;
  }
  const collector = new Collector(rules, dictionary, end - INPUT);
  const { bytes } = collector.regions;
  bytes.set(prefix, INPUT);
  if (end > INPUT && !isBreak(bytes[end - 1])) bytes[end++] = LF;
  bytes[end] = 0;
  collector.suspectEncoding = !isUtf8(bytes.subarray(INPUT, end));

  const longLine = longLineStart(bytes, end);
  parsers[layout.parser](collector, layout, longLine ?? end);
  const longField = (collector.parsed.unfinished?.length ?? 0) > LONGEST_ROW;
  if (!collector.stopped && (longLine !== undefined || longField)) collector.stop('fatal', LONG_ROW);
  collector.flush();
  return collector.parsed;
}
