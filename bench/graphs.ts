// The benchmark graphs. Each is generated once, into the folder of --dir.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ccf, flags, outputOf } from './harness.js';

const RECIPES = {
  'web-58k': 'web 10000',
  'web-580k': 'web 100000',
  'web-5M': 'web 875713',
  'web-51M': 'web 8757130',
  'shuffled-web-5M': 'web 875713 --shuffle',
  'wide-5M': 'web 875713 --ids wide',
  'text-5M': 'web 875713 --ids text',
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

/** One gzip member, as the gzip program writes it. */
export function gzippedGraph(name: GraphName): string {
  const path = `${graph(name)}.gz`;
  if (!existsSync(path)) outputOf(['gzip', '--keep', graph(name)]);
  return path;
}
