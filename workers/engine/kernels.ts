// This thread's instance of the kernels in assembly/, which describes each of them. The build derives their types.
// Numbers are mostly addresses in the instance's own memory, which heap.ts hands out. A boolean comes back as 0 or 1.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

type Kernels = Awaited<ReturnType<typeof import('#kernels').instantiate>>;

/** `name` is one of the imports in package.json. */
export const compile = (name: string): WebAssembly.Module =>
  new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(name)));

const module = compile('#kernels');

/** An instance's memory never shrinks, so the only way to give it back is a new instance. */
export const instantiate = (): Kernels => new WebAssembly.Instance(module).exports as unknown as Kernels;

export const kernels: Kernels = { ...instantiate() };

type KernelSettings = { [K in keyof Kernels]?: Kernels[K] extends { value: infer V } ? V : never };

/** Sets variables of the kernels by their names. */
export function configure(settings: KernelSettings): void {
  for (const [name, value] of Object.entries(settings)) Reflect.get(kernels, name).value = value;
}
