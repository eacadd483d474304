// Arbitrary graphs, as lists of [id, id].
import fc from 'fast-check';
import { planMethod } from '../../src/components/algorithms.js';
import { findComponents } from '../../src/components/index.js';
import { CombiningSink } from '../../src/components/sink.js';
import { loadFiles } from '../../src/read/edges.js';
import { planReading } from '../../src/read/plan.js';

export const THREAD_COUNTS = [1, 2, 3, 8];

export const range = (length) => [...Array(length).keys()];

const size = (max) => fc.integer({ min: 1, max });

export const randomEdges = (nodes, maxLength) =>
  fc.array(fc.tuple(fc.nat(nodes - 1), fc.nat(nodes - 1)), { maxLength, size: 'max' });

const shape = fc.oneof(
  size(120).map((n) => range(n).map((i) => [i, i + 1])),
  size(120).map((n) => range(n).map((i) => [0, i + 1])),
  size(12).map((n) => range(n).flatMap((i) => range(i + 1).map((j) => [i, j]))),
  size(10).map((n) =>
    range(n * n).flatMap((i) => [...(i % n > 0 ? [[i, i - 1]] : []), ...(i >= n ? [[i, i - n]] : [])]),
  ),
  size(150).chain((n) => randomEdges(n, 2 * n)),
);

const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });

/** Paths, stars, cliques, grids and random graphs side by side. Ids and rows are in order, or not. */
export const graphs = fc
  .array(shape, { minLength: 1, maxLength: 3 })
  .map((parts) => parts.flatMap((edges, part) => edges.map((edge) => edge.map((id) => id + 151 * part))))
  .chain((edges) =>
    fc.tuple(fc.oneof(fc.constant(edges), shuffled(edges)), fc.oneof(fc.constant(range(453)), shuffled(range(453)))),
  )
  .map(([edges, ids]) => edges.map((edge) => edge.map((id) => ids[id])));

/** As the library gives integers. */
export const asId = (value) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

export const integerSpellings = fc.constantFrom(
  (id) => id,
  (id) => id + Math.floor(id / 9),
  (id) => id * 4_700_021,
  (id) => id - 200,
  (id) => asId(BigInt.asUintN(64, BigInt(id) * 0x9e3779b97f4a7c15n)),
  (id) => asId(BigInt.asIntN(64, BigInt(id) * 0x9e3779b97f4a7c15n)),
);

export const integerGraphs = fc
  .tuple(graphs, integerSpellings)
  .map(([edges, spell]) => edges.map((edge) => edge.map(spell)));

const AWKWARD = [
  ...'ab1 \t\n\r,;|"#%\'=+-@(<{*\\é李😀\ufeff',
  'NULL',
  'NA',
  'null',
  'NaN',
  '007',
  '2.0',
  '1e+05',
  'source',
  'target',
  'node',
  'component',
  'PAR1',
];

export const awkwardIds = fc
  .array(fc.constantFrom(...AWKWARD), { minLength: 1, maxLength: 4 })
  .map((parts) => parts.join(''));

/** Graphs over the given ids, and one that is surely text. */
export const textGraphs = (ids) =>
  fc
    .tuple(fc.uniqueArray(ids, { minLength: 1, maxLength: 30 }), randomEdges(30, 40))
    .map(([names, edges]) => [...edges.map((edge) => edge.map((i) => names[i % names.length])), ['word', names[0]]]);

/** Reads a file as `ccf components` does, and gives what is left of its edges. */
export const readCombined = (path, options = {}) =>
  loadFiles([path], planReading(options), (job) => new CombiningSink(job));

/** The library's graph, or a combined one, as its parts. */
export const partsIn = (graph) => graph.parts ?? graph;

export const componentsIn = (graph, options = {}) => findComponents(partsIn(graph), planMethod(options));

/** A graph's result in the oracle's form. */
export async function labelsIn(graph, options = {}) {
  const { nodes, labels } = await componentsIn(graph, options);
  return Array.from(labels, (label, node) => [nodes.idOf(node), nodes.idOf(label)]);
}

export const tsvOf = (rows) => rows.map((row) => `${row.join('\t')}\n`).join('');
