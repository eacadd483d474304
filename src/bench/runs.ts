// What a comparison is asked for, and what it finds.
import type { Method } from '../components/algorithms.js';
import type { ReadPlan } from '../read/plan.js';

/** An algorithm, with or without its dedup pass. */
export type Variant = Pick<Method, 'algorithm' | 'dedup'>;

export const nameOf = ({ algorithm, dedup }: Variant): string => (dedup ? algorithm : `${algorithm}/no-dedup`);

export interface Setting extends Variant {
  /** The name of the input. */
  graph: string;
  fraction: number;
  threads: number;
}

export interface BenchOptions {
  variants: Variant[];
  /** The thread counts and the fractions are in ascending order. */
  threads: number[];
  fractions: number[];
  repeats: number;
  warmups: number;
  memory?: number;
  /** How to read the files, if each run is to read them and write its labels. */
  wholeJob?: ReadPlan;
  signal?: AbortSignal;
}

export const phaseNames = ['read', 'index', 'components', 'write'];

export interface Timing {
  medianMs: number;
  minMs: number;
  maxMs: number;
  /** The median absolute deviation, as a share of the median. */
  spread: number;
  tooShort: boolean;
  tooNoisy: boolean;
  /** Whether other work had the cores, so that the time says little. */
  busy?: boolean;
  /** Against the fewest threads that finished, with the same variant and edges. */
  speedUp?: number;
}

export interface Run extends Setting, Partial<Timing> {
  nodes: number;
  edges: number;
  /** Whether there are more threads than cores, so that the time says nothing about scaling. */
  aboveCores: boolean;
  edgesPerSecond?: number;
  rounds?: number;
  /** The new pairs of each round, for the report. `--json` leaves them out. */
  newPairs?: number[];
  efficiency?: number;
  /** Only for the whole job, by the `phaseNames`. */
  phases?: Record<string, Timing>;
  /** Why there is no timing. */
  outOfBudget?: string;
}

export const isDoubtful = ({ busy, tooShort, tooNoisy }: Partial<Timing> = {}): boolean =>
  Boolean(busy || tooShort || tooNoisy);

export const isSameTrial = (a: Run, b: Run): boolean => nameOf(a) === nameOf(b) && a.graph === b.graph;

/** The run against which this one's speed-up is stated. */
export const baseOf = (run: Run, runs: Run[]): Run | undefined =>
  runs.find((other) => isSameTrial(other, run) && other.fraction === run.fraction && other.medianMs);
