// The table of tasks. A task is named `module.function`; a thread loads a module when it first needs it.

const modules = {
  arrays: () => import('./arrays.js'),
  chunk: () => import('./read/chunk.js'),
  metis: () => import('./read/metis.js'),
  parquet: () => import('./read/parquet.js'),
  dictionary: () => import('./ids/dictionary.js'),
  rank: () => import('./ids/rank.js'),
  spell: () => import('./ids/spell.js'),
  sort: () => import('./ids/sort.js'),
  shuffle: () => import('./shuffle.js'),
  forest: () => import('./components/forest.js'),
  stars: () => import('./components/stars.js'),
  reducers: () => import('./components/reducers.js'),
  dedup: () => import('./components/dedup.js'),
  sizes: () => import('./components/sizes.js'),
  adjacency: () => import('./links/adjacency.js'),
  top: () => import('./links/top.js'),
  perNode: () => import('./links/per-node.js'),
  pairs: () => import('./links/pairs.js'),
  best: () => import('./links/best.js'),
  rows: () => import('./write/rows.js'),
  text: () => import('./write/text.js'),
};

type Modules = { [M in keyof typeof modules]: Awaited<ReturnType<(typeof modules)[M]>> };
type Kernel<N> = N extends `${infer M extends keyof Modules}.${infer F}` ? Modules[M][F & keyof Modules[M]] : never;

export type TaskName = { [M in keyof Modules]: `${M}.${keyof Modules[M] & string}` }[keyof Modules];
export type TaskArgs<N> = Kernel<N> extends (args: infer A) => unknown ? A : never;
export type TaskResult<N> = Kernel<N> extends (args: never) => infer R ? Awaited<R> : never;

const kernels = new Map<TaskName, (args: unknown) => unknown>();

export async function runTask(name: TaskName, args: unknown): Promise<unknown> {
  let kernel = kernels.get(name);
  if (!kernel) {
    const [module, member] = name.split('.') as [keyof Modules, string];
    const exported: Record<string, unknown> = await modules[module]();
    kernel = exported[member] as (args: unknown) => unknown;
    kernels.set(name, kernel);
  }
  return kernel(args);
}
