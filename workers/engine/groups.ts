// Lists the indices of an array by their groups: a counting sort, which keeps their order within each group.
import type { Range } from './arrays.js';

/** The home of an item that is left out. */
export const NO_GROUP = 0xffff;

/** `homes` has the group of each item. */
type GroupsTask = Range & { homes: Uint16Array };

export function count({ homes, groups, from, to }: GroupsTask & { groups: number }): Int32Array {
  const counts = new Int32Array(groups + 1);
  for (let i = from; i < to; i++) counts[Math.min(homes[i], groups)]++;
  return counts.subarray(0, groups);
}

/** `places` has, for each group, where this range's share of it starts among the `indices`. */
export function scatter({
  homes,
  places,
  indices,
  from,
  to,
}: GroupsTask & Record<'places' | 'indices', Int32Array>): void {
  for (let i = from; i < to; i++) if (homes[i] !== NO_GROUP) indices[places[homes[i]]++] = i;
}
