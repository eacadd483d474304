import type { RunOptions } from '../engine/options.js';

export const algorithmNames = [
  'ccf',
  'ccf-offline',
  'ccf-online',
  'ccf-secondary',
  'ccf-set',
  'ccf-groups',
  'union-find',
] as const;
export type AlgorithmName = (typeof algorithmNames)[number];

export interface Round {
  /** The pairs that the reducers found between two values of one key. */
  newPairs: number;
  /** The pairs that the round hands on. */
  pairs: number;
  ms: number;
}

export interface ComponentsOptions extends RunOptions {
  /** By default, `ccf`. */
  algorithm?: AlgorithmName;
  /** `false` leaves out the dedup pass of `ccf-offline`, `ccf-online` or `ccf-secondary`. */
  dedup?: boolean;
  onRound?: (round: Round) => void;
}
