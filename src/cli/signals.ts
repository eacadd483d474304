// Ends the process on a signal, after the 'exit' listeners have cleaned up.
import { constants } from 'node:os';
import { statsOf } from './warm-up.js';

const KILLED_BY_SIGNAL = 128;
const ECHO_MS = 500;

/** A signal that was deferred. */
export class Interrupted extends Error {
  readonly time = performance.now();

  constructor(readonly exitCode: number) {
    super('Interrupted');
  }
}

const controller = new AbortController();
let isDeferred = false;

export const interruption = controller.signal;

/** From now on, the first signal only aborts `interruption`, so that the command can keep what it has. */
export function deferSignals(): void {
  isDeferred = true;
}

export function exitOnSignals(args: string[]): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    const exitCode = KILLED_BY_SIGNAL + constants.signals[signal];
    process.on(signal, () => {
      if (isDeferred && !interruption.aborted) return controller.abort(new Interrupted(exitCode));
      // npx hands a terminal's signal on, so it may come twice at once.
      if (isDeferred && performance.now() - (interruption.reason as Interrupted).time < ECHO_MS) return;
      process.removeAllListeners(signal);
      // Node's own exit waits for a read or write of a named pipe, perhaps for ever. To a shell, the code is the same.
      if (args.some((arg) => statsOf(arg)?.isFIFO())) process.on('exit', () => process.kill(process.pid, signal));
      process.exit(exitCode);
    });
  }
}
