// The batch that every format fills: a column of source codes, one of target codes, and one of weights.
// A row that only names a node has that node twice, and NaN as its weight.
import { RECORD_LINE, UNJUDGED } from './constants';
import { resolveNames } from './names';
import { leastWeight, mostWeight, noteWeights } from './weight';

export let sources: usize = 0;
export let targets: usize = 0;
export let weights: usize = 0;
export let rows: u32 = 0;

/** Where the batches of a task go: pairs of codes that are edges, and pairs that only name nodes. */
export let edgesEnd: usize = 0;
export let loneNodesEnd: usize = 0;
/** The weights of those edges go here, unless it is 0. */
export let keptEnd: usize = 0;
/** Whether the rows have weights at all. */
export let hasWeights = false;
export let lowestCode = 0;
export let highestCode = -1;
export let belowWeight: u32 = 0;
export let aboveWeight: u32 = 0;

export function setRows(count: u32): void {
  rows = count;
}

export function addRow(source: i32, target: i32, weight: f64): void {
  const row = rows++;
  store<i32>(sources + 4 * row, source);
  store<i32>(targets + 4 * row, target);
  store<f64>(weights + 8 * row, weight);
}

/** Writes the two words of the line that the last row came from, as read/line-records.ts keeps them. */
export function noteLastRecord(line: usize): void {
  store<i32>(line, load<i32>(sources + 4 * (rows - 1)));
  store<i32>(line, RECORD_LINE, 4);
}

/**
 * Adds the rows of three columns, from row `from` on, and returns the first that needs a judgement.
 * With no `target` the rows name nodes, and with no `weight` all of them count.
 */
export function addColumns(source: usize, target: usize, weight: usize, from: u32, to: u32): u32 {
  const other = target === 0 ? source : target;
  const fixed = target === 0 ? f64.NaN : f64.POSITIVE_INFINITY;
  let row = from;
  for (const odd = i32x4.splat(UNJUDGED); row + 4 <= to; row += 4) {
    if (v128.any_true(v128.or(i32x4.eq(v128.load(source + 4 * row), odd), i32x4.eq(v128.load(other + 4 * row), odd))))
      break;
    // Of all numbers, only NaN makes this comparison fail.
    if (
      weight !== 0 &&
      !i64x2.all_true(
        f64x2.le(
          f64x2.min(v128.load(weight + 8 * row), v128.load(weight + 8 * row, 16)),
          f64x2.splat(f64.POSITIVE_INFINITY),
        ),
      )
    )
      break;
  }
  for (; row < to; row++) {
    if ((load<i32>(source + 4 * row) === UNJUDGED) | (load<i32>(other + 4 * row) === UNJUDGED)) break;
    if (weight !== 0 && Number.isNaN(load<f64>(weight + 8 * row))) break;
  }
  const count = row - from;
  memory.copy(sources + 4 * rows, source + 4 * from, 4 * count);
  memory.copy(targets + 4 * rows, other + 4 * from, 4 * count);
  if (weight !== 0) memory.copy(weights + 8 * rows, weight + 8 * from, 8 * count);
  else for (let at = weights + 8 * rows, end = at + 8 * count; at < end; at += 16) v128.store(at, f64x2.splat(fixed));
  rows += count;
  return row;
}

function noteRange(codes: usize, count: u32): void {
  let low = i32x4.splat(lowestCode);
  let high = i32x4.splat(highestCode);
  // The last lanes repeat a code.
  v128.store(codes + 4 * count, i32x4.splat(load<i32>(codes)));
  for (let at = codes; at < codes + 4 * count; at += 16) {
    low = i32x4.min_s(low, v128.load(at));
    high = i32x4.max_s(high, v128.load(at));
  }
  low = i32x4.min_s(low, i32x4.shuffle(low, low, 2, 3, 0, 1));
  high = i32x4.max_s(high, i32x4.shuffle(high, high, 2, 3, 0, 1));
  lowestCode = min(i32x4.extract_lane(low, 0), i32x4.extract_lane(low, 1));
  highestCode = max(i32x4.extract_lane(high, 0), i32x4.extract_lane(high, 1));
}

function keepWeights(count: u32): void {
  let kept = keptEnd;
  for (let at = weights; at < weights + 8 * count; at += 8) {
    const value = load<f64>(at);
    store<f64>(kept, value);
    kept += (<usize>((value >= leastWeight) & (value <= mostWeight))) << 3;
  }
  keptEnd = kept;
}

function areWithin(values: v128, least: v128, most: v128): v128 {
  return v128.and(f64x2.ge(values, least), f64x2.le(values, most));
}

/** Empties the batch, whose names have been interned: each row goes to the edges or the lone nodes by its weight. */
export function endBatch(hasNames: bool): void {
  const count = rows;
  if (count === 0) return;
  const source = sources;
  const target = targets;
  const weight = weights;
  if (hasNames) {
    resolveNames(source, count);
    resolveNames(target, count);
  }
  noteRange(source, count);
  noteRange(target, count);
  if (hasWeights) noteWeights(weight, count);
  if (keptEnd !== 0) keepWeights(count);
  const least = leastWeight;
  const most = mostWeight;
  let edges = edgesEnd;
  let loneNodes = loneNodesEnd;
  let light: u32 = 0;
  let heavy: u32 = 0;
  let row: u32 = 0;
  // Mostly all rows count, and go four at a time.
  for (const low = f64x2.splat(least), high = f64x2.splat(most); row + 4 <= count; row += 4, edges += 32) {
    const at = weight + 8 * row;
    if (!i64x2.all_true(v128.and(areWithin(v128.load(at), low, high), areWithin(v128.load(at, 16), low, high)))) break;
    const firsts = v128.load(source + 4 * row);
    const seconds = v128.load(target + 4 * row);
    v128.store(edges, i32x4.shuffle(firsts, seconds, 0, 4, 1, 5));
    v128.store(edges, i32x4.shuffle(firsts, seconds, 2, 6, 3, 7), 16);
  }
  for (; row < count; row++) {
    const pair = <u64>load<u32>(source + 4 * row) | ((<u64>load<u32>(target + 4 * row)) << 32);
    const value = load<f64>(weight + 8 * row);
    const step = (<usize>((value >= least) & (value <= most))) << 3;
    store<u64>(edges, pair);
    store<u64>(loneNodes, pair);
    edges += step;
    loneNodes += 8 - step;
    light += <u32>(value < least);
    heavy += <u32>(value > most);
  }
  edgesEnd = edges;
  loneNodesEnd = loneNodes;
  belowWeight += light;
  aboveWeight += heavy;
  rows = 0;
}
