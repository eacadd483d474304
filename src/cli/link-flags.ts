// The flags of link prediction that one machine and a cluster share.
import { DEFAULT_METRIC, DEFAULT_TOP } from '../links/plan.js';
import { type Args, type Flags, toggle, valued } from './command.js';
import type { Terminal } from './terminal.js';

export const searchFlags: Flags = {
  metric: valued('How a pair is scored', { defaultDescription: DEFAULT_METRIC }),
  top: valued('How many links to find', { defaultDescription: String(DEFAULT_TOP) }),
  'per-node': toggle('Find that many for each node'),
};

export const logBaseFlag: Flags = {
  'log-base': valued('The base of the logarithm in adamic-adar', { defaultDescription: 'e' }),
};

export const logBaseOf = (args: Args): number | undefined =>
  args.text('log-base') === 'e' ? Math.E : args.number('log-base');

export function noteIdleLogBase(args: Args, metrics: string[], terminal: Terminal): void {
  if (args.has('log-base') && !metrics.includes('adamic-adar'))
    terminal.notice(`--log-base has no effect on ${metrics[0]}.`);
}
