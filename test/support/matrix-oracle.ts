// Scores by three steps, as a product of dense matrices.
import { neighborsOf } from './oracle.js';

const times = (left, right) =>
  left.map((row) => row.map((_, j) => row.reduce((sum, x, k) => sum + x * right[k][j], 0)));

/** `score(u, v)` for any two ids, and the `candidates` of each id, best first. */
export function threeStepsOf(edges, exponents = [0.5, 0.5, 0]) {
  const neighbors = neighborsOf(edges);
  const ids = [...neighbors.keys()];
  const step = (exponent) =>
    ids.map((u) => ids.map((v) => (neighbors.get(u).has(v) ? neighbors.get(v).size ** -exponent : 0)));
  const product = exponents.map(step).reduce(times);
  const score = (u, v) => (u === v ? 0 : (product[ids.indexOf(u)]?.[ids.indexOf(v)] ?? 0));
  const candidates = (u) =>
    ids
      .filter((v) => score(u, v) > 0 && !neighbors.get(u).has(v))
      .map((v) => ({ node1: u, node2: v, score: score(u, v) }))
      .sort((x, y) => y.score - x.score);
  return { ids, score, candidates };
}
