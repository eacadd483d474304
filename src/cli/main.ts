#!/usr/bin/env node
// The command's entry. It imports little, so that the threads start while the rest is still loading.
import { limitBehind, underLimits } from './ulimit.js';
import { warmUp } from './warm-up.js';

const args = process.argv.slice(2);

async function start(): Promise<number> {
  warmUp(args);
  return (await import('./program.js')).run(args);
}

underLimits(args, start).then(process.exit, (error: Error) => {
  process.stderr.write(`ccf: ${limitBehind(error) ?? error.message}\n`);
  process.exit(1);
});
