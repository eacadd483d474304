// Times the algorithms on a graph that is already in memory, over thread counts and shares of its edges.
import { Bench } from 'tinybench';
import { connectedComponents } from '../components/index.js';
import type { AlgorithmName } from '../components/options.js';
import type { Components } from '../components/result.js';
import { availableThreads } from '../engine/threads.js';
import { CcfError } from '../errors.js';
import type { Graph } from '../graph.js';
import { firstEdgesOf } from './sample.js';

export interface BenchOptions {
  algorithms: AlgorithmName[];
  /** Both ascend. */
  threads: number[];
  fractions: number[];
  repeats: number;
  warmups: number;
  memory?: number;
  onRun?(done: number, total: number): void;
}

export interface Timing {
  medianMs: number;
  minMs: number;
  maxMs: number;
  /** The median absolute deviation, as a share of the median. */
  spread: number;
  edgesPerSecond: number;
  rounds: number;
}

export interface Run extends Partial<Timing> {
  algorithm: AlgorithmName;
  fraction: number;
  nodes: number;
  edges: number;
  threads: number;
  /** Whether there are more threads than cores, so that the time says nothing about scaling. */
  aboveCores: boolean;
  /** Against the fewest threads that finished, with the same algorithm and edges. */
  speedUp?: number;
  efficiency?: number;
  /** Why there is no timing. */
  outOfBudget?: string;
}

/** On a small graph, one run is over before the threads have compiled their kernels. */
const LEAST_WARM_UP_MS = 400;

const bytesOf = (labels: Int32Array): Buffer => Buffer.from(labels.buffer, labels.byteOffset, labels.byteLength);

/** Returns a check that throws unless every result has the labels of the first. */
export function sameLabelsCheck(): (result: Pick<Components, 'labels' | 'algorithm' | 'threads'>) => void {
  let first: Pick<Components, 'labels' | 'algorithm' | 'threads'> | undefined;
  return (result) => {
    first ??= result;
    if (bytesOf(first.labels).equals(bytesOf(result.labels))) return;
    const [one, other] = [first, result].map(({ algorithm, threads }) => `${algorithm} on ${threads} threads`);
    throw new CcfError(
      'worker',
      `The labels of ${other} differ from those of ${one}. This is a defect in ccf; please report it.`,
    );
  };
}

async function time(
  solve: () => Promise<Components>,
  check: (result: Components) => void,
  edges: number,
  options: BenchOptions,
): Promise<Timing> {
  const { repeats, warmups } = options;
  const bench = new Bench({
    time: 0,
    iterations: repeats,
    warmup: warmups > 0,
    warmupTime: LEAST_WARM_UP_MS,
    warmupIterations: warmups,
    throws: true,
  });
  let last: Components | undefined;
  const run = async (): Promise<void> => {
    last = await solve();
  };
  bench.add('components', run, { async: true, afterEach: () => last && check(last) });
  const [{ result }] = await bench.run();
  if (result.state !== 'completed') throw new CcfError('worker', `The benchmark ended as ${result.state}.`);
  const { p50, min, max, mad } = result.latency;
  return {
    medianMs: p50,
    minMs: min,
    maxMs: max,
    spread: mad / p50,
    edgesPerSecond: (1000 * edges) / p50,
    rounds: last?.rounds.length ?? 0,
  };
}

function withSpeedUp(run: Run, runs: Run[]): Run {
  const base = runs.find(
    (other) => other.algorithm === run.algorithm && other.fraction === run.fraction && other.medianMs,
  );
  if (!base?.medianMs || !run.medianMs) return run;
  const speedUp = base.medianMs / run.medianMs;
  return { ...run, speedUp, efficiency: (speedUp * base.threads) / run.threads };
}

export async function benchmark(whole: Graph, options: BenchOptions): Promise<Run[]> {
  const { algorithms, fractions, memory } = options;
  const total = algorithms.length * fractions.length * options.threads.length;
  const runs: Run[] = [];
  for (const fraction of fractions) {
    const graph = await firstEdgesOf(whole, fraction, { memory });
    const { nodes, edges } = graph;
    const check = sameLabelsCheck();
    // Threads change least often, because each count has a pool to start.
    for (const threads of options.threads) {
      for (const algorithm of algorithms) {
        options.onRun?.(runs.length, total);
        const run: Run = { algorithm, fraction, nodes, edges, threads, aboveCores: threads > availableThreads() };
        try {
          const solve = (): Promise<Components> => connectedComponents(graph, { algorithm, threads, memory });
          runs.push({ ...run, ...(await time(solve, check, edges, options)) });
        } catch (error) {
          if (!(error instanceof CcfError && error.code === 'memory')) throw error;
          runs.push({ ...run, outOfBudget: error.message });
        }
      }
    }
  }
  return algorithms
    .flatMap((algorithm) => runs.filter((run) => run.algorithm === algorithm))
    .map((run) => withSpeedUp(run, runs));
}
