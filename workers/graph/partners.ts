// For each record of a table, how many others share a key with it.
//
// That is the size of the union of its keys' members. Records are taken in the order of their lists of keys, each
// of which starts with the most shared. Members stay marked for as long as the lists agree, so a key that a million
// records share is walked once, and not once for each.
import type { RankedGraph } from './neighbors.js';

export interface PartnersTask extends RankedGraph {
  /** Filled for each node that is a record. */
  degrees: Int32Array;
  /** This task takes the records whose first key has every `tasks`-th rank from `task` on. */
  task: number;
  tasks: number;
}

/** The union of some keys' members, from which the last keys can be taken back. */
class Union {
  size = 0;
  /** For each key that was added, the size before it. */
  private readonly sizes: number[] = [];
  private readonly members: Int32Array;
  private readonly isMember: Uint8Array;

  constructor(private readonly graph: RankedGraph) {
    this.members = new Int32Array(graph.nodes.length);
    this.isMember = new Uint8Array(graph.nodes.length);
  }

  add(key: number): void {
    const { offsets, neighbors } = this.graph;
    this.sizes.push(this.size);
    for (let at = offsets[key]; at < offsets[key + 1]; at++) {
      const record = neighbors[at];
      if (this.isMember[record]) continue;
      this.isMember[record] = 1;
      this.members[this.size++] = record;
    }
  }

  keepKeys(count: number): void {
    for (const size = this.sizes[count] ?? this.size; this.size > size; ) this.isMember[this.members[--this.size]] = 0;
    while (this.sizes.length > count) this.sizes.pop();
  }
}

export function count(task: PartnersTask): void {
  const { offsets, neighbors, nodes, degrees } = task;
  const lengthOf = (rank: number): number => offsets[rank + 1] - offsets[rank];
  const commonKeys = (a: number, b: number): number => {
    let same = 0;
    const most = Math.min(lengthOf(a), lengthOf(b));
    while (same < most && neighbors[offsets[a] + same] === neighbors[offsets[b] + same]) same++;
    return same;
  };
  const keyAt = (record: number, place: number): number =>
    place < lengthOf(record) ? neighbors[offsets[record] + place] : -1;
  const byKeys = (a: number, b: number): number => {
    const same = commonKeys(a, b);
    return keyAt(a, same) - keyAt(b, same);
  };

  const union = new Union(task);
  for (let key = task.task; key < nodes.length; key += task.tasks) {
    if (nodes[key] < degrees.length) continue;
    const records: number[] = [];
    for (let at = offsets[key]; at < offsets[key + 1]; at++)
      if (keyAt(neighbors[at], 0) === key) records.push(neighbors[at]);
    records.sort(byKeys);
    for (let i = 0; i < records.length; i++) {
      const record = records[i];
      const same = i === 0 ? 0 : commonKeys(records[i - 1], record);
      union.keepKeys(same);
      for (let place = same; place < lengthOf(record); place++) union.add(keyAt(record, place));
      degrees[nodes[record]] = union.size - 1;
    }
  }
}
