// Compares the values of an attribute, for `--agree` and `--prefer`: as numbers or dates if all are, and else as text.
import type { NumbersRead } from '../../workers/clusters/values.js';
import { quotation } from '../../workers/read/quotation.js';
import { CcfError, concatenated, firstWhere, type Job, sumOf, totalLength } from '../engine/index.js';
import type { Attribute } from '../graph/index.js';
import { forShell } from '../read/schema/given.js';

const textOfValue = ({ distinct }: Attribute, value: number): string => String(distinct.idOf(value - 1));

/** Replaces numbers with their ranks. Doubles do not tell long integers apart, and have nothing below -Infinity. */
function rankExactly(attribute: Attribute, scores: Float64Array): void {
  const numbers = Array.from(scores, (score, value) => {
    const isSpelled = value > 0 && value <= attribute.distinct.count;
    const text = isSpelled && Math.abs(score) > Number.MAX_SAFE_INTEGER ? textOfValue(attribute, value) : '';
    return /^-?\d+$/.test(text) ? BigInt(text) : score;
  });
  const compare = (a: number, b: number): number => Number(numbers[a] > numbers[b]) - Number(numbers[a] < numbers[b]);
  const sorted = Array.from({ length: scores.length - 1 }, (_, i) => i + 1).sort(compare);
  for (const [i, value] of sorted.entries())
    scores[value] = i > 0 && compare(sorted[i - 1], value) === 0 ? scores[sorted[i - 1]] : i;
}

/** For each value from 1, a number that orders it. Where the order is in doubt, that says why. */
async function scoresOfValues(
  job: Job,
  attribute: Attribute,
): Promise<{ scores: Float64Array; isText: boolean; doubt?: string }> {
  const { ids: texts, count } = attribute.distinct;
  const { numbers = [] } = attribute;
  const floats = totalLength(numbers);
  const scores = job.memory.doubles(1 + count + floats).fill(Number.NEGATIVE_INFINITY, 0, 1);
  concatenated(numbers, scores.subarray(1 + count));
  const read = (isMonthFirst: boolean): Promise<NumbersRead[]> =>
    job.overRanges('values.readNumbers', texts.kind === 'text' ? count : 0, {
      texts,
      isMonthFirst,
      numbers: scores.subarray(1),
    });
  const reads = await read(false);
  const total = (key: keyof NumbersRead): number => sumOf(reads.map((own) => Number(own[key] ?? 0)));
  if (total('isMonthFirst') > 0) await read(true);
  // Integers are in their order already, unless another table has floats.
  if (total('words') === 0 && (texts.kind === 'text' || floats > 0)) {
    for (let value = 1; texts.kind !== 'text' && value <= count; value++)
      scores[value] = Number(textOfValue(attribute, value));
    const isOpen = total('hasShortYear') > 0 || total('isDayFirst') > 0 === total('isMonthFirst') > 0;
    if (scores.subarray(1).some((score) => Math.abs(score) > Number.MAX_SAFE_INTEGER)) rankExactly(attribute, scores);
    const doubt = 'its dates leave the order of day, month and year open. Write them as 2024-05-31';
    return { scores, isText: false, doubt: total('hasYearLast') > 0 && isOpen ? doubt : undefined };
  }
  const word =
    total('words') > 0 && (floats > 0 || 2 * total('words') < total('numbers') + total('dates'))
      ? textOfValue(attribute, scores.findIndex(Number.isNaN))
      : undefined;
  for (let value = 1; value <= count; value++) scores[value] = value;
  const doubt =
    word &&
    `${floats > 0 ? 'some' : 'most'} of its values are numbers or dates, but ${quotation(word)} is not. If that marks a missing one, say --missing-mark ${forShell(word)}`;
  return { scores, isText: true, doubt };
}

/** The attribute with one value in place of all that are equal to it, as 1.5 and 1.50 are. */
export async function byValue(job: Job, attribute: Attribute): Promise<Attribute> {
  const { scores, isText } = await scoresOfValues(job, attribute);
  const sorted = isText ? undefined : scores.toSorted();
  job.memory.release(scores);
  if (!sorted?.some((score, i) => score === sorted[i - 1])) return attribute;
  const firsts = new Int32Array(scores.length);
  const same = new Int32Array(scores.length).map((_, value) => {
    const place = firstWhere(sorted.length, (i) => sorted[i] >= scores[value]);
    firsts[place] ||= value;
    return firsts[place];
  });
  const values = job.memory.ints(attribute.values.length);
  for (let node = 0; node < values.length; node++) values[node] = same[attribute.values[node]];
  return { ...attribute, values, repeats: attribute.repeats.map((item, i) => (i % 2 === 0 ? item : same[item])) };
}

/** A better record has a higher score. A missing value is the worst, and a record with several rows has its best. */
export function scoresOf(job: Job, attribute: Attribute, isLowest: boolean): Promise<Float64Array> {
  const { values, repeats } = attribute;
  return job.memory.step(async () => {
    const { scores: ofValues, doubt } = await scoresOfValues(job, attribute);
    if (doubt) throw new CcfError('input', `--prefer ${attribute.name} has no order, because ${doubt}.`);
    for (let value = 1; isLowest && value < ofValues.length; value++) ofValues[value] = -ofValues[value];
    const scores = job.memory.doubles(values.length);
    await job.overRanges('values.scoreRecords', values.length, { values, ofValues, scores });
    for (let i = 0; i < repeats.length; i += 2)
      scores[repeats[i]] = Math.max(scores[repeats[i]], ofValues[repeats[i + 1]]);
    return scores;
  });
}
