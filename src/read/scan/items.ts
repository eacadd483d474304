// Cuts the edges and nodes that a program gives into batches of ids.
import { ID_ARRAYS, type IdArray, type TypedRows } from '../../../workers/read/arrays.js';
import { type CcfError, copyBytes, sharedBytes, usageError } from '../../engine/index.js';
import type { Id } from '../../graph/index.js';

export type Items<T> = Iterable<T> | AsyncIterable<T>;

/** Pairs of ids, two columns of ids, or one typed array of source, target, source, target… */
export type Edges = Items<readonly Id[]> | { sources: ArrayLike<Id>; targets: ArrayLike<Id> } | IdArray;

/** Without `targets`, it names nodes. */
interface GivenValues {
  sources: unknown[];
  targets?: unknown[];
}

/** A copy of some rows of typed arrays, in shared memory that is used again after its `release`. */
interface CopiedColumns extends TypedRows {
  release(): void;
}

export type IdBatch = GivenValues | CopiedColumns;

export const rowsIn = (batch: IdBatch): number => ('rows' in batch ? batch.rows : batch.sources.length);

export interface IdBatches {
  /** The number of rows, if that is known. */
  count?: number;
  batches: AsyncGenerator<IdBatch>;
}

/** A batch takes the calling thread for up to a tenth of a second. */
export const BATCH_ROWS = 2 ** 16;

/** Typed arrays are only copied there. */
const TYPED_ROWS = 2 ** 18;

const misuse = (message: string): CcfError => usageError(`graphFromEdges ${message}.`);

const isItems = (value: unknown): value is Items<unknown> =>
  typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value);

const isArrayLike = (value: unknown): boolean => Number.isInteger(Object(value).length);

async function* cut(items: Items<unknown>, arePairs: boolean): AsyncGenerator<IdBatch> {
  const empty = (): GivenValues => ({ sources: [], targets: arePairs ? [] : undefined });
  let batch = empty();
  let rows = 0;
  /** Returns whether the batch is full. */
  const add = (item: unknown): boolean => {
    rows++;
    const pair = item as unknown[] | null;
    if (arePairs && (typeof pair !== 'object' || pair?.length !== 2))
      throw misuse(`takes pairs of two ids, but edge ${rows} is not one`);
    batch.targets?.push(pair?.[1]);
    return batch.sources.push(arePairs ? pair?.[0] : item) === BATCH_ROWS;
  };
  const take = (): GivenValues => {
    const full = batch;
    batch = empty();
    return full;
  };
  // Awaiting each item of a plain iterable would take longer than reading it.
  if (Symbol.iterator in items) {
    for (const item of items) if (add(item)) yield take();
  } else {
    for await (const item of items) if (add(item)) yield take();
  }
  yield batch;
}

/** A collection is listed at once, so that its owner may add and remove while the graph is made. */
function batchesOf(items: Items<unknown>, arePairs: boolean): IdBatches {
  const held = Symbol.iterator in items && ('length' in items || 'size' in items) ? [...items] : undefined;
  return { count: held?.length, batches: cut(held ?? items, arePairs) };
}

async function* cutColumns(count: number, idAt: (edge: number, end: number) => unknown): AsyncGenerator<IdBatch> {
  for (let from = 0; from < count; from += BATCH_ROWS) {
    const [sources, targets] = [0, 1].map((end) => {
      const ids = new Array<unknown>(Math.min(BATCH_ROWS, count - from));
      for (let i = 0; i < ids.length; i++) ids[i] = idAt(from + i, end);
      return ids;
    });
    yield { sources, targets };
  }
}

const typeOf = (array: unknown): string => (ArrayBuffer.isView(array) ? Object(array)[Symbol.toStringTag] : '');

async function* copyColumns(count: number, arrays: IdArray[]): AsyncGenerator<IdBatch> {
  const free: IdArray[][] = [];
  const step = 2 / arrays.length;
  const length = step * Math.min(TYPED_ROWS, count);
  const newRoom = (array: IdArray): IdArray => {
    const { buffer } = sharedBytes(array.BYTES_PER_ELEMENT * length);
    return new ID_ARRAYS[array[Symbol.toStringTag]].View(buffer as ArrayBuffer, 0, length);
  };
  for (let from = 0; from < count; from += TYPED_ROWS) {
    const rows = Math.min(TYPED_ROWS, count - from);
    const columns = free.pop() ?? arrays.map(newRoom);
    for (const [i, array] of arrays.entries())
      copyBytes(array.subarray(step * from, step * (from + rows)), columns[i], 0);
    yield { rows, columns, release: () => free.push(columns) };
  }
}

/** `mayCopy` says that the weights, if there are any, are all numbers. */
export function edgeBatches(edges: Edges, mayCopy: boolean): IdBatches {
  const batchesIn = (count: number, arrays: unknown[], idAt: (edge: number, end: number) => unknown): IdBatches => {
    const areTyped = mayCopy && arrays.every((array) => typeOf(array) in ID_ARRAYS);
    return { count, batches: areTyped ? copyColumns(count, arrays as IdArray[]) : cutColumns(count, idAt) };
  };
  if (ArrayBuffer.isView(edges)) {
    if (edges.length % 2 !== 0) throw misuse(`needs two ids for each edge, but the array has ${edges.length}`);
    return batchesIn(edges.length / 2, [edges], (edge, end) => edges[2 * edge + end]);
  }
  if (typeof edges === 'object' && edges !== null && 'sources' in edges) {
    const { sources, targets } = edges;
    if (!isArrayLike(sources) || !isArrayLike(targets))
      throw misuse('takes its sources and targets as two arrays of ids');
    const count = sources.length;
    if (count !== targets.length) throw misuse(`has ${count} sources but ${targets.length} targets`);
    return batchesIn(count, [sources, targets], (edge, end) => (end === 0 ? sources : targets)[edge]);
  }
  if (!isItems(edges)) throw misuse('takes pairs, { sources, targets } or a typed array');
  return batchesOf(edges, true);
}

export function nodeBatches(nodes: unknown): IdBatches {
  if (!isItems(nodes)) throw misuse('takes its nodes as an iterable of ids');
  return batchesOf(nodes, false);
}
