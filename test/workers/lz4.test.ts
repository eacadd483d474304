// LZ4 in both of Parquet's framings, from sequences whose output is worked out byte by byte.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesAt, heap, take, withHeap } from '../../workers/engine/heap.js';
import { loadCodecs } from '../../workers/read/parquet/codecs.js';
import { runs } from '../support/runs.js';

const lengths = fc.oneof(fc.nat(20), fc.constantFrom(14, 15, 269, 270, 600));
const literals = lengths.chain((length) => fc.uint8Array({ minLength: length + 1, maxLength: length + 1 }));
const more = (length) =>
  length < 15 ? [] : [...Array(Math.floor((length - 15) / 255)).fill(255), (length - 15) % 255];

const blocks = fc
  .tuple(fc.array(fc.tuple(literals, fc.nat(), lengths), { maxLength: 6 }), literals)
  .map(([sequences, last]) => {
    const [packed, plain] = [[], []];
    const addLiterals = (bytes, copy) => {
      packed.push((Math.min(bytes.length, 15) << 4) | Math.min(copy, 15), ...more(bytes.length), ...bytes);
      plain.push(...bytes);
    };
    for (const [bytes, far, copy] of sequences) {
      addLiterals(bytes, copy);
      const distance = 1 + (far % plain.length);
      packed.push(distance & 255, distance >> 8, ...more(copy));
      for (let i = 0; i < copy + 4; i++) plain.push(plain.at(-distance));
    }
    addLiterals(last, 0);
    return { packed: Buffer.from(packed), plain: Buffer.from(plain) };
  });

const codecs = await loadCodecs();
const unpack = (codec, packed, length) =>
  withHeap(() => {
    const [input, output] = [take(packed.length), take(length)];
    heap.bytes.set(packed, input);
    return (
      codecs.decompress(codec, input, packed.length, output, length) && Buffer.from(bytesAt(output, output + length))
    );
  });

function expectOnlyWhole(codec, packed, plain, cut) {
  expect(unpack(codec, packed, plain.length)).toEqual(plain);
  expect(unpack(codec, packed.subarray(0, cut % packed.length), plain.length)).toBe(false);
  for (const step of [-1, 1]) expect(unpack(codec, packed, plain.length + step)).toBe(false);
}

test.each(['LZ4', 'LZ4_RAW'])('a bare block opens as %s, and not if it is cut short or has another length', (codec) =>
  fc.assert(fc.property(blocks, fc.nat(), ({ packed, plain }, cut) => expectOnlyWhole(codec, packed, plain, cut))),
);

test("so do Hadoop's frames, which may have several blocks each", () => {
  const stated = (length) => Buffer.from(length.toString(16).padStart(8, '0'), 'hex');
  const plainOf = (some) => Buffer.concat(some.map(({ plain }) => plain));
  const few = (items) => fc.array(items, { minLength: 1, maxLength: 3 });
  const property = fc.property(few(few(blocks)), fc.nat(), (frames, cut) => {
    const parts = frames.flatMap((frame) => [
      stated(plainOf(frame).length),
      ...frame.flatMap(({ packed }) => [stated(packed.length), packed]),
    ]);
    expectOnlyWhole('LZ4', Buffer.concat(parts), plainOf(frames.flat()), cut);
  });
  fc.assert(property, runs(16));
});
