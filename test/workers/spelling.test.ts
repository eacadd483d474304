import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Spelling } from '../../workers/assembly/constants.js';
import { integerSpelledBy, spellingOf } from '../../workers/graph/ids/spelling.js';
import { runs } from '../support/runs.js';

/** The rule of docs/input.md, with patterns and bigints. */
function oracle(text) {
  const [, sign, whole, fraction = '', exponent] = /^(-?)(0|[1-9]\d*)(?:\.(\d+))?(?:[eE]\+?(\d\d?))?$/.exec(text) ?? [];
  const power = Number(exponent ?? 0);
  if (!whole || (exponent && (whole.length > 1 || (whole === '0' && power > 0)))) return [Spelling.text];
  if (/^-?[1-9]\d{0,2}\.\d{3}$|^-?\de\d/i.test(text)) return [Spelling.text];
  if (power >= 11 && fraction.length < power) return [Spelling.rounded];
  const value = BigInt(sign + whole + fraction.slice(0, power).padEnd(power, '0'));
  if (/[1-9]/.test(fraction.slice(power)) || value < -(2n ** 63n) || value >= 2n ** 64n) return [Spelling.text];
  return [String(value) === text ? Spelling.integer : Spelling.respelled, value];
}

const borders = fc
  .tuple(fc.constantFrom(0n, 2n ** 63n, -(2n ** 63n), 2n ** 64n, 10n ** 19n, 10n ** 20n), fc.bigInt(-9n, 9n))
  .map(([border, step]) => String(border + step));
const numbers = fc.oneof(borders, fc.stringMatching(/^[+-]?\d{1,22}$/, { size: 'max' }), fc.stringMatching(/^-?\d$/));
const endings = fc.oneof(fc.constant(''), fc.stringMatching(/^(\.\d{0,20}0{0,20})?([eE][+-]?[01]?\d{0,2})?[x ]?$/));

test('an id spells the integer that the rule says, or none', () => {
  const property = fc.property(numbers, endings, (number, ending) => {
    const [spelling, value] = oracle(number + ending);
    expect([spellingOf(number + ending), integerSpelledBy(number + ending)]).toEqual([spelling, value]);
  });
  fc.assert(property, runs(800));
});
