// Slow, obvious versions of what ccf computes. Edges are [id, id], with ids of one kind.

export const byId = (a, b) =>
  typeof a === 'string' ? Buffer.compare(Buffer.from(a), Buffer.from(b)) : a < b ? -1 : a > b ? 1 : 0;

export function neighborsOf(edges) {
  const neighbors = new Map([...new Set(edges.flat())].sort(byId).map((id) => [id, new Set()]));
  for (const [a, b] of edges) {
    if (a === b) continue;
    neighbors.get(a).add(b);
    neighbors.get(b).add(a);
  }
  return neighbors;
}

/** Breadth-first search: [id, smallest id of its component], by id. */
export function labelsOf(edges) {
  const neighbors = neighborsOf(edges);
  const labels = new Map();
  for (const start of neighbors.keys()) {
    if (labels.has(start)) continue;
    const queue = new Set([start]);
    for (const id of queue) {
      labels.set(id, start);
      for (const other of neighbors.get(id)) queue.add(other);
    }
  }
  return [...neighbors.keys()].map((id) => [id, labels.get(id)]);
}

/** The round table of the CCF paper. */
export function roundsOf(edges, dedup) {
  const rounds = [];
  let pairs = edges.filter(([a, b]) => a !== b);
  do {
    const groups = new Map();
    for (const [key, value] of pairs.flatMap(([a, b]) => [
      [a, b],
      [b, a],
    ]))
      (groups.get(key) ?? groups.set(key, []).get(key)).push(value);
    let newPairs = 0;
    pairs = [];
    for (const [key, values] of groups) {
      const smallest = Math.min(...values);
      if (smallest >= key) continue;
      const others = values.filter((value) => value !== smallest);
      newPairs += others.length;
      pairs.push(...[key, ...others].map((id) => [id, smallest]));
    }
    if (dedup) pairs = [...new Map(pairs.map((pair) => [String(pair), pair])).values()];
    rounds.push({ newPairs, pairs: pairs.length });
  } while (rounds.at(-1).newPairs > 0);
  return rounds;
}

const WEIGHTS = { 'adamic-adar': (degree) => 1 / Math.log(degree), 'resource-allocation': (degree) => 1 / degree };

export function scoreOf(neighbors, metric, a, b) {
  const [ofA, ofB] = [a, b].map((id) => neighbors.get(id) ?? new Set());
  const [few, many] = ofA.size < ofB.size ? [ofA, ofB] : [ofB, ofA];
  const degrees = a === b ? [] : [...few].filter((id) => many.has(id)).map((id) => neighbors.get(id).size);
  if (metric === 'jaccard') return degrees.length && degrees.length / (ofA.size + ofB.size - degrees.length);
  // The documented order of the sum: by rising degree.
  return degrees.sort((x, y) => x - y).reduce((sum, degree) => sum + (WEIGHTS[metric]?.(degree) ?? 1), 0);
}

/** The candidates of one node: best first, then by id. */
export const candidatesFor = (neighbors, metric, node1) =>
  [...neighbors.keys()]
    .map((node2) => ({ node1, node2, score: scoreOf(neighbors, metric, node1, node2) }))
    .filter(({ node2, score }) => score > 0 && !neighbors.get(node1).has(node2))
    .sort((x, y) => y.score - x.score);

/** Every candidate in both directions, by brute force over all pairs: best first, then by ids. */
export function candidatesOf(edges, metric) {
  const neighbors = neighborsOf(edges);
  return [...neighbors.keys()].flatMap((id) => candidatesFor(neighbors, metric, id)).sort((x, y) => y.score - x.score);
}

/** Of the shortest chains, that with the smallest ids from the first on; `undefined` if there is none. */
export function shortestChain(edges, from, to) {
  const neighbors = neighborsOf(edges);
  const chains = new Map([[from, [from]]]);
  for (const [id, chain] of chains)
    for (const other of [...(neighbors.get(id) ?? [])].sort(byId))
      if (!chains.has(other)) chains.set(other, [...chain, other]);
  return chains.get(to);
}

/** The rows of --summary. */
export function summaryOf(edges) {
  const [neighbors, labels] = [neighborsOf(edges), labelsOf(edges)];
  const rows = [...new Set(labels.map(([, label]) => label))].map((component) => {
    const members = labels.filter(([, label]) => label === component);
    const [size, ends] = [members.length, members.reduce((sum, [id]) => sum + neighbors.get(id).size, 0)];
    return { component, size, edges: ends / 2, density: size > 1 ? ends / (size * (size - 1)) : 0 };
  });
  return rows.sort((a, b) => b.size - a.size);
}
