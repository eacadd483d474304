import { expect, test } from 'vitest';
import { Job } from '../../src/engine/job.js';
import { sharedInts } from '../../workers/engine/arrays.js';

test('an array of over 4 GiB reaches a thread whole, and so does a view past that mark', async () => {
  // Untouched pages cost no memory.
  const array = sharedInts(2 ** 30 + 8);
  await Job.run({ threads: 2 }, Infinity, async (job) => {
    await job.task('arrays.fillSequence', { array, first: 0, from: 2 ** 30, to: 2 ** 30 + 2 });
    await job.task('arrays.fillSequence', { array: array.subarray(2 ** 30 + 2), first: 7, from: 0, to: 1 });
  });
  expect([...array.subarray(2 ** 30, 2 ** 30 + 3)]).toEqual([2 ** 30, 2 ** 30 + 1, 7]);
});
