// Parquet's dictionary encoding, against plain JavaScript and the decoder of hyparquet.
import fc from 'fast-check';
import { readRleBitPackedHybrid } from 'hyparquet/src/encoding.js';
import { expect, test } from 'vitest';
import { heap, putWords, take, withHeap, wordsAt } from '../../workers/engine/heap.js';
import { kernels } from '../../workers/engine/kernels.js';
import { runs } from '../support/runs.js';

/** Numbers of some width, in runs of any length. */
const stretches = fc.tuple(fc.integer({ min: 1, max: 17 }), fc.constantFrom(1, 3, 200)).chain(([width, longest]) =>
  fc
    .array(fc.tuple(fc.nat(2 ** width - 1), fc.integer({ min: 1, max: longest })), {
      minLength: 1,
      maxLength: 70,
      size: 'max',
    })
    .map((list) => ({ width, numbers: list.flatMap(([number, times]) => Array(times).fill(number)) })),
);

test('the hybrid of runs opens there', () =>
  fc.assert(
    fc.property(stretches, ({ width, numbers }) =>
      withHeap(() => {
        const output = take(5 * numbers.length);
        const length = kernels.packHybrid(putWords(numbers), numbers.length, width, output) - output;
        const opened = Array(numbers.length);
        readRleBitPackedHybrid({ view: new DataView(heap.bytes.buffer, output), offset: 0 }, width, opened, length);
        expect(opened).toEqual(numbers);
        expect(length).toBeLessThanOrEqual(3 + width * Math.ceil(numbers.length / 8));
      }),
    ),
    runs(300),
  ));

test('nodes get the index of their first occurrence, unless too many are new', () =>
  fc.assert(
    fc.property(stretches, fc.nat(40), ({ numbers }, slack) =>
      withHeap(() => {
        const [indices, found, bits] = [putWords(numbers), take(4 * numbers.length), 32 - Math.clz32(numbers.length)];
        const count = kernels.indexNodes(indices, numbers.length, take(4 << bits), bits, found, slack);
        const distinct = [...new Set(numbers)];
        const areTooMany = distinct.some((node, i) => i + 1 > slack + (numbers.indexOf(node) >> 1));
        expect([...wordsAt(found, found + 4 * count)]).toEqual(areTooMany ? [] : distinct);
        if (!areTooMany)
          expect(Array.from(wordsAt(indices, indices + 4 * numbers.length), (index) => distinct[index])).toEqual(
            numbers,
          );
      }),
    ),
    runs(200),
  ));
