// The main thread's side of workers/engine/groups.ts.
import { type Range, startsOf, sumOf } from '../../workers/engine/arrays.js';
import type { Job } from './job.js';
import { takePlaces, totalsOf } from './shards.js';

/** An array for the group of each of so many items. */
export const newHomes = ({ memory }: Job, length: number): Uint16Array =>
  new Uint16Array(memory.bytes(2 * length).buffer, 0, length);

/** For each of so many groups, the ascending indices of the items that have it as their home. */
export async function groupIndices(job: Job, homes: Uint16Array, groups: number): Promise<Int32Array[]> {
  const counts = await job.overRanges('groups.count', homes.length, { homes, groups });
  const sizes = totalsOf([new Int32Array(groups), ...counts]);
  const starts = startsOf(sizes);
  const indices = job.memory.ints(sumOf(sizes));
  const next = Int32Array.from(starts);
  const argsOf = (range: Range, i: number) => ({ ...range, homes, indices, places: takePlaces(next, counts[i]) });
  await job.tasks('groups.scatter', job.ranges(homes.length), argsOf);
  return starts.map((start, group) => indices.subarray(start, start + sizes[group]));
}
