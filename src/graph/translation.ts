// Ids from elsewhere, which a graph may lack.
import { counted, Job, type RunOptions, workOf } from '../engine/index.js';
import type { Id, Nodes } from './nodes.js';

export const EXAMPLES = 3;
const EXAMPLE_LENGTH = 60;

/** One notice, or none if the count is 0. `examples` are some or all of the unknown ids. */
export function unknownNotice(
  which: string,
  count: number,
  examples: readonly Id[],
  effect: string,
  place = 'in the graph',
): string[] {
  if (count === 0) return [];
  const shown = examples.slice(0, EXAMPLES).map((id) => JSON.stringify(String(id).slice(0, EXAMPLE_LENGTH)));
  const list = `${shown.join(', ')}${count > shown.length ? ' and others' : ''}`;
  return [`${counted(count, 'id')} ${which} ${count === 1 ? 'is' : 'are'} not ${place}: ${list}. ${effect}`];
}

export interface Translation {
  /** For each node of the other graph, the node with the same id, or -1. */
  known: Int32Array;
  unknown: number;
  examples: Id[];
}

export async function translate(other: Nodes, graph: Nodes, run: RunOptions): Promise<Translation> {
  const known = await Job.run({ ...run, held: [run.held, other] }, workOf({ graphItems: other.count }), async (job) => {
    const nodes = job.memory.ints(other.count);
    if (other.ids.kind === graph.ids.kind)
      await job.overRanges('match.matchIds', other.count, { sought: other.ids, graph: graph.ids, known: nodes });
    else for (let node = 0; node < other.count; node++) nodes[node] = graph.nodeOf(other.idOf(node));
    return nodes;
  });
  const translation: Translation = { known, unknown: 0, examples: [] };
  for (let node = 0; node < other.count; node++)
    if (known[node] < 0 && translation.unknown++ < EXAMPLES) translation.examples.push(other.idOf(node));
  return translation;
}
