// Our Snappy against that of hyparquet.
import fc from 'fast-check';
import { snappyUncompress } from 'hyparquet';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { expect, test } from 'vitest';
import { bytesAt, heap, take, withHeap } from '../../workers/engine/heap.js';
import { kernels } from '../../workers/engine/kernels.js';

/** Pieces of noise, each repeated, so that there are literals and copies of every length and distance. */
const contents = fc
  .array(fc.tuple(fc.uint8Array({ minLength: 1, maxLength: 400, size: 'max' }), fc.nat(20), fc.nat(150)), {
    maxLength: 12,
  })
  .map((runs) =>
    Buffer.concat(runs.flatMap(([bytes, cut, times]) => Array(times).fill(bytes.subarray(0, cut || 400)))),
  );

/** Ascending 64-bit integers, in steps that change one byte or more, and perhaps with a last one cut short. */
const integers = fc
  .tuple(fc.array(fc.constantFrom(0, 1, 1, 1, 7, 255, 256, 70_000), { maxLength: 900, size: 'max' }), fc.nat(7))
  .map(([steps, cut]) => {
    let value = 2 ** 24 - 300;
    const bytes = Buffer.from(
      BigInt64Array.from(steps, (step) => {
        value += step;
        return BigInt(value);
      }).buffer,
    );
    return bytes.subarray(0, Math.max(bytes.length - cut, 0));
  });

const onHeap = (bytes, room, kernel) =>
  withHeap(() => {
    const [input, output] = [take(bytes.length), take(room)];
    heap.bytes.set(bytes, input);
    const length = kernel(input, output);
    return length === undefined ? undefined : Buffer.from(bytesAt(output, output + length));
  });

const unsnap = (packed, length) =>
  onHeap(packed, length, (input, output) =>
    kernels.unsnap(input, packed.length, output, length) ? length : undefined,
  );

test('what we compress opens there', () =>
  fc.assert(
    fc.property(fc.oneof(contents, integers), (bytes) => {
      let rest = bytes;
      const start = onHeap(bytes, (7 * bytes.length) / 6, (input, output) => {
        const length = kernels.snap(input, bytes.length, output);
        rest = bytes.subarray(kernels.snappedEnd.value - input);
        return length;
      });
      const packed = Buffer.concat([start, rest]);
      const opened = Buffer.alloc(bytes.length);
      snappyUncompress(packed, opened);
      expect(opened.equals(bytes)).toBe(true);
    }),
  ));

test('what they compress opens here, and not if it is cut short or has another length', () =>
  fc.assert(
    fc.property(contents, fc.nat(), (bytes, cut) => {
      const packed = snappyCompress(bytes);
      expect(unsnap(packed, bytes.length).equals(bytes)).toBe(true);
      expect(unsnap(packed.subarray(0, cut % packed.length), bytes.length)).toBeUndefined();
      expect(unsnap(packed, bytes.length + 1)).toBeUndefined();
    }),
  ));
