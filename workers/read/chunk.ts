// Loads one chunk of a text file onto the heap and runs its parser.
import { CR, LF, LONGEST_ROW, NAME_BYTES } from '../assembly/constants.js';
import { ChangedFile, type DiskFile, type ListedFile, type Read, withFile } from '../engine/file.js';
import { bytesAt, copyBytes, heap, kernels, type Range, sumOf, take, withHeap } from '../engine/index.js';
import { parseAdjacency } from './adjacency.js';
import { Collector } from './collector.js';
import { parseDelimited } from './delimited.js';
import { afterBreak, isBreak } from './fields.js';
import { parseJsonLines } from './jsonl.js';
import { type Layout, LONG_ROW, type Scanned, type ScanSettings } from './layout.js';
import type { Parser } from './lines.js';
import { parseMetis } from './metis.js';

const parsers: Record<Layout['parser'], Parser> = {
  delimited: parseDelimited,
  adjacency: parseAdjacency,
  metis: parseMetis,
  jsonl: parseJsonLines,
};

/** The lines that start in a byte range of a file, whose rows run from byte `body` to byte `size`. */
interface FileRange extends Range {
  file: DiskFile;
  body: number;
  size: number;
}

/** A range of a file, or whole lines from a stream. */
export type Chunk = FileRange | Uint8Array;

const probe = Buffer.alloc(4096);

/** The first line start at or after `position`, looking no further than `limit`. */
function lineStartFrom(read: Read, { body, size }: FileRange, position: number, limit: number): number {
  if (position === body) return body;
  // Probes overlap by a byte, so that a CR is always seen with what follows it.
  for (let at = position - 1; at < Math.min(limit, size - 1); at += probe.length - 1) {
    const length = Math.min(probe.length, size - at);
    read(probe.subarray(0, length), at);
    const found = probe.subarray(0, length - 1).findIndex(isBreak);
    if (found >= 0) return Math.min(limit, at + afterBreak(probe, found));
  }
  return Math.min(limit, size);
}

/** Puts the prefix and then the chunk's lines on the heap. They end in a line break. */
function load(chunk: Chunk, prefix: Uint8Array): Range {
  const place = (length: number, fill: (bytes: Uint8Array) => void): Range => {
    const from = take(prefix.length + length);
    let to = from + prefix.length + length;
    heap.bytes.set(prefix, from);
    fill(bytesAt(to - length, to));
    if (to > from && !isBreak(heap.bytes[to - 1])) heap.bytes[to++] = LF;
    heap.bytes[to] = 0;
    return { from, to };
  };
  if (chunk instanceof Uint8Array) return place(chunk.length, (bytes) => copyBytes(chunk, bytes, 0));
  return withFile(chunk.file, (read) => {
    const start = lineStartFrom(read, chunk, chunk.from, chunk.to);
    const end = start === chunk.to ? start : lineStartFrom(read, chunk, chunk.to, chunk.to + LONGEST_ROW + 2);
    return place(end - start, (bytes) => read(bytes, start));
  });
}

/** Where the last line starts, if it is too long. Chunks are smaller than the limit, so no other can be. */
function longLineStart({ from, to }: Range): number | undefined {
  if (to - from <= LONGEST_ROW) return undefined;
  const text = bytesAt(from, to - (heap.bytes[to - 2] === CR ? 2 : 1));
  const start = Math.max(text.lastIndexOf(LF), text.lastIndexOf(CR)) + 1;
  return text.length - start > LONGEST_ROW ? from + start : undefined;
}

interface ChunkTask extends ScanSettings {
  chunk: Chunk;
  /** The unfinished row of the chunk before. */
  prefix?: Uint8Array;
  layout: Layout;
}

function scanInput(task: ScanSettings & { layout: Layout }, input: Range): Scanned {
  // An id and its separator take two bytes or more.
  const mostIds = Math.ceil((input.to - input.from) / 2);
  const idCount = task.layout.ids.length;
  const collector = new Collector(task, idCount === 1 ? kernels.countLines(input.from, input.to) : mostIds, idCount);
  collector.batches.reserve(NAME_BYTES * mostIds);
  const longLine = longLineStart(input);
  const scanField = parsers[task.layout.parser](collector, task.layout, { from: input.from, to: longLine ?? input.to });
  const longField = (collector.scanned.unfinished?.length ?? 0) > LONGEST_ROW;
  if (!collector.stopped && (longLine !== undefined || longField)) collector.stop(LONG_ROW);
  return collector.finish(scanField);
}

export const scanChunk = (task: ChunkTask): Scanned =>
  withHeap(() => {
    let input: Range;
    try {
      input = load(task.chunk, task.prefix ?? new Uint8Array());
    } catch (error) {
      const collector = new Collector(task, 0, 1);
      collector.stop(error instanceof ChangedFile ? error.message : `reading failed (${error})`);
      return collector.finish();
    }
    return scanInput(task, input);
  });

interface TextFilesTask extends ScanSettings {
  files: ListedFile[];
  /** What stands above the rows in each. */
  head: Uint8Array;
  layout: Layout;
}

/** Reads the rows of many small files as one chunk. Gives nothing unless each starts with the head, and each line is a pair. */
export function scanFiles(task: TextFilesTask): Scanned | undefined {
  const { files, head } = task;
  return withHeap(() => {
    const from = take(sumOf(files.map(({ size }) => size + 1)));
    let to = from;
    for (const file of files) {
      const bytes = bytesAt(to, to + file.size);
      try {
        withFile(file, (read) => read(bytes, 0));
      } catch {
        return undefined;
      }
      if (bytes.length < head.length || bytes.compare(head, 0, head.length, 0, head.length) !== 0) return undefined;
      heap.bytes.copyWithin(to, to + head.length, to + file.size);
      to += file.size - head.length;
      if (file.size > head.length && heap.bytes[to - 1] !== LF) heap.bytes[to++] = LF;
    }
    heap.bytes[to] = 0;
    const scanned = scanInput(task, { from, to });
    const rows = scanned.pairs.length / 2 + scanned.belowWeight + scanned.aboveWeight;
    return scanned.overflow !== undefined || (rows === scanned.lines && !scanned.unfinished) ? scanned : undefined;
  });
}
