// The order of `--prefer`: a score for each record, which is higher for a higher value.
import { quotation } from '../../workers/read/quotation.js';
import { parseNumber } from '../../workers/read/weight.js';
import { type Job, rangesOf } from '../engine/index.js';
import type { Attribute } from '../graph/index.js';
import { forShell } from '../read/schema/given.js';

const textOfValue = ({ distinct }: Attribute, value: number): string => String(distinct.idOf(value - 1));

/** Replaces numbers with their ranks. Doubles do not tell long integers apart, and have nothing below -Infinity. */
function rankExactly(attribute: Attribute, scores: Float64Array): void {
  const numbers = Array.from(scores, (score, value) => {
    const text = Math.abs(score) > Number.MAX_SAFE_INTEGER ? textOfValue(attribute, value) : '';
    return /^-?\d+$/.test(text) ? BigInt(text) : score;
  });
  const compare = (a: number, b: number): number => Number(numbers[a] > numbers[b]) - Number(numbers[a] < numbers[b]);
  const sorted = Array.from({ length: scores.length - 1 }, (_, i) => i + 1).sort(compare);
  for (const [i, value] of sorted.entries())
    scores[value] = i > 0 && compare(sorted[i - 1], value) === 0 ? scores[sorted[i - 1]] : i;
}

const SAMPLED_VALUES = 1000;

/** The notice for a column whose values are mostly numbers, and compare as text because some are not. */
export function mixedValueNotices(attribute: Attribute): string[] {
  // Values are in the order of text, where words mostly come before or behind all numbers.
  const { count: length } = attribute.distinct;
  const places = [...rangesOf(length, SAMPLED_VALUES).map(({ from }) => from + 1), length].filter(Boolean);
  const texts = [...new Set(places)].map((value) => textOfValue(attribute, value));
  const words = texts.filter((text) => Number.isNaN(parseNumber(text)));
  if (words.length === 0 || 2 * words.length >= texts.length) return [];
  return [
    `most values in ${attribute.name} are numbers, but ${quotation(words[0])} is not, so all are compared as text, where 9 beats 10. If it marks a missing one, say --missing-mark ${forShell(words[0])}.`,
  ];
}

/** For each value from 1, its number if all are numbers, and else its place as text. */
async function scoresOfValues(job: Job, attribute: Attribute): Promise<Float64Array> {
  const texts = attribute.distinct.ids;
  const scores = job.memory.doubles(texts.values.length + 1);
  const task = { texts, numbers: scores.subarray(1) };
  const reads = texts.kind === 'text' ? await job.overRanges('preference.readNumbers', texts.values.length, task) : [];
  const areInOrder = reads.every(({ digits }) => digits > 0 && digits === reads[0].digits);
  if (areInOrder || !reads.every(({ areNumbers }) => areNumbers))
    for (let value = 1; value < scores.length; value++) scores[value] = value;
  else if (reads.some(({ isRounded }) => isRounded)) rankExactly(attribute, scores);
  return scores.fill(Number.NEGATIVE_INFINITY, 0, 1);
}

/** A missing value is the lowest, and a record with several rows has its highest. */
export function scoresOf(job: Job, attribute: Attribute): Promise<Float64Array> {
  const { values, repeats } = attribute;
  return job.memory.step(async () => {
    const ofValues = await scoresOfValues(job, attribute);
    const scores = job.memory.doubles(values.length);
    await job.overRanges('preference.scoreRecords', values.length, { values, ofValues, scores });
    for (let i = 0; i < repeats.length; i += 2)
      scores[repeats[i]] = Math.max(scores[repeats[i]], ofValues[repeats[i + 1]]);
    return scores;
  });
}
