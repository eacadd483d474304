// The order of `--prefer`: a score for each record, which is higher for a higher value.
import { parseNumber } from '../../workers/read/weight.js';
import type { Job } from '../engine/index.js';
import type { Attribute } from '../graph/index.js';

/** For each value from 1, its number if all are numbers, and else its place as text. */
function scoresOfValues({ count, textOf }: Attribute): Float64Array {
  const scores = new Float64Array(count + 1);
  const rounded: number[] = [];
  for (let value = 1; value <= count; value++) {
    scores[value] = parseNumber(textOf(value));
    if (Number.isNaN(scores[value])) return scores.map((_, place) => place);
    if (Math.abs(scores[value]) > Number.MAX_SAFE_INTEGER) rounded.push(value);
  }
  if (rounded.length === 0) return scores;
  // Doubles do not tell long integers apart, such as times in nanoseconds, and they have nothing below -Infinity.
  const exact = new Map(
    rounded.map((value) => [value, /^-?\d+$/.test(textOf(value)) ? BigInt(textOf(value)) : scores[value]]),
  );
  const numbers = Array.from(scores, (score, value) => exact.get(value) ?? score);
  const compare = (a: number, b: number): number => Number(numbers[a] > numbers[b]) - Number(numbers[a] < numbers[b]);
  const sorted = Array.from({ length: count }, (_, i) => i + 1).sort(compare);
  for (const [i, value] of sorted.entries())
    scores[value] = i > 0 && compare(sorted[i - 1], value) === 0 ? scores[sorted[i - 1]] : i;
  return scores;
}

/** A missing value is the lowest, and a record with several rows has its highest. */
export function scoresOf(job: Job, attribute: Attribute): Float64Array {
  const { values, others } = attribute;
  const [ofValues, scores] = [scoresOfValues(attribute), job.memory.doubles(values.length)];
  ofValues[0] = Number.NEGATIVE_INFINITY;
  for (let node = 0; node < values.length; node++) scores[node] = ofValues[values[node]];
  for (let i = 0; i < others.length; i += 2) scores[others[i]] = Math.max(scores[others[i]], ofValues[others[i + 1]]);
  return scores;
}
