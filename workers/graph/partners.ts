// For each record of a table, how many others share a value with it.
//
// That is the size of the union of its values' members. Records are taken in the order of their lists of values, each
// of which starts with the most shared. Members stay marked for as long as the lists agree, so a value that a million
// records share is walked once, and not once for each.
import type { RankedGraph } from './neighbors.js';

export interface PartnersTask extends RankedGraph {
  /** Filled for each node that is a record. */
  degrees: Int32Array;
  /** This task takes the records whose first value has every `tasks`-th rank from `task` on. */
  task: number;
  tasks: number;
}

/** The union of some values' members, from which the last values can be taken back. */
class Union {
  size = 0;
  /** For each value that was added, the size before it. */
  private readonly sizes: number[] = [];
  private readonly members: Int32Array;
  private readonly isMember: Uint8Array;

  constructor(private readonly graph: RankedGraph) {
    this.members = new Int32Array(graph.nodes.length);
    this.isMember = new Uint8Array(graph.nodes.length);
  }

  add(value: number): void {
    const { offsets, neighbors } = this.graph;
    this.sizes.push(this.size);
    for (let at = offsets[value]; at < offsets[value + 1]; at++) {
      const record = neighbors[at];
      if (this.isMember[record]) continue;
      this.isMember[record] = 1;
      this.members[this.size++] = record;
    }
  }

  keepValues(count: number): void {
    for (const size = this.sizes[count] ?? this.size; this.size > size; ) this.isMember[this.members[--this.size]] = 0;
    while (this.sizes.length > count) this.sizes.pop();
  }
}

export function count(task: PartnersTask): void {
  const { offsets, neighbors, nodes, degrees } = task;
  const lengthOf = (rank: number): number => offsets[rank + 1] - offsets[rank];
  const commonValues = (a: number, b: number): number => {
    let same = 0;
    const most = Math.min(lengthOf(a), lengthOf(b));
    while (same < most && neighbors[offsets[a] + same] === neighbors[offsets[b] + same]) same++;
    return same;
  };
  const valueAt = (record: number, place: number): number =>
    place < lengthOf(record) ? neighbors[offsets[record] + place] : -1;
  const byValues = (a: number, b: number): number => {
    const same = commonValues(a, b);
    return valueAt(a, same) - valueAt(b, same);
  };

  const union = new Union(task);
  for (let value = task.task; value < nodes.length; value += task.tasks) {
    if (nodes[value] < degrees.length) continue;
    const records: number[] = [];
    for (let at = offsets[value]; at < offsets[value + 1]; at++)
      if (valueAt(neighbors[at], 0) === value) records.push(neighbors[at]);
    records.sort(byValues);
    for (let i = 0; i < records.length; i++) {
      const record = records[i];
      const same = i === 0 ? 0 : commonValues(records[i - 1], record);
      union.keepValues(same);
      for (let place = same; place < lengthOf(record); place++) union.add(valueAt(record, place));
      degrees[nodes[record]] = union.size - 1;
    }
  }
}
