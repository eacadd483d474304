// Results as the Markdown tables of docs/performance.md.
import { type Contender, type Result, race } from './harness.js';

export const seconds = (value: number | undefined): string =>
  value === undefined ? '' : `${value.toFixed(value < 10 ? 2 : 1)} s`;

export const memory = (result: Result | undefined): string =>
  result?.megabytes ? `${Math.round(result.megabytes)} MB` : '';

/** How many times as long the first took as the second. */
export function ratio(one: Result | undefined, other: Result | undefined): string {
  const value = one && other ? one.seconds / other.seconds : undefined;
  return value === undefined ? '' : `${value.toFixed(value < 10 ? (value < 2 ? 2 : 1) : 0)}×`;
}

export const timeOrMissing = (result: Result | undefined): string => (result ? seconds(result.seconds) : 'missing');

/** Prints the header at once, and returns a function that prints a row, because a suite takes minutes. */
export function table(header: string[], textColumns: number): (...cells: string[]) => void {
  const print = (...cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
  print(...header);
  print(...header.map((_, column) => (column < textColumns ? '---' : '--:')));
  return print;
}

/**
 * Runs a race on each input. The first contender is the one that the others are compared with. On Spark each runs once,
 * and has no peak memory, because that is spread over processes.
 */
export function printRaces(races: Iterable<[input: string, Contender[]]>, isOnSpark = false): void {
  const header = ['input', 'tool', 'time', 'times as long as ccf', ...(isOnSpark ? [] : ['peak memory'])];
  const row = table(header, 2);
  for (const [input, contenders] of races) {
    // An untimed run brings the input into the cache, or the first tool alone would wait for the disk.
    if (!isOnSpark) race(contenders.slice(0, 1), 1);
    const results = race(contenders, isOnSpark ? 1 : undefined);
    for (const [i, result] of results.entries()) {
      const times = [timeOrMissing(result), i > 0 ? ratio(result, results[0]) : ''];
      row(i > 0 ? '' : input, contenders[i].name, ...times, ...(isOnSpark ? [] : [memory(result)]));
    }
  }
}
