// This thread's instance of the kernels in assembly/, which describes each of them. Numbers are mostly addresses
// in the instance's own memory, which heap.ts hands out.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Spelling } from '../assembly/constants.js';

type Flag = 0 | 1;
interface Global<T = number> {
  value: T;
}

interface Kernels {
  memory: WebAssembly.Memory;
  heapStart(): number;

  readSpelling(start: number, end: number): Spelling;
  negative: Global<Flag>;
  magnitude: Global<bigint>;

  setCodes(limit: number, onlyDeclared: boolean): void;
  allowSpellings(text: boolean, respelled: boolean): void;
  setMarks(cells: number, count: number, integers: number, integerCount: number): void;
  startNames(list: number): void;
  namesEnd(): number;
  code(start: number, end: number): number;
  resolveNames(codes: number, count: number): void;

  joinedCode(recipe: number, row: number): number;
  joinColumns(recipe: number, count: number, codes: number): void;

  setLimits(least: number, most: number, areKept: boolean): void;
  allowCommas(asPoint: boolean, grouped: boolean): void;

  startBatches(sources: number, targets: number, weights: number, edges: number, loneNodes: number, kept: number): void;
  addRow(source: number, target: number, weight: number): void;
  addColumns(sources: number, targets: number, weights: number, from: number, to: number): number;
  endBatch(hasNames: boolean): void;
  edgesEnd: Global;
  loneNodesEnd: Global;
  keptEnd: Global;
  lowestCode: Global;
  highestCode: Global;
  belowWeight: Global;
  aboveWeight: Global;

  setSyntax(plainStarts: number, delimiter: number, hasQuotes: boolean): void;
  setColumns(wanted: number, spans: number, ids: number, idCount: number, weight: number, idsLead: boolean): void;
  setWidths(fewest: number, most: number): void;
  setHeaderNames(cells: number, count: number): void;
  scan(from: number, end: number): number;
  scannedRows: Global;

  unsnap(input: number, inputLength: number, output: number, length: number): Flag;
  snap(input: number, length: number, output: number): number;

  areAllPresent(start: number, end: number, count: number): Flag;
  unpackHybrid(start: number, end: number, width: number, limit: number, output: number, count: number): number;
  indexLevels(levels: number, count: number, depth: number): number;
  followIndices(indices: number, count: number, numbers: number): void;
  unpackDeltas(start: number, end: number, size: number, output: number, count: number): number;
  joinStreams(start: number, size: number, output: number, count: number): void;
  findSpans(start: number, end: number, lengths: number, spans: number, count: number): number;
  fixedSpans(start: number, size: number, spans: number, count: number): void;
  prefixedLength(prefixes: number, spans: number, count: number): number;
  joinPrefixes(prefixes: number, spans: number, count: number, output: number): void;
  spellUuids(spans: number, count: number, output: number): void;

  columnCodes: ColumnKernel;
  columnSpans: ColumnKernel<number>;
  columnWeights: ColumnKernel;
  halfValue(bits: number): number;

  respellEntries(cells: number, count: number, asText: boolean, anySpelling: boolean, output: number): number;
  spellCodes(cells: number, count: number, first: number, asText: boolean, output: number): void;
  listEntries(start: number, end: number, cells: number): number;
  classifyEntries(
    cells: number,
    count: number,
    splitters: number,
    splitterCount: number,
    room: number,
    homes: number,
  ): void;
  groupEntries(
    cells: number,
    count: number,
    homes: number,
    buckets: number,
    sizes: number,
    counts: number,
    output: number,
  ): number;
  sortCells(cells: number, count: number, room: number): void;
  copyEntries(cells: number, count: number, output: number): number;
  indexEntries(cells: number, count: number, first: number, ranks: number): void;

  nextUnusual(cells: number, from: number, count: number): number;
  formatRows(
    layout: number,
    rows: number,
    cells: number,
    areSmall: boolean,
    values: number,
    quoting: boolean,
    output: number,
  ): number;
  plainValues(cells: number, count: number, step: number, areSmall: boolean, asText: boolean, output: number): number;
}

type ColumnKernel<R = void> = (
  kind: number,
  scale: number,
  values: number,
  indices: number,
  from: number,
  to: number,
  output: number,
) => R;

/** `name` is one of the imports in package.json. */
export const compile = (name: string): WebAssembly.Module =>
  new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(name)));

const module = compile('#kernels');

/** An instance's memory never shrinks, so the only way to give it back is a new instance. */
export const instantiate = (): Kernels => new WebAssembly.Instance(module).exports as unknown as Kernels;

export const kernels: Kernels = { ...instantiate() };
