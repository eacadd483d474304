// A comparison's runs as rows: of text, for the terminal and the report alike, and of values for a file.

import { describeMachine, formatCount, formatTime } from '../engine/index.js';
import { type Table, tableOfObjects } from '../graph/index.js';
import { type OwnFormat, textFile } from '../write/stage.js';
import { baseOf, nameOf, phaseNames, type Run, type Timing } from './runs.js';
import { FEWEST_REPEATS, SHORTEST_MS, WIDEST_SPREAD } from './timing.js';

export const COLUMNS = [
  'algorithm',
  'edges',
  'threads',
  'rounds',
  'median',
  'spread',
  'edges/s',
  'speed-up',
  'efficiency',
] as const;
export type BenchColumn = (typeof COLUMNS)[number];
export type BenchRow = Partial<Record<BenchColumn, string>>;

export const cellsOf = (rows: BenchRow[], columns: readonly BenchColumn[]): string[][] =>
  rows.map((row) => columns.map((column) => row[column] ?? ''));

const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

export const doubtSignOf = ({ busy, tooShort, tooNoisy }: Partial<Timing>): string =>
  busy ? '#' : tooShort ? '!' : tooNoisy ? '?' : '';

/** A speed-up is in doubt if either of its times is. */
function timingCells(timing: Partial<Timing>, base: Partial<Timing> = timing): BenchRow {
  const { medianMs = 0, spread = 0, speedUp = 0 } = timing;
  return {
    median: formatTime(medianMs) + doubtSignOf(timing),
    spread: `±${percent(spread)}`,
    'speed-up': `${speedUp.toFixed(2)}×${timing === base ? '' : doubtSignOf(timing) || doubtSignOf(base)}`,
  };
}

/** The row of one of the runs and, for the whole job, one for each phase. */
export function rowsOf(run: Run, runs: Run[]): BenchRow[] {
  const { edges, threads, aboveCores, edgesPerSecond = 0, rounds, efficiency = 0, phases } = run;
  const setting = { algorithm: nameOf(run), edges: formatCount(edges), threads: `${threads}${aboveCores ? '*' : ''}` };
  if (run.outOfBudget) return [{ ...setting, median: 'out of budget' }];
  const base = baseOf(run, runs);
  const rate = edgesPerSecond / 1e6;
  return [
    {
      ...setting,
      ...timingCells(run, base),
      rounds: String(rounds),
      'edges/s': `${rate.toFixed(rate < 0.1 ? 2 : 1)} M`,
      efficiency: percent(efficiency),
    },
    ...(phases
      ? phaseNames.map((phase) => ({ algorithm: `- ${phase}`, ...timingCells(phases[phase], base?.phases?.[phase]) }))
      : []),
  ];
}

export const allRows = (runs: Run[]): BenchRow[] => runs.flatMap((run) => rowsOf(run, runs));

/** What a reader needs to know beside the table. */
export function runNotes(runs: Run[]): string[] {
  const signs = runs.flatMap((run) => [run, ...Object.values(run.phases ?? {})]).map(doubtSignOf);
  const firstFailures = runs.filter(
    (run) => run === runs.find((other) => nameOf(other) === nameOf(run) && other.outOfBudget),
  );
  return [
    runs.some(({ aboveCores }) => aboveCores) && '* More threads than cores: these times say nothing about scaling.',
    signs.includes('#') && 'Times with # were taken while other work had the cores. Run again on a quiet machine.',
    signs.includes('!') && `! Too short to compare: under ${SHORTEST_MS} ms.`,
    signs.includes('?') &&
      `? Too noisy to compare: a spread above ${percent(WIDEST_SPREAD)}, or fewer than ${FEWEST_REPEATS} runs.`,
    runs.some((run) => runs.some((other) => other.fraction === run.fraction && other.edges !== run.edges)) &&
      'The graphs differ in size and density. Compare algorithms only in rows with the same edges.',
    ...firstFailures.map((run) => `${nameOf(run)}: ${run.outOfBudget}`),
    runs.some(({ medianMs }) => medianMs !== undefined) && 'All runs on the same edges gave the same labels.',
  ].filter((note) => note !== false);
}

/** The table of the terminal with its notes, for a document. */
export function runsMarkdown(runs: Run[]): OwnFormat {
  const rows = cellsOf(allRows(runs), COLUMNS);
  const lines = [COLUMNS, COLUMNS.map((_, i) => (i > 0 ? '--:' : '---')), ...rows].map(
    (cells) => `| ${cells.join(' | ')} |\n`,
  );
  const notes = [...runNotes(runs), describeMachine()].map((note) => `\n${note.replace(/^\*/, '\\*')}\n`);
  return textFile([...lines, ...notes].join(''), rows.length);
}

const WRITTEN_COLUMNS = {
  algorithm: 'text',
  dedup: 'boolean',
  fraction: 'double',
  nodes: 'int64',
  edges: 'int64',
  threads: 'int32',
  aboveCores: 'boolean',
  outOfBudget: 'boolean',
  rounds: 'int32',
  phase: 'text',
  medianMs: 'double',
  minMs: 'double',
  maxMs: 'double',
  spread: 'double',
  speedUp: 'double',
  tooShort: 'boolean',
  tooNoisy: 'boolean',
  busy: 'boolean',
} as const;

/** A row for each run and phase. What is timed without the whole job is the phase `components`. */
export function runsTable(runs: Run[], isWholeJob: boolean): Table {
  const rows = runs.flatMap(({ phases, outOfBudget, ...run }) =>
    [[isWholeJob ? 'total' : 'components', {}] as const, ...Object.entries(phases ?? {})].map(([phase, timing]) => {
      return { ...run, ...timing, phase, outOfBudget: outOfBudget !== undefined };
    }),
  );
  return tableOfObjects(WRITTEN_COLUMNS, rows);
}
