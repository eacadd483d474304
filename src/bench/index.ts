// Times each variant over thread counts and shares of its graph's edges.
import { rmSync } from 'node:fs';
import { findComponents, type Labellable } from '../components/index.js';
import { availableThreads, CcfError, type Phases, sumOf } from '../engine/index.js';
import { forecastOf } from './forecast.js';
import type { BenchInput, Trial } from './inputs.js';
import { sameLabelsCheck } from './labels.js';
import { coreUse, wasBusy } from './load.js';
import { type BenchOptions, baseOf, phaseNames, type Run, type Setting } from './runs.js';
import { firstEdgesOf } from './sample.js';
import { repeat, timingOf } from './timing.js';
import { labelsPath, wholeJob } from './whole-job.js';

interface BenchStep {
  setting: Setting;
  input: BenchInput;
  /** With the opening of the input, if this is the first step on it. */
  forecast: number;
}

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
  private readonly steps: BenchStep[] = [];
  private readonly check = sameLabelsCheck();
  private isOpening = false;
  private readonly start = performance.now();
  private stepStart = this.start;

  constructor(
    trials: Trial[],
    private readonly options: BenchOptions,
  ) {
    for (const { variant, input } of trials)
      for (const fraction of options.fractions)
        for (const threads of options.threads) {
          const setting = { ...variant, graph: input.name, fraction, threads };
          const opening = this.steps.some((step) => step.input === input) ? 0 : input.openingMs;
          this.steps.push({ setting, input, forecast: opening + forecastOf(setting, input.edges, options) });
        }
  }

  /** What is being timed, unless a graph is being made, and the milliseconds that are left at the pace so far. */
  get status(): { setting?: Setting; left: number } {
    const forecasts = this.steps.map(({ forecast }) => forecast);
    const next = this.runs.length;
    const pace = next > 0 ? (this.stepStart - this.start) / sumOf(forecasts.slice(0, next)) : 1;
    const done = Math.min(performance.now() - this.stepStart, pace * (forecasts[next] ?? 0));
    const left = pace * sumOf(forecasts.slice(next)) - done;
    return { setting: this.isOpening ? undefined : this.steps[next]?.setting, left };
  }

  /** Yields each run as it finishes. */
  async *run(): AsyncGenerator<Run> {
    const { memory, signal } = this.options;
    for (const { setting, input } of this.steps) {
      this.isOpening = true;
      const { graph, paths } = await input.open();
      this.isOpening = false;
      if (graph.stats.edges >= (this.graph?.stats.edges ?? 0)) this.graph = graph;
      const run = await this.time(setting, await firstEdgesOf(graph, setting.fraction, { memory, signal }), paths);
      addSpeedUps(run, baseOf(run, this.runs));
      this.runs.push(run);
      this.stepStart = performance.now();
      yield run;
    }
  }

  private async time(setting: Setting, graph: Labellable, paths: string[]): Promise<Run> {
    const { memory, signal, wholeJob: reading } = this.options;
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
