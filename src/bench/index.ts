// Times each variant over thread counts and shares of its graph's edges.
import { rmSync } from 'node:fs';
import { findComponents, type Labellable, type Labelling } from '../components/index.js';
import { availableThreads, CcfError, type Phases, sumOf } from '../engine/index.js';
import type { Loaded } from '../graph/index.js';
import { Forecast, type Planned } from './forecast.js';
import { type BenchInput, smallestOf, type Trial } from './inputs.js';
import { sameLabelsCheck } from './labels.js';
import { coreUse, wasBusy } from './load.js';
import type { BenchOptions, Phase, RoundTables, Run, Setting, Timing } from './runs.js';
import { baseOf, nameOf, phaseNames } from './runs.js';
import { firstEdgesOf } from './sample.js';
import { time, timingOf } from './timing.js';
import { labelsPath, type Solved, wholeJob } from './whole-job.js';

type Check = ReturnType<typeof sameLabelsCheck>;

const isOutOfBudget = (error: unknown): error is CcfError => error instanceof CcfError && error.code === 'memory';

const byPhase = <T>(make: (phase: Phase) => T): Record<Phase, T> =>
  Object.fromEntries(phaseNames.map((phase) => [phase, make(phase)])) as Record<Phase, T>;

function withSpeedUp(run: Run, base: Run = run): Run {
  if (!base.medianMs || !run.medianMs) return run;
  const speedUp = base.medianMs / run.medianMs;
  const [own, theirs] = [run.phases, base.phases];
  const phaseOf = (timing: Timing, { medianMs }: Timing): Timing => ({
    ...timing,
    speedUp: medianMs / timing.medianMs,
  });
  const phases = own && theirs && byPhase((phase) => phaseOf(own[phase], theirs[phase]));
  return { ...run, speedUp, efficiency: (speedUp * base.threads) / run.threads, phases };
}

export class Comparison {
  /** The runs that have finished, by variant, graph, fraction and threads. */
  readonly runs: Run[] = [];
  readonly roundTables: RoundTables = { edges: 0, newPairs: new Map() };
  /** The largest graph that has been opened. */
  graph: Labellable | undefined;
  private readonly plan: Planned[];
  private readonly forecast: Forecast;
  private readonly checks = new Map<string, Check>();
  private readonly smallest: BenchInput;
  private readonly unopened: Set<BenchInput>;
  private isOpening = false;
  private stepStart = performance.now();

  constructor(
    private readonly trials: Trial[],
    private readonly options: BenchOptions,
  ) {
    const { fractions, threads } = options;
    const inputs = trials.map(({ input }) => input);
    this.plan = trials.flatMap(({ variant, input }) =>
      fractions.flatMap((fraction) =>
        threads.map((count) => ({
          ...variant,
          graph: input.name,
          fraction,
          threads: count,
          edges: fraction * input.edges,
        })),
      ),
    );
    this.unopened = new Set(inputs);
    this.forecast = new Forecast(options);
    this.smallest = smallestOf(inputs);
  }

  /** What is being timed, unless a graph is being made, and how many milliseconds are left in all. */
  get status(): { setting?: Setting; left: number } {
    const settings = this.plan.slice(this.runs.length);
    const openings = [...this.unopened].map(({ openingMs }) => openingMs);
    const step = this.isOpening ? (openings[0] ?? 0) : this.forecast.of(settings.slice(0, 1));
    const done = Math.min(performance.now() - this.stepStart, step);
    return {
      setting: this.isOpening ? undefined : settings[0],
      left: sumOf(openings) + this.forecast.of(settings) - done,
    };
  }

  /** Yields each run as it finishes. */
  async *run(): AsyncGenerator<Run> {
    const { fractions, threads } = this.options;
    for (const { variant, input } of this.trials) {
      for (const fraction of fractions) {
        const { graph, paths } = await this.open(input, fraction);
        for (const count of threads) {
          this.stepStart = performance.now();
          const run = await this.time({ ...variant, graph: input.name, fraction, threads: count }, input, graph, paths);
          this.runs.push(withSpeedUp(run, baseOf(run, this.runs)));
          yield this.runs[this.runs.length - 1];
        }
      }
    }
  }

  private async open(input: BenchInput, fraction: number): ReturnType<BenchInput['open']> {
    const { memory, signal } = this.options;
    [this.isOpening, this.stepStart] = [true, performance.now()];
    const { graph, paths } = await input.open();
    this.isOpening = false;
    this.unopened.delete(input);
    if (graph.stats.edges >= (this.graph?.stats.edges ?? 0)) this.graph = graph;
    return { graph: await firstEdgesOf(graph, fraction, { memory, signal }), paths };
  }

  /** Checks a result against the others on these edges, and keeps its rounds if all variants run on them. */
  private record(setting: Setting, input: BenchInput, { stats }: Loaded, result: Labelling): void {
    const key = `${setting.fraction} ${input.name}`;
    const check = this.checks.get(key) ?? sameLabelsCheck();
    this.checks.set(key, check);
    check(result);
    if (input !== this.smallest || setting.fraction !== this.options.fractions.at(-1)) return;
    this.roundTables.edges = stats.edges;
    this.roundTables.newPairs.set(
      nameOf(setting),
      result.rounds.map(({ newPairs }) => newPairs),
    );
  }

  private async time(setting: Setting, input: BenchInput, graph: Labellable, paths: string[]): Promise<Run> {
    const { memory, signal, repeats, wholeJob: reading } = this.options;
    const { threads } = setting;
    const nodes = graph.nodes.count;
    const { edges } = graph.stats;
    const run: Run = { ...setting, nodes, edges, aboveCores: threads > availableThreads() };
    const method = { ...setting, memory, signal };
    const samples: Phases['ms'][] = [];
    let start = performance.now();
    const solve = async (): Promise<Solved> =>
      reading
        ? wholeJob(paths, { ...reading, threads, memory, signal }, method)
        : { result: await findComponents(graph, method) };
    const after = ({ result, ms }: Solved): void => {
      this.forecast.observe({ ...setting, edges }, performance.now() - start);
      this.record(setting, input, graph, result);
      run.rounds = result.rounds.length;
      if (ms) samples.push(ms);
      // Replacing a file takes longer than writing one.
      if (reading) rmSync(labelsPath());
      start = performance.now();
    };
    try {
      const before = coreUse();
      const timing = await time(solve, after, this.options);
      const busy = wasBusy(before, coreUse(), threads);
      const phases =
        reading && byPhase((phase) => ({ ...timingOf(samples.slice(-repeats).map((ms) => ms[phase])), busy }));
      return { ...run, ...timing, busy, edgesPerSecond: (1000 * edges) / timing.medianMs, phases };
    } catch (error) {
      if (!isOutOfBudget(error)) throw error;
      return { ...run, rounds: undefined, outOfBudget: error.message };
    }
  }
}
