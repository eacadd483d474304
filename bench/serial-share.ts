// Preloaded into a run of ccf. Prints for how many milliseconds the pool had at least two tasks; the rest is serial.
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';

const { Piscina } = createRequire(import.meta.url)('piscina') as typeof import('piscina');
const { run } = Piscina.prototype;
let tasks = 0;
let parallel = 0;
let changed = 0;

function count(change: number): void {
  const now = performance.now();
  if (tasks >= 2) parallel += now - changed;
  changed = now;
  tasks += change;
}

Piscina.prototype.run = function (...args) {
  count(1);
  return run.apply(this, args).finally(() => count(-1));
};
process.on('exit', () => writeSync(1, `${parallel}\n`));
