// Runs a task by its name, which is `module.function`.
import * as modules from './modules.js';

type Modules = typeof modules;
type Kernel<N> = N extends `${infer M extends keyof Modules}.${infer F}` ? Modules[M][F & keyof Modules[M]] : never;

export type TaskName = { [M in keyof Modules]: `${M}.${keyof Modules[M] & string}` }[keyof Modules];
export type TaskArgs<N> = Kernel<N> extends (args: infer A) => unknown ? A : never;
export type TaskResult<N> = Kernel<N> extends (args: never) => infer R ? Awaited<R> : never;

export async function runTasks(name: TaskName, list: unknown[]): Promise<unknown[]> {
  const [module, member] = name.split('.');
  const kernels: Record<string, unknown> = Reflect.get(modules, module);
  const results: unknown[] = [];
  for (const args of list) results.push(await (kernels[member] as (args: unknown) => unknown)(args));
  return results;
}
