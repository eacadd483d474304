// Walks over the components with their members.
import type { Graph, Id } from '../graph/graph.js';

export interface Component<I extends Id = Id> {
  /** Its smallest id. */
  readonly id: I;
  readonly size: number;
  /** Its ids, in ascending order. They are listed when this is first read. */
  readonly members: I[];
}

const NONE = 0;

export function* componentsOf<I extends Id>(
  graph: Graph<I>,
  labels: Int32Array,
  sizes: Int32Array,
): Generator<Component<I>> {
  // Each node points to the next of its component. A root comes first, so node 0 follows none.
  const next = new Int32Array(labels.length);
  for (let node = labels.length - 1; node > 0; node--) {
    const root = labels[node];
    if (root === node) continue;
    next[node] = next[root];
    next[root] = node;
  }
  for (let root = 0; root < labels.length; root++) {
    if (labels[root] !== root) continue;
    const id = graph.idOf(root);
    let members: I[] | undefined;
    yield {
      id,
      size: sizes[root],
      get members() {
        if (members) return members;
        members = [id];
        for (let node = next[root]; node !== NONE; node = next[node]) members.push(graph.idOf(node));
        return members;
      },
    };
  }
}
