#!/usr/bin/env node
// The command's entry. It imports little, so that the threads start while the rest is still loading.
import { CcfError, memoryError } from '../engine/errors.js';
import { IO_THREADS, limitBehind, limits, tasksLeft, tooLow } from '../engine/limits.js';
import { lacksAddresses, relaunch } from './relaunch.js';
import { warmUp } from './warm-up.js';

/** The threads with which Node starts. */
const NODE_THREADS = 7;
/** Node itself keeps most of these open. */
const LEAST_FILES = 24;

async function start(args: string[]): Promise<number> {
  const [left, isRelaunched] = [tasksLeft(), lacksAddresses()];
  if (limits.files < LEAST_FILES) throw memoryError(tooLow('files'));
  if (left < 1 + (isRelaunched ? NODE_THREADS : 0)) throw memoryError(tooLow('tasks'));
  if (isRelaunched) return relaunch(args);
  if (left < IO_THREADS) process.env.UV_THREADPOOL_SIZE = String(left);
  warmUp(args);
  return (await import('./program.js')).run(args);
}

start(process.argv.slice(2)).then(process.exit, (error: Error) => {
  process.stderr.write(`ccf: ${error instanceof CcfError ? error.message : (limitBehind(error) ?? error.message)}\n`);
  process.exit(1);
});
