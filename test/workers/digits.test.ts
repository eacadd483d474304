import fc from 'fast-check';
import { expect, test } from 'vitest';
import { viewOf, writeDigits } from '../../workers/ids/digits.js';
import { range } from '../support/graphs.js';

test('digits are those of String, on both sides of every power of ten', () => {
  const bytes = Buffer.alloc(16);
  const examples = range(10).flatMap((power) => [[10 ** power], [10 ** power - 1]]);
  const property = fc.property(fc.nat(), (value) => {
    expect(bytes.toString('latin1', 1, writeDigits(viewOf(bytes), 1, value))).toBe(String(value));
  });
  fc.assert(property, { examples });
});
