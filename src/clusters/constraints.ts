// `--known`: answers that hold, whatever the scores and the rules say.

import type { Rule } from '../../workers/clusters/rules.js';
import { inputError, sharedCopy, sharedInts } from '../engine/index.js';
import { EXAMPLES, type GraphParts, type Loaded, unknownNotice } from '../graph/index.js';
import { idsCompared, quotedId } from './known.js';
import { type Answers, pairsIn } from './truth.js';

export interface Constraints {
  /** Pairs of nodes that are joined before any edge. */
  together: Int32Array;
  /** What keeps the others apart. */
  rule: Rule;
}

/** The ids along the shortest chain of some pairs from one record to another. */
function chainOf({ edges, nodes }: GraphParts, from: number, to: number): string {
  const earlier = new Map([[to, -1]]);
  while (!earlier.has(from)) {
    const reached = new Set(earlier.keys());
    for (const pairs of edges.blocks)
      for (const [end, node] of pairs.entries())
        if (reached.has(pairs[end ^ 1]) && !earlier.has(node)) earlier.set(node, pairs[end ^ 1]);
  }
  const ids: string[] = [];
  for (let node = from; node >= 0; node = earlier.get(node) ?? -1) ids.push(quotedId(nodes.idOf(node)));
  return ids.join(' = ');
}

export function constraintsOf(graph: Loaded, answers: Answers, notices: string[]): Constraints {
  const { name, records, clusters, pairs } = answers;
  // The sheet of a review has an apostrophe before an id that a spreadsheet would change.
  const nodes = answers.nodes.map((node, record) =>
    node < 0 ? graph.nodes.nodeOf(String(records.idOf(record)).replace(/^'/, '')) : node,
  );
  const unknown = [...nodes.keys()].filter((record) => nodes[record] < 0);
  if (unknown.length === records.count && records.count > 0)
    throw inputError(name, `none of its ids is in the graph. ${idsCompared(answers, graph)}`);
  notices.push(
    ...unknownNotice(
      'of --known',
      unknown.length,
      unknown.slice(0, EXAMPLES).map((record) => records.idOf(record)),
      'What is known of them is passed over.',
    ),
  );

  const values = sharedInts(graph.nodes.count);
  const firsts = new Int32Array(clusters.distinct.count + 1).fill(-1);
  const together: number[] = [];
  for (const [record, node] of nodes.entries()) {
    const value = clusters.values[record];
    if (node < 0 || value === 0) continue;
    if (values[node] !== 0 && values[node] !== value)
      throw inputError(name, `has the id ${quotedId(graph.nodes.idOf(node))} twice, in different clusters.`);
    values[node] = value;
    if (firsts[value] < 0) firsts[value] = node;
    else together.push(firsts[value], node);
  }
  for (const block of pairs?.apart?.edges.blocks ?? [])
    for (let at = 0; at < block.length; at += 2) {
      const [a, b] = block.subarray(at, at + 2);
      if (clusters.values[a] !== clusters.values[b]) continue;
      const ends = [a, b].map((record) => quotedId(records.idOf(record))).join(' and ');
      throw inputError(
        name,
        `says that ${ends} are apart, but also that ${chainOf(pairs?.together as GraphParts, a, b)}. Mend one of those rows.`,
      );
    }
  const apart = pairs?.apart ? pairsIn(pairs.apart, nodes) : sharedInts(0);
  return {
    together: sharedCopy(Int32Array.from(together)),
    rule: pairs ? { kind: 'never', pairs: apart } : { kind: 'agree', values },
  };
}
