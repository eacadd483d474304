// Runs the comparison of `ccf bench`, and prints its table row by row.
import { Comparison } from '../bench/index.js';
import type { Trial } from '../bench/inputs.js';
import { type BenchOptions, nameOf } from '../bench/runs.js';
import { type BenchColumn, type BenchRow, COLUMNS, cellsOf, rowsOf, runNotes } from '../bench/table.js';
import { counted, formatCount, formatWait } from '../engine/index.js';
import { standardOutput } from '../write/destination.js';
import { aligned, terminal, wrapped } from './terminal.js';

const STATUS_MS = 500;
const LONG_MS = 60_000;
const HEADER: BenchRow = Object.fromEntries(COLUMNS.map((column) => [column, column]));
/** The columns that a narrow terminal goes without, in the order in which they are dropped. */
const DISPENSABLE: BenchColumn[] = ['efficiency', 'rounds', 'edges/s'];

/** The way to make a line of a row, within `width` if that can be done. The widths are fixed before any row is known. */
function lineMaker(trials: Trial[], { wholeJob }: BenchOptions, width: number): (row: BenchRow) => string {
  const widest = [
    HEADER,
    { algorithm: wholeJob && '- components', median: '10.0 s? ' },
    ...trials.map(({ variant, input }) => ({ algorithm: nameOf(variant), edges: formatCount(input.edges) })),
  ];
  let columns = [...COLUMNS];
  const lineOf = (row: BenchRow): string => aligned(cellsOf([row, ...widest], columns)).split('\n')[0];
  for (const spare of DISPENSABLE)
    if (lineOf(HEADER).length > width) columns = columns.filter((column) => column !== spare);
  return lineOf;
}

function showStatus({ status: { setting, left } }: Comparison, spent: number): void {
  const what = setting ? `${nameOf(setting)} on ${counted(setting.threads, 'thread')}` : 'the graph';
  terminal.status(setting ? 'timing' : 'making', spent / (spent + left), `${what}, about ${formatWait(left)} left`);
}

/** Runs the comparison to its end or to an interrupt. The table goes to standard error unless it `isData`. */
export async function compare(trials: Trial[], options: BenchOptions, isData: boolean): Promise<Comparison> {
  const comparison = new Comparison(trials, options);
  const stream = isData ? process.stdout : process.stderr;
  const lineOf = lineMaker(trials, options, stream.columns || Infinity);
  const print = async (line: string): Promise<void> => {
    terminal.clearProgress();
    return isData ? standardOutput().write(`${wrapped(line, stream.columns)}\n`) : terminal.say(line);
  };
  const { left } = comparison.status;
  if (left > LONG_MS)
    terminal.say(`time   about ${formatWait(left)}; fewer --algorithms, --threads or --repeats take less`);
  terminal.say('');
  await print(lineOf(HEADER));
  const start = performance.now();
  const timer = setInterval(() => showStatus(comparison, performance.now() - start), STATUS_MS);
  try {
    for await (const run of comparison.run()) for (const row of rowsOf(run, comparison.runs)) await print(lineOf(row));
  } catch (error) {
    if (!options.signal?.aborted || comparison.runs.length === 0) throw error;
  } finally {
    clearInterval(timer);
  }
  for (const line of ['', ...runNotes(comparison.runs)]) await print(line);
  return comparison;
}
