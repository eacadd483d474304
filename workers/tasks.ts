// Runs a task by its name, which is `module.function`.
import * as modules from './modules.js';

type Modules = typeof modules;
type Kernel<N> = N extends `${infer M extends keyof Modules}.${infer F}` ? Modules[M][F & keyof Modules[M]] : never;

export type TaskName = { [M in keyof Modules]: `${M}.${keyof Modules[M] & string}` }[keyof Modules];
export type TaskArgs<N> = Kernel<N> extends (args: infer A) => unknown ? A : never;
export type TaskResult<N> = Kernel<N> extends (args: never) => infer R ? Awaited<R> : never;

/** Tasks that several threads are given at once. Each claims the next by counting `taken` up, so none waits for the main thread. */
export interface Claims {
  /** The arguments that all the tasks have. */
  common: object;
  taken: Int32Array;
}

export interface Tasks {
  name: TaskName;
  /** The task runs once for each of these arguments. */
  list: unknown[];
  claims?: Claims;
}

/** Gives the place in the list and the result of each task that this thread has run. */
export async function runTasks({ name, list, claims }: Tasks): Promise<[number, unknown][]> {
  const [module, member] = name.split('.');
  const kernel: (args: unknown) => unknown = Reflect.get(Reflect.get(modules, module), member);
  const results: [number, unknown][] = [];
  const next = (): number => (claims ? Atomics.add(claims.taken, 0, 1) : results.length);
  for (let place = next(); place < list.length; place = next())
    results.push([place, await kernel(claims ? { ...claims.common, ...(list[place] as object) } : list[place])]);
  return results;
}
