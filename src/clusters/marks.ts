// Marks such as `NA` among the values of an attribute. They are missing among numbers and dates, and may be words elsewhere.
import { DOUBTFUL_MARKS, INTEGER_MARKS, MISSING_MARKS, PLACEHOLDERS } from '../../workers/assembly/constants.js';
import { firstWhere } from '../engine/index.js';
import { type Attribute, textOfValue } from '../graph/index.js';

const MARKS = [...INTEGER_MARKS, ...DOUBTFUL_MARKS, ...MISSING_MARKS, ...PLACEHOLDERS];

/** Changes the values in place. `doubtful` is a mark that has stayed a value. */
export function withoutMarks(attribute: Attribute): { attribute: Attribute; doubtful?: string } {
  const { texts, values, others } = attribute;
  const count = texts.values.length;
  const placeOf = (text: string): number =>
    firstWhere(count, (i) => Buffer.compare(Buffer.from(textOfValue(attribute, i + 1)), Buffer.from(text)) >= 0);
  const marks = MARKS.filter((mark) => placeOf(mark) < count && textOfValue(attribute, placeOf(mark) + 1) === mark);
  // These start with a sign, a point or a digit.
  const [from, to] = [placeOf('+'), placeOf(':')];
  if (marks.length === 0 || to - from + marks.length !== count) return { attribute, doubtful: marks[0] };
  const kept = (value: number): number => (value > from && value <= to ? value - from : 0);
  for (let node = 0; node < values.length; node++) values[node] = kept(values[node]);
  const further: number[] = [];
  for (let i = 0; i < others.length; i += 2) {
    const [node, value] = [others[i], kept(others[i + 1])];
    values[node] ||= value;
    if (value !== 0 && value !== values[node]) further.push(node, value);
  }
  return { attribute: { ...attribute, texts: { ...texts, values: texts.values.subarray(from, to) }, others: further } };
}
