// The kernels that work on bytes, in AssemblyScript. Each thread has an instance with a memory of its own.
// engine/kernels.ts has their types.
export {
  addColumns,
  addRow,
  batchRows,
  edgesEnd,
  endBatch,
  highestKey,
  lightRows,
  lonersEnd,
  lowestKey,
  startBatches,
} from './batch';
export { classifyEntries, copyEntries, groupEntries, indexEntries, listEntries } from './buckets';
export { columnKeys, columnWeights, halfValue } from './columns';
export {
  areAllPresent,
  findSpans,
  fixedSpans,
  followIndices,
  indexLevels,
  joinPrefixes,
  joinStreams,
  prefixedLength,
  spellUuids,
  unpackDeltas,
  unpackHybrid,
} from './encodings';
export { formatRows, nextUnusual, plainValues } from './format';
export { setMarks } from './marks';
export { allowSpellings, key, namesEnd, resolveNames, setKeys, startNames } from './names';
export { respellEntries, spellKeys } from './respell';
export { scan, setColumns, setHeaderNames, setSyntax } from './scan';
export { snap, unsnap } from './snappy';
export { sortCells } from './sort';
export { magnitude, negative, readSpelling } from './spelling';
export { allowCommas, setLeastWeight } from './weight';

export function heapStart(): usize {
  return __heap_base;
}
