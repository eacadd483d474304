import { type RunOptions, runOptionsIn, usageError } from '../engine/index.js';
import { combinedCcf } from './combined.js';
import { unionFind } from './forest.js';
import { fusedDedup, groupMinimum, iterateAndDedup } from './published.js';
import type { Algorithm, Round } from './rounds.js';

export type AlgorithmName = 'ccf' | `ccf-${'offline' | 'online' | 'secondary' | 'set' | 'groups'}` | 'union-find';

export interface ComponentsOptions extends RunOptions {
  /** By default, `ccf`. */
  algorithm?: AlgorithmName;
  /** `false` leaves out the dedup pass of `ccf-offline`, `ccf-online` or `ccf-secondary`. */
  dedup?: boolean;
  onRound?: (round: Round) => void;
}

interface AlgorithmEntry {
  run: Algorithm;
  /** Whether its dedup pass can be left out. */
  optionalDedup?: boolean;
  /** Whether its rounds start from the rows as given. The others can work on edges that were combined on the way in. */
  needsRows?: boolean;
}

export const algorithms: Record<AlgorithmName, AlgorithmEntry> = {
  ccf: { run: combinedCcf },
  'ccf-offline': { run: iterateAndDedup('offline'), optionalDedup: true, needsRows: true },
  'ccf-online': { run: iterateAndDedup('online'), optionalDedup: true, needsRows: true },
  'ccf-secondary': { run: iterateAndDedup('secondary'), optionalDedup: true, needsRows: true },
  'ccf-set': { run: fusedDedup, needsRows: true },
  'ccf-groups': { run: groupMinimum, needsRows: true },
  'union-find': { run: unionFind },
};

export const algorithmNames = Object.keys(algorithms) as AlgorithmName[];

/** The options of labelling, checked and with their defaults. */
export interface Method extends ComponentsOptions {
  algorithm: AlgorithmName;
  dedup: boolean;
}

export function planMethod(options: ComponentsOptions): Method {
  const { algorithm = 'ccf', dedup = true, onRound } = options;
  if (dedup !== false || algorithms[algorithm].optionalDedup)
    return { ...runOptionsIn(options), algorithm, dedup, onRound };
  const fitting = algorithmNames.filter((name) => algorithms[name].optionalDedup).join(', ');
  throw usageError(`--no-dedup does not apply to ${algorithm}. It needs one of these as --algorithm: ${fitting}.`);
}

export const needsRows = ({ algorithm }: Method): boolean => algorithms[algorithm].needsRows ?? false;
