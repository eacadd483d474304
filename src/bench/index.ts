// Times each variant over thread counts and shares of its graph's edges.
import { rmSync } from 'node:fs';
import { findComponents, type Labellable } from '../components/index.js';
import { availableThreads, CcfError, type Phases, sumOf } from '../engine/index.js';
import { Forecast, type Step } from './forecast.js';
import type { Trial } from './inputs.js';
import { sameLabelsCheck } from './labels.js';
import { coreUse, wasBusy } from './load.js';
import { type BenchOptions, baseOf, phaseNames, type Run, type Setting } from './runs.js';
import { firstEdgesOf } from './sample.js';
import { repeat, timingOf } from './timing.js';
import { labelsPath, wholeJob } from './whole-job.js';

function addSpeedUps(run: Run, base: Run = run): void {
  if (!base.medianMs || !run.medianMs) return;
  run.speedUp = base.medianMs / run.medianMs;
  run.efficiency = (run.speedUp * base.threads) / run.threads;
  if (!run.phases || !base.phases) return;
  for (const phase of phaseNames) run.phases[phase].speedUp = base.phases[phase].medianMs / run.phases[phase].medianMs;
}

export class Comparison {
  /** The runs that have finished, by variant, graph, fraction and threads. */
  readonly runs: Run[] = [];
  /** The largest graph that has been opened. */
  graph: Labellable | undefined;
  private readonly steps: Step[] = [];
  private readonly forecast: Forecast;
  private readonly check = sameLabelsCheck();
  private isOpening = false;
  private stepStart = performance.now();

  constructor(
    trials: Trial[],
    private readonly options: BenchOptions,
  ) {
    this.forecast = new Forecast(options);
    for (const { variant, input } of trials)
      for (const fraction of options.fractions)
        for (const threads of options.threads) {
          const isFirst = this.steps.every((step) => step.input !== input);
          this.steps.push({ setting: { ...variant, graph: input.name, fraction, threads }, input, isFirst });
        }
  }

  /** What is being timed, unless a graph is being made, and how many milliseconds are left in all. */
  get status(): { setting?: Setting; left: number } {
    const steps = this.steps.slice(this.runs.length);
    const times = steps.map((step) => this.forecast.of(step));
    const done = Math.min(performance.now() - this.stepStart, times[0] ?? 0);
    return { setting: this.isOpening ? undefined : steps[0]?.setting, left: sumOf(times) - done };
  }

  /** Yields each run as it finishes. */
  async *run(): AsyncGenerator<Run> {
    const { memory, signal } = this.options;
    for (const step of this.steps) {
      this.stepStart = performance.now();
      this.isOpening = true;
      const { graph, paths } = await step.input.open();
      this.isOpening = false;
      if (graph.stats.edges >= (this.graph?.stats.edges ?? 0)) this.graph = graph;
      const run = await this.time(step, await firstEdgesOf(graph, step.setting.fraction, { memory, signal }), paths);
      addSpeedUps(run, baseOf(run, this.runs));
      this.runs.push(run);
      yield run;
    }
  }

  private async time(step: Step, graph: Labellable, paths: string[]): Promise<Run> {
    const { memory, signal, wholeJob: reading } = this.options;
    const { setting } = step;
    const { threads } = setting;
    const { edges } = graph.stats;
    const run: Run = { ...setting, nodes: graph.nodes.count, edges, aboveCores: threads > availableThreads() };
    const method = { ...setting, memory, signal };
    const sample = async (): Promise<Phases['ms']> => {
      const start = performance.now();
      const { result, ms } = reading
        ? await wholeJob(paths, { ...reading, threads, memory, signal }, method)
        : { result: await findComponents(graph, method), ms: {} };
      const total = performance.now() - start;
      this.forecast.observe(step, total);
      this.check(result, `${setting.fraction} ${setting.graph}`);
      run.rounds = result.rounds.length;
      run.newPairs = result.rounds.map(({ newPairs }) => newPairs);
      // Replacing a file takes longer than writing one.
      if (reading) rmSync(labelsPath());
      return { ...ms, total };
    };
    try {
      const before = coreUse();
      const samples = await repeat(sample, this.options);
      const busy = wasBusy(before, coreUse(), threads);
      const timed = (phase: string) => ({ ...timingOf(samples.map((ms) => ms[phase])), busy });
      const timing = timed('total');
      const phases = reading && Object.fromEntries(phaseNames.map((phase) => [phase, timed(phase)]));
      return { ...run, ...timing, edgesPerSecond: (1000 * edges) / timing.medianMs, phases };
    } catch (error) {
      if (!(error instanceof CcfError && error.code === 'memory')) throw error;
      return { ...run, rounds: undefined, outOfBudget: error.message };
    }
  }
}
