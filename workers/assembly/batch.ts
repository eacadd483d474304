// The batch that every format fills: two columns of the codes of ids, and one of weights. A row with only one id has
// it twice, and NaN as its weight.
import { UNJUDGED } from './constants';
import { resolveNames } from './names';
import { forgetWeights, leastWeight, mostWeight, noteWeights } from './weight';

export let firstIds: usize = 0;
export let secondIds: usize = 0;
export let weights: usize = 0;
export let rows: u32 = 0;

/** Where the batches of a task go: the rows that count as pairs of codes, and the codes of all others. */
export let pairsEnd: usize = 0;
export let singlesEnd: usize = 0;
/** The weights of those pairs go here, unless it is 0. */
export let keptEnd: usize = 0;
/** Whether every row has just one id, and whether the rows have weights at all. */
export let hasOneId = false;
export let hasWeights = false;
export let lowestCode = 0;
export let highestCode = -1;
export let belowWeight: u32 = 0;
export let aboveWeight: u32 = 0;

/** Takes the addresses of the three columns, and those of the three outputs. */
export function startBatches(
  first: usize,
  second: usize,
  weight: usize,
  pairs: usize,
  singles: usize,
  kept: usize,
): void {
  firstIds = first;
  secondIds = second;
  weights = weight;
  pairsEnd = pairs;
  singlesEnd = singles;
  keptEnd = kept;
  rows = belowWeight = aboveWeight = lowestCode = 0;
  highestCode = -1;
  forgetWeights();
}

export function setRows(count: u32): void {
  rows = count;
}

export function addRow(source: i32, target: i32, weight: f64): void {
  const row = rows++;
  store<i32>(firstIds + 4 * row, source);
  store<i32>(secondIds + 4 * row, target);
  store<f64>(weights + 8 * row, weight);
}

/**
 * Adds the rows of three columns, from row `from` on, and returns the first that needs a judgement.
 * With no `target` the rows have one id, and with no `weight` all of them count.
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
  memory.copy(firstIds + 4 * rows, source + 4 * from, 4 * count);
  memory.copy(secondIds + 4 * rows, other + 4 * from, 4 * count);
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

/** Empties the batch, whose names have been interned: each row goes to the pairs or the singles by its weight. */
export function endBatch(hasNames: bool): void {
  const count = rows;
  if (count === 0) return;
  const source = firstIds;
  const target = secondIds;
  const weight = weights;
  rows = 0;
  if (hasNames) resolveNames(source, count);
  noteRange(source, count);
  if (hasOneId) {
    memory.copy(singlesEnd, source, 4 * count);
    singlesEnd += 4 * count;
    return;
  }
  if (hasNames) resolveNames(target, count);
  noteRange(target, count);
  if (hasWeights) noteWeights(weight, count);
  if (keptEnd !== 0) keepWeights(count);
  const least = leastWeight;
  const most = mostWeight;
  let pairs = pairsEnd;
  let singles = singlesEnd;
  let light: u32 = 0;
  let heavy: u32 = 0;
  let row: u32 = 0;
  // Mostly all rows count, and go four at a time.
  for (const low = f64x2.splat(least), high = f64x2.splat(most); row + 4 <= count; row += 4, pairs += 32) {
    const at = weight + 8 * row;
    if (!i64x2.all_true(v128.and(areWithin(v128.load(at), low, high), areWithin(v128.load(at, 16), low, high)))) break;
    const firsts = v128.load(source + 4 * row);
    const seconds = v128.load(target + 4 * row);
    v128.store(pairs, i32x4.shuffle(firsts, seconds, 0, 4, 1, 5));
    v128.store(pairs, i32x4.shuffle(firsts, seconds, 2, 6, 3, 7), 16);
  }
  for (; row < count; row++) {
    const pair = <u64>load<u32>(source + 4 * row) | ((<u64>load<u32>(target + 4 * row)) << 32);
    const value = load<f64>(weight + 8 * row);
    const step = (<usize>((value >= least) & (value <= most))) << 3;
    store<u64>(pairs, pair);
    store<u64>(singles, pair);
    pairs += step;
    singles += 8 - step;
    light += <u32>(value < least);
    heavy += <u32>(value > most);
  }
  pairsEnd = pairs;
  singlesEnd = singles;
  belowWeight += light;
  aboveWeight += heavy;
}
