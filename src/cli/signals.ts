// Ends the process on a signal, after the 'exit' listeners have cleaned up.
import { constants } from 'node:os';
import { statsOf } from './warm-up.js';

const KILLED_BY_SIGNAL = 128;

export function exitOnSignals(args: string[]): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      // Node's own exit waits for a read or write of a named pipe, perhaps for ever. To a shell, the code is the same.
      if (args.some((arg) => statsOf(arg)?.isFIFO())) process.on('exit', () => process.kill(process.pid, signal));
      process.exit(KILLED_BY_SIGNAL + constants.signals[signal]);
    });
  }
}
