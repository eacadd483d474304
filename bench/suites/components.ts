// From file to written answer, beside the peers.
import { ccfComponents, gap, graphology, hasPython, pythonPeer, scipy, tablePeers } from '../contenders.js';
import { type FileName, file, type GraphName, graph, LIKELY } from '../graphs.js';
import type { Contender } from '../harness.js';
import { printRaces } from '../table.js';

const MATCHES = ['text', 'unique_id_l', 'unique_id_r', 'match_probability', '0.9'];

/** Our flags, and what the peers are told. */
type Table = [FileName, flags: string[], columns: string[]];

const FILES: Table[] = [
  ['matches.csv', LIKELY, MATCHES],
  ['matches.parquet', LIKELY, MATCHES],
  ['matches.csv.zst', LIKELY, MATCHES],
  ['matches.jsonl', LIKELY, MATCHES],
  ['matches.parts', LIKELY, MATCHES],
  ['hashes.parquet', [], ['integer', 'src', 'dst']],
  ['web.parquet', [], ['dense', 'src', 'dst']],
  ['weighted.tsv', ['--min-weight', '0.5'], ['dense', 'src', 'dst', 'weight', '0.5']],
  ['quoted.csv', [], ['text', 'from', 'to']],
];

const SHAPES: Table[] = [
  ['urls.csv', LIKELY, MATCHES],
  ['urls.csv.gz', LIKELY, MATCHES],
  ['urls.jsonl', LIKELY, MATCHES],
  ['urls.parquet', LIKELY, MATCHES],
  ['mails.csv', LIKELY, MATCHES],
  ['stamps.parquet', [], ['integer', 'src', 'dst']],
  ['further.csv', LIKELY, MATCHES],
  ['nested.jsonl', LIKELY, MATCHES],
  ['sorted.parquet', LIKELY, MATCHES],
  ['zstd.parquet', LIKELY, MATCHES],
  ['gzip.parquet', LIKELY, MATCHES],
  ['matches.csv.gz', LIKELY, MATCHES],
];

const fastest = (path: string): Contender[] => [gap(path), scipy(path)];
const all = (path: string): Contender[] => [
  ...fastest(path),
  pythonPeer('igraph', 'igraph', 'components.py', 'igraph', path),
  pythonPeer('NetworKit', 'networkit', 'components.py', 'networkit', path),
];
/** The other peers index by id, or take minutes to map such ids. */
const forAnyIds = (path: string): Contender[] => [scipy(path, 'scipy-factorize')];

const GRAPHS: [GraphName, (path: string) => Contender[]][] = [
  ['web-51M', fastest],
  ['web-5M', all],
  ['shuffled-web-5M', fastest],
  ['road-4M', fastest],
  ['wide-5M', forAnyIds],
  ['text-5M', forAnyIds],
  ['web-580k', (path) => [gap(path), graphology(path)]],
];

function* racesOn(tables: Table[], graphs: typeof GRAPHS): Generator<[string, Contender[]]> {
  const canMakeFiles = hasPython('numpy, pyarrow');
  if (!canMakeFiles) console.error('The tables need NumPy and PyArrow.');
  for (const [name, flags, columns] of canMakeFiles ? tables : [])
    yield [name, [ccfComponents(file(name), ...flags), ...tablePeers(file(name), columns)]];
  for (const [name, peers] of graphs) yield [name, [ccfComponents(graph(name)), ...peers(graph(name))]];
}

export const components = (): void => printRaces(racesOn(FILES, GRAPHS));

/** The matches with other ids, fields, orders and codecs. */
export const shapes = (): void => printRaces(racesOn(SHAPES, []));

/** The matches as an Arrow file, and as a Polars frame in Python. */
export function frames(): void {
  const arrow = file('matches.arrow');
  const onFrame = (name: string, tool: string): Contender =>
    pythonPeer(name, 'ccf_graph, polars, scipy', 'frames.py', tool, file('matches.parquet'));
  printRaces([
    ['matches.arrow', [ccfComponents(arrow, ...LIKELY), tablePeers(arrow, MATCHES)[0]]],
    ['a Polars frame', [onFrame('ccf_graph', 'ccf'), onFrame('Polars + SciPy', 'polars')]],
  ]);
}
