import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

let collector: (() => void) | undefined;

/**
 * Frees this thread's hold on dropped shared arrays. V8 does not count a SharedArrayBuffer as memory
 * pressure, and kernels allocate no objects, so without this gigabytes would stay resident.
 */
export function collectGarbage(): void {
  if (!collector) {
    setFlagsFromString('--expose-gc');
    collector = runInNewContext('gc') as () => void;
  }
  collector();
}
