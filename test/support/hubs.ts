// Graphs with hubs, from small recipes.
import fc from 'fast-check';
import { Random } from '../../workers/engine/random.js';
import { range } from './graphs.js';

/** Hubs of very different sizes, nodes that are twins of each other, a clique, some noise and leaves. Ids are shuffled. */
export function edgesOf({ nodes, shares, twins, clique, noise, leaves = 0, seed }) {
  const random = new Random(seed);
  const edges = shares.flatMap((share, hub) =>
    range(nodes).flatMap((node) => (random.fraction() < share ? [[hub, node]] : [])),
  );
  for (let i = 0; i < noise * nodes; i++) edges.push([random.below(nodes), random.below(nodes)]);
  for (const a of range(clique)) for (const b of range(a)) edges.push([2 + a, 2 + b]);
  const copied = edges.filter(([, node]) => node === nodes - 1);
  for (const twin of range(twins)) edges.push(...copied.map(([other]) => [other, nodes + twin]));
  for (const leaf of range(leaves)) edges.push([Math.floor(nodes * random.fraction() ** 4), nodes + twins + leaf]);
  const ids = random.permutation(nodes + twins + leaves);
  return edges.map((edge) => edge.map((node) => ids[node]));
}

export const recipes = fc.record({
  nodes: fc.constantFrom(400, 1000),
  shares: fc.array(fc.constantFrom(1, 0.7, 0.5, 0.2, 0.06), { minLength: 1, maxLength: 9 }),
  twins: fc.constantFrom(0, 3, 40),
  clique: fc.constantFrom(0, 6, 30),
  noise: fc.constantFrom(0, 0.05, 0.5, 2),
  leaves: fc.constantFrom(0, 600),
  seed: fc.nat(),
});

export const hubGraphs = recipes.map(edgesOf);
