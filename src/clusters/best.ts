// The limit with the best quality by a truth, and the plainest way to write a limit.

import type { JudgedEdges } from '../../workers/clusters/cuts.js';
import type { ThresholdQuality } from '../../workers/clusters/quality.js';
import type { Job } from '../engine/index.js';
import type { TrueClusters } from './truth.js';

/** How the limits that a user gives stand to the strengths by which clusters join. */
export interface LimitScale {
  strengthOf(limit: number): number;
  limitOf(strength: number): number;
}

export interface BestLimit extends ThresholdQuality {
  /** The limit with the fewest digits that gives the same clusters. */
  shortest: number;
  /** Given if no lower limit was tried that joins more, so that one may be better. */
  isLowest?: true;
}

export interface Swept {
  best?: BestLimit;
  /** The quality at some hundred limits, the strictest first. */
  curve?: ThresholdQuality[];
}

/** The limit with the fewest digits that a join of this `strength` reaches, and one that is `isTooWeak` does not. */
export function plainestLimit(scale: LimitScale, strength: number, isTooWeak: (strength: number) => boolean): number {
  const exact = scale.limitOf(strength);
  const fits = (limit: number): boolean => scale.strengthOf(limit) <= strength && !isTooWeak(scale.strengthOf(limit));
  for (let digits = 1; digits < 17; digits++) {
    const step = 10 ** (Math.floor(Math.log10(Math.abs(exact))) + 1 - digits);
    const plain = [exact, exact - step, exact + step].map((near) => Number(near.toPrecision(digits))).find(fits);
    if (plain !== undefined) return plain;
  }
  return exact;
}

/** `lowest` is the strength down to which the joins are known. By default it is that of the last edge. */
export async function sweep(
  job: Job,
  joined: JudgedEdges & { gains?: Float64Array },
  truth: TrueClusters,
  scale: LimitScale,
  lowest?: number,
): Promise<Swept> {
  if (!joined.gains) return {};
  const { best, next, curve } = await job.task('quality.sweep', { ...joined, gains: joined.gains, ...truth });
  if (!best) return {};
  const isTooWeak = (strength: number): boolean =>
    next === undefined ? strength < (lowest ?? curve[curve.length - 1].threshold) : strength <= next;
  const shortest = plainestLimit(scale, best.threshold, isTooWeak);
  // A mean may lie between two limits that differ in their last digit.
  const exact = scale.limitOf(best.threshold);
  const threshold = scale.strengthOf(exact) === best.threshold ? exact : shortest;
  return {
    best: { ...best, threshold, shortest, ...(next === undefined && best.recall < 1 && { isLowest: true }) },
    curve: curve.map((point) => ({ ...point, threshold: scale.limitOf(point.threshold) })),
  };
}
