// Runs whole processes in turns, checks that their answers agree, and keeps the median run of each.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual, parseArgs } from 'node:util';

export const { values: flags, positionals: suiteNames } = parseArgs({
  allowPositionals: true,
  options: {
    python: { type: 'string', default: 'python3' },
    gap: { type: 'string' },
    'graphframes-jars': { type: 'string' },
    skip: { type: 'string' },
    runs: { type: 'string', default: '3' },
    dir: { type: 'string', default: join(tmpdir(), 'ccf-bench') },
  },
});
mkdirSync(flags.dir, { recursive: true });

export const root = dirname(createRequire(import.meta.url).resolve('#package'));
export const peerScript = (name: string): string => join(root, 'bench/peers', name);
export const ccf = [process.execPath, join(root, 'dist/cli/main.cjs')];

/** What a run found, and the seconds that it says it spent solving. */
export interface Report {
  answer?: unknown;
  solve?: number;
  /** Given if only a part of the process is timed. */
  seconds?: number;
  /** The CPU seconds of the process, and of its busiest thread. */
  cpu?: { all: number; busiest: number };
}

export interface Contender {
  name: string;
  /** Absent if the contender is not installed. */
  command?: string[];
  /** A command whose output is piped into it. */
  feed?: string[];
  /** Untimed work before each run. */
  prepare?(): void;
  read(stdout: string): Report;
}

export interface Result extends Report {
  seconds: number;
  /** The peak resident memory, where GNU time is there to tell. */
  megabytes?: number;
}

const GNU_TIME = '/usr/bin/time';
const canWeigh = existsSync(GNU_TIME) && spawnSync(GNU_TIME, ['-f', '%M', 'true']).status === 0;

/** Runs a command to its end, and returns its output. */
export function outputOf([program, ...args]: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 30 });
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} failed: ${error?.message ?? stderr.slice(-2000)}`);
  return stdout;
}

function runOnce({ feed, prepare, read }: Contender, command: string[]): Result {
  const peakFile = join(flags.dir, 'peak');
  const weighed = canWeigh ? [GNU_TIME, '-f', '%M', '-o', peakFile, ...command] : command;
  const pipeline = `"\${@:1:${feed?.length}}" | "\${@:${(feed?.length ?? 0) + 1}}"`;
  prepare?.();
  const start = performance.now();
  const stdout = outputOf(feed ? ['bash', '-o', 'pipefail', '-c', pipeline, 'bash', ...feed, ...weighed] : weighed);
  const seconds = (performance.now() - start) / 1000;
  const megabytes = canWeigh ? (1024 * Number(readFileSync(peakFile, 'utf8'))) / 1e6 : undefined;
  return { seconds, ...read(stdout), megabytes };
}

/** A contender that takes longer than this runs only once. */
const LONG_SECONDS = 15;

/** The median run of each contender, or nothing for a missing one. */
export function race(contenders: Contender[], runs = Number(flags.runs)): (Result | undefined)[] {
  const results: Result[][] = contenders.map(() => []);
  let agreed: { name: string; answer: unknown } | undefined;
  for (let run = 0; run < runs; run++) {
    for (const [i, contender] of contenders.entries()) {
      if (!contender.command || (flags.skip && contender.name.includes(flags.skip))) continue;
      if (results[i][0]?.seconds > LONG_SECONDS) continue;
      const result = runOnce(contender, contender.command);
      results[i].push(result);
      if (result.answer === undefined) continue;
      agreed ??= { name: contender.name, answer: result.answer };
      if (isDeepStrictEqual(result.answer, agreed.answer)) continue;
      throw new Error(
        `${contender.name} found ${JSON.stringify(result.answer)}, but ${agreed.name} ${JSON.stringify(agreed.answer)}`,
      );
    }
  }
  return results.map((list) => list.sort((a, b) => a.seconds - b.seconds)[list.length >> 1]);
}
