#!/usr/bin/env node
// The command's entry. It imports little, so that the threads start while the rest is still loading.
import { limitBehind, underLimits } from './ulimit.js';
import { warmUp } from './warm-up.js';

async function start(args: string[]): Promise<number> {
  return underLimits(args, async () => {
    warmUp(args);
    return (await import('./program.js')).run(args);
  });
}

start(process.argv.slice(2)).then(process.exit, (error: Error) => {
  process.stderr.write(`ccf: ${limitBehind(error) ?? error.message}\n`);
  process.exit(1);
});
