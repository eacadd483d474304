import { expect, test } from 'vitest';
import { Memory } from '../src/engine/memory.js';

const usedIn = (memory) => memory.allowance - memory.free;

test('a buffer counts once, however many views of it are held, until it is released', () => {
  const memory = new Memory(1, 1e9);
  const array = memory.ints(1000);
  memory.hold({ again: [array.subarray(10), array], other: new Float64Array(10) });
  expect(usedIn(memory)).toBe(4080);
  memory.release([array.subarray(500), array]);
  expect([usedIn(memory), memory.peak]).toEqual([80, 4080]);
});

test('a step keeps its result and what was held before, and gives back the rest', async () => {
  const memory = new Memory(1, 1e9);
  memory.ints(1);
  await memory.step(async () => {
    memory.reserve(5000);
    await memory.step(async () => memory.ints(100));
    return { kept: memory.doubles(10) };
  });
  expect(usedIn(memory)).toBe(84);
});

test('an array that does not fit is refused, in the name of its step', async () => {
  const memory = new Memory(1, 2 ** 20);
  await expect(memory.step(async () => memory.ints(2 ** 20), 'Sorting')).rejects.toThrow(/^Sorting needs/);
  expect(() => memory.doubles(2 ** 20)).toThrow(/^This job needs/);
  expect(usedIn(memory)).toBe(0);
});

test('a refusal names a budget that has room for what is held and what is asked', () => {
  const refusal = (limit) => {
    const memory = new Memory(2, limit);
    memory.reserve(2 ** 28);
    return () => memory.require(2 ** 28, 'This');
  };
  expect(refusal(2 ** 29)).toThrow('This needs 670M of memory or more, but the budget is 512M.');
  expect(refusal(670 * 2 ** 20)).not.toThrow();
});
