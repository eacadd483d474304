// The benchmark graphs. Each is generated once, into the folder of --dir.
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { ccf, flags, outputOf, peerScript } from './harness.js';

const RECIPES = {
  'web-58k': 'web 10000',
  'web-580k': 'web 100000',
  'web-5M': 'web 875713',
  'web-51M': 'web 8757130',
  'shuffled-web-5M': 'web 875713 --shuffle',
  'wide-5M': 'web 875713 --ids wide',
  'text-5M': 'web 875713 --ids text',
  'rmat-4M': 'rmat 262144',
  'road-4M': 'road 1379917',
  'chain-5M': 'chain 5000000 --shuffle',
  'star-1M': 'star 1000000',
  'text-chain-20M': 'chain 20000000 --ids text',
  'web-330M': 'web 875713 --passes 65',
};

export type GraphName = keyof typeof RECIPES;

/** GAP goes by the extension. */
export function graph(name: GraphName): string {
  const path = join(flags.dir, `${name}.el`);
  if (!existsSync(path)) outputOf([...ccf, 'generate', ...RECIPES[name].split(' '), '-o', path]);
  return path;
}

/** The files of peers/make_files.py, and the graph that each is made from. */
const SOURCES = {
  'matches.csv': undefined,
  'matches-tenth.csv': undefined,
  'matches.parquet': undefined,
  'matches.csv.zst': undefined,
  'matches.jsonl': undefined,
  'matches.parts': undefined,
  'matches.arrow': undefined,
  'urls.csv': undefined,
  'urls.csv.gz': undefined,
  'urls.jsonl': undefined,
  'urls.parquet': undefined,
  'mails.csv': undefined,
  'stamps.parquet': undefined,
  'further.csv': undefined,
  'nested.jsonl': undefined,
  'sorted.parquet': undefined,
  'zstd.parquet': undefined,
  'gzip.parquet': undefined,
  'matches.csv.gz': undefined,
  'rows.parquet': 'web-58k',
  'row-groups.parquet': 'web-58k',
  'rows.parts': 'web-58k',
  'web.int32': 'web-51M',
  'records.parquet': undefined,
  'records.csv': undefined,
  'never-100k.parquet': undefined,
  'never-1M.parquet': undefined,
  'sources.parquet': undefined,
  'hashes.parquet': undefined,
  'web.parquet': 'web-51M',
  'one-group.parquet': 'web-51M',
  'weighted.tsv': 'web-51M',
  'quoted.csv': 'text-5M',
  'plain.csv': 'web-5M',
  'percent.csv': 'web-5M',
  'verdicts.csv': 'web-5M',
  'escaped.csv': 'web-5M',
  'framed.md': 'web-5M',
  'networkx.txt': 'web-5M',
  'lz4.parquet': 'web-51M',
  'visits.parquet': undefined,
  'tags.tsv': undefined,
  'hubs.tsv': undefined,
  'hubs-1M.tsv': undefined,
  'dense.tsv': undefined,
} as const;

export type FileName = keyof typeof SOURCES;

export function file(name: FileName): string {
  const path = join(flags.dir, name);
  if (existsSync(path)) return path;
  const source = SOURCES[name];
  outputOf([flags.python, peerScript('make_files.py'), name, `${path}.part`, ...(source ? [graph(source)] : [])]);
  renameSync(`${path}.part`, path);
  return path;
}

/** The flags that keep the likely matches. */
export const LIKELY = ['--weight', 'match_probability', '--min-weight', '0.9'];

/** The programs that pack a graph, with their flags. */
const PACKERS = { gzip: [], zstd: [], bzip2: [], xz: ['--threads=2', '-1'] };

export function packedGraph(name: GraphName, program: keyof typeof PACKERS): string {
  const path = `${graph(name)}.${program}`;
  if (existsSync(path)) return path;
  outputOf(['sh', '-c', '"$@" > "$0"', `${path}.part`, program, ...PACKERS[program], '-c', graph(name)]);
  renameSync(`${path}.part`, path);
  return path;
}
