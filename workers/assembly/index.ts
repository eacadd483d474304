// The kernels that work on bytes, in AssemblyScript. Each thread has an instance with a memory of its own.
// engine/kernels.ts has their types.
export {
  aboveWeight,
  addColumns,
  addRow,
  belowWeight,
  edgesEnd,
  endBatch,
  highestCode,
  keptEnd,
  loneNodesEnd,
  lowestCode,
  startBatches,
} from './batch';
export { classifyEntries, copyEntries, groupEntries, indexEntries, listEntries } from './buckets';
export { columnCodes, columnSpans, columnWeights, halfValue } from './columns';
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
export { joinColumns, joinedCode } from './join';
export { setMarks } from './marks';
export { allowSpellings, code, namesEnd, resolveNames, setCodes, startNames } from './names';
export { respellEntries, spellCodes } from './respell';
export { scan, scannedRows, setColumns, setHeaderNames, setSyntax, setWidths } from './scan';
export { snap, unsnap } from './snappy';
export { sortCells } from './sort';
export { magnitude, negative, readSpelling } from './spelling';
export { allowCommas, setLimits } from './weight';

export function heapStart(): usize {
  return __heap_base;
}
