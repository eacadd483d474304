// The flag --thresholds, and the figures that it gives.
import { checkThresholds, type Level } from '../clusters/thresholds.js';
import { usageError } from '../engine/index.js';
import { type Args, type Flags, toggle, valued } from './command.js';

export const thresholdFlags: Flags = {
  thresholds: valued('Read once, and find the components at each of these limits: 0.5,0.9'),
  distances: toggle('The thresholds are upper limits'),
};

/** The thresholds as they were spelled. */
export function thresholdsOf(args: Args): string[] | undefined {
  const thresholds = args
    .text('thresholds')
    ?.split(',')
    .map((text) => text.trim());
  const distances = args.toggle('distances');
  const [limit, side] = distances ? ['max-weight', 'upper'] : ['min-weight', 'lower'];
  if (distances && !thresholds)
    throw usageError('--distances turns --thresholds into upper limits. For a single one, say --max-weight.');
  if (thresholds && args.text(limit))
    throw usageError(`--thresholds are ${side} limits, in place of --${limit}. Give one of them.`);
  if (thresholds) checkThresholds(thresholds);
  return thresholds;
}

/** A level as JSON lists it. */
export function thresholdFacts({ threshold, count, largest, singletons }: Level): object {
  return { threshold, components: count, largest, singletons };
}
