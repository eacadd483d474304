// Numbers as people read and type them.

const SIZE_UNITS = ['', 'K', 'M', 'G', 'T'];

/** A whole number with thousands separators. Not `toLocaleString`, whose first call costs 15 ms. */
export const formatCount = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, noun: string): string =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

export function formatTime(ms: number): string {
  if (ms >= 999.5) return `${(ms / 1000).toFixed(ms < 10_000 ? 2 : 1)} s`;
  return `${ms.toFixed(ms < 10 ? 1 : 0)} ms`;
}

/** A time that is only an estimate. */
export function formatWait(ms: number): string {
  const seconds = Math.ceil(ms / 1000);
  if (seconds < 100) return `${seconds} s`;
  return seconds < 100 * 60 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A size in the form that `--memory` takes, rounded up. */
export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), SIZE_UNITS.length - 1);
  const value = bytes / 1024 ** power;
  return `${value < 100 ? Math.ceil(10 * value) / 10 : Math.ceil(value)}${SIZE_UNITS[power] || 'B'}`;
}

/** The bytes in `512M`, `1.5G` or `8GiB`, or NaN. Units are powers of 1024. */
export function parseSize(text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?$/i.exec(text) ?? [];
  return Math.floor(Number(number) * 1024 ** SIZE_UNITS.indexOf(unit.toUpperCase()));
}

/** The milliseconds since a reading of `performance.now()`, to the microsecond. */
export const since = (start: number): number => Math.round(1000 * (performance.now() - start)) / 1000;
