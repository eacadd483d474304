// Preloaded into a run of ccf on Linux. Prints the CPU seconds of the whole process, and those of its busiest thread.
import { readdirSync, readFileSync, writeSync } from 'node:fs';

const secondsOf = (thread: string): number =>
  Number.parseInt(readFileSync(`/proc/self/task/${thread}/schedstat`, 'latin1'), 10) / 1e9;

process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  const busiest = Math.max(...readdirSync('/proc/self/task').map(secondsOf));
  writeSync(1, `${JSON.stringify({ all: (user + system) / 1e6, busiest })}\n`);
});
