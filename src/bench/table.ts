// A benchmark's runs as rows of text, for the terminal and the report alike.
import { formatCount, formatTime } from '../units.js';
import type { Run } from './index.js';

const ABOVE_CORES_NOTE = '* More threads than cores: these times say nothing about scaling.';

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

function cellsOf({
  algorithm,
  edges,
  threads,
  aboveCores,
  medianMs,
  spread = 0,
  edgesPerSecond = 0,
  rounds,
  speedUp = 0,
  efficiency = 0,
}: Run): string[] {
  const setting = [algorithm, formatCount(edges), `${threads}${aboveCores ? '*' : ''}`];
  if (medianMs === undefined) return [...setting, '', 'out of budget', '', '', '', ''];
  const rate = `${(edgesPerSecond / 1e6).toFixed(1)} M`;
  return [
    ...setting,
    String(rounds),
    formatTime(medianMs),
    `±${percent(spread)}`,
    rate,
    `${speedUp.toFixed(2)}×`,
    percent(efficiency),
  ];
}

/** The first row is the header. */
export const runRows = (runs: Run[]): string[][] => [
  ['algorithm', 'edges', 'threads', 'rounds', 'median', 'spread', 'edges/s', 'speed-up', 'efficiency'],
  ...runs.map(cellsOf),
];

/** What a reader needs to know beside the table. */
export function runNotes(runs: Run[]): string[] {
  const firstFailures = runs.filter(
    (run, i) => i === runs.findIndex(({ algorithm, outOfBudget }) => algorithm === run.algorithm && outOfBudget),
  );
  return [
    ...(runs.some(({ aboveCores }) => aboveCores) ? [ABOVE_CORES_NOTE] : []),
    ...firstFailures.map(({ algorithm, outOfBudget }) => `${algorithm}: ${outOfBudget}`),
    ...(runs.some(({ medianMs }) => medianMs !== undefined)
      ? ['All runs on the same edges gave the same labels.']
      : []),
  ];
}
