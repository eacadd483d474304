// Runs a large bundle from the bytecode that the build has saved, which spares the command a third of its start, and
// each thread a fifth. Bytecode suits only the Node that made it. Any other compiles the source.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const THREADS_START_MS = 150;

const bytecodePath = (source: string): string => `${source}.${process.version}-${process.platform}-${process.arch}`;

/** A script has no `import()` of its own, so the bundle is given a function in its place. */
export const scriptOf = (bundle: string): string =>
  `(function (exports, require, module, __filename, __dirname, __import) {${bundle.replace(/\bimport\(/g, '__import(')}\n})`;

/**
 * With a thread on every core, a compiler in the background only delays the code that the threads are waiting for.
 * V8 takes bytecode only under the flags with which it was made.
 */
export const compileInForeground = (): void => setFlagsFromString('--no-concurrent-recompilation');

/**
 * Node 20 compiles a function that has run for a short while, and so all that opens a file if there are thousands. That takes
 * longer than it saves. Threads start slowly once this flag has changed, so it waits until they run.
 */
export function compileOnlyHotCode(): void {
  if (!process.versions.v8.startsWith('11.')) return;
  setTimeout(() => setFlagsFromString('--ticks-before-optimization=60'), THREADS_START_MS).unref();
}

/** `source` is the path of such a script. */
export function saveBytecode(source: string): void {
  compileInForeground();
  setFlagsFromString('--no-lazy');
  const script = new Script(readFileSync(source, 'utf8'), { filename: source });
  setFlagsFromString('--lazy');
  writeFileSync(bytecodePath(source), script.createCachedData());
}

/** Runs the script as the body of a CommonJS module. */
export function runScript(
  source: string,
  own: NodeJS.Module,
  load: NodeJS.Require,
  importPackage: (name: string) => Promise<unknown>,
): void {
  const cachedData = existsSync(bytecodePath(source)) ? readFileSync(bytecodePath(source)) : undefined;
  const script = new Script(readFileSync(source, 'utf8'), { filename: source, cachedData });
  script.runInThisContext()(own.exports, load, own, own.filename, dirname(own.filename), importPackage);
}
