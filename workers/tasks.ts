// The table of tasks. A task is named `module.function`.
import * as bands from './clusters/bands.js';
import * as summary from './clusters/summary.js';
import * as absorb from './components/absorb.js';
import * as dedup from './components/dedup.js';
import * as forest from './components/forest.js';
import * as giant from './components/giant.js';
import * as reducers from './components/reducers.js';
import * as sets from './components/sets.js';
import * as stars from './components/stars.js';
import * as arrays from './engine/arrays.js';
import * as shuffle from './engine/shuffle.js';
import * as edgeLists from './graph/edge-lists.js';
import * as rank from './graph/ids/rank.js';
import * as sort from './graph/ids/sort.js';
import * as volume from './graph/ids/volume.js';
import * as neighbors from './graph/neighbors.js';
import * as partners from './graph/partners.js';
import * as sizes from './graph/sizes.js';
import * as best from './links/best.js';
import * as hubs from './links/hubs.js';
import * as pairs from './links/pairs.js';
import * as perNode from './links/per-node.js';
import * as top from './links/top.js';
import * as trial from './links/trial.js';
import * as work from './links/work.js';
import * as shortest from './path/shortest.js';
import * as strongest from './path/strongest.js';
import * as chunk from './read/chunk.js';
import * as metis from './read/metis.js';
import * as parquet from './read/parquet/rows.js';
import * as listPages from './read/parquet/shared-values.js';
import * as sharedValues from './read/shared-values.js';
import * as rowGroup from './write/parquet.js';
import * as pieces from './write/pieces.js';
import * as text from './write/text.js';

export const modules = {
  arrays,
  chunk,
  metis,
  parquet,
  listPages,
  volume,
  sharedValues,
  rank,
  sort,
  shuffle,
  forest,
  giant,
  absorb,
  stars,
  reducers,
  dedup,
  sets,
  sizes,
  bands,
  partners,
  summary,
  edgeLists,
  strongest,
  shortest,
  neighbors,
  top,
  perNode,
  pairs,
  best,
  hubs,
  work,
  trial,
  pieces,
  rowGroup,
  text,
};

type Modules = typeof modules;
type Kernel<N> = N extends `${infer M extends keyof Modules}.${infer F}` ? Modules[M][F & keyof Modules[M]] : never;

export type TaskName = { [M in keyof Modules]: `${M}.${keyof Modules[M] & string}` }[keyof Modules];
export type TaskArgs<N> = Kernel<N> extends (args: infer A) => unknown ? A : never;
export type TaskResult<N> = Kernel<N> extends (args: never) => infer R ? Awaited<R> : never;

export async function runTasks(name: TaskName, list: unknown[]): Promise<unknown[]> {
  const [module, member] = name.split('.') as [keyof Modules, string];
  const kernels: Record<string, unknown> = modules[module];
  const results: unknown[] = [];
  for (const args of list) results.push(await (kernels[member] as (args: unknown) => unknown)(args));
  return results;
}
