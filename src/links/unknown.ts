// Ids from elsewhere, which a graph may lack.
import { counted, sharedInts } from '../engine/index.js';
import type { Id, Nodes } from '../graph/index.js';

const EXAMPLES = 3;
const EXAMPLE_LENGTH = 60;

/** One notice, or none if the count is 0. `examples` are some or all of the unknown ids. */
export function unknownNotice(which: string, count: number, examples: readonly Id[], effect: string): string[] {
  if (count === 0) return [];
  const shown = examples.slice(0, EXAMPLES).map((id) => JSON.stringify(String(id).slice(0, EXAMPLE_LENGTH)));
  const list = `${shown.join(', ')}${count > shown.length ? ' and others' : ''}`;
  return [`${counted(count, 'id')} ${which} ${count === 1 ? 'is' : 'are'} not in the graph: ${list}. ${effect}`];
}

export interface Translation {
  /** For each node of the other graph, the node with the same id, or -1. */
  known: Int32Array;
  unknown: number;
  examples: Id[];
}

export function translate(other: Nodes, graph: Nodes): Translation {
  const translation: Translation = { known: sharedInts(other.count), unknown: 0, examples: [] };
  for (let node = 0; node < other.count; node++) {
    const id = other.idOf(node);
    translation.known[node] = graph.nodeOf(id);
    if (translation.known[node] < 0 && translation.unknown++ < EXAMPLES) translation.examples.push(id);
  }
  return translation;
}
