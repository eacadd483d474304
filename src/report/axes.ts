// The frame that every plot shares: its size, scales, ticks and grid.
import { scaleLinear, scaleLog } from 'd3-scale';
import { type Markup, markup } from './markup.js';

export const WIDTH = 440;
export const INK = '#222';

export interface Axis {
  title: string;
  log?: boolean;
  /** Whether only whole numbers make sense as ticks. */
  whole?: boolean;
  /** Whether it spans just its values, and need not start at 0. */
  isFitted?: boolean;
  /** Ticks at just these values, between which the axis then runs. */
  ticks?: number[];
  /** What stands at the ticks 0, 1, 2…, in place of their numbers. */
  names?: string[];
}

/** An axis for whole numbers. */
export const countAxis = (title: string, log = false): Axis => ({ title, log, whole: true });

/** An axis for times in milliseconds, in the unit that suits the longest, and such a time on it and in words. */
export function timeAxis(times: number[], log = false): Axis & { of(ms: number): number; text(ms: number): string } {
  const [unit, size] = times.some((ms) => ms >= 1000) ? ['s', 1000] : ['ms', 1];
  const of = (ms: number): number => ms / size;
  return { title: `time (${unit})`, log, of, text: (ms) => `${Number(of(ms).toPrecision(3))} ${unit}` };
}

export interface Scale {
  at(value: number): number;
  ticks: number[];
}

const TICKS = 5;
/** The characters that fit side by side along an axis. */
const AXIS_CHARACTERS = 52;
const SUFFIXES = ['', 'k', 'M', 'G', 'T'];

/** A short number: 0.9995, 2.5k, 40M. */
function compact(value: number): string {
  if (Math.abs(value) < 1000) return String(Number(value.toPrecision(6)));
  const power = Math.max(0, Math.floor(Math.log10(Math.abs(value) || 1) / 3));
  return `${Number((value / 1000 ** power).toPrecision(3))}${SUFFIXES[power]}`;
}

function logScale(values: number[], range: number[]): Scale {
  const low = Math.min(...values) / 1.3;
  const high = Math.max(...values) * 1.3;
  const decades = Math.log10(high / low);
  const steps = decades > 2.5 ? [1] : decades > 0.8 ? [1, 2, 5] : [1, 1.5, 2, 3, 4, 6, 8];
  const powers = Array.from({ length: Math.ceil(decades) + 2 }, (_, i) => 10 ** (Math.floor(Math.log10(low)) + i));
  const ticks = powers
    .flatMap((power) => steps.map((step) => step * power))
    .filter((tick) => tick >= low && tick <= high);
  return { at: scaleLog([low, high], range), ticks };
}

export function scaleOf(axis: Axis, values: number[], range: number[]): Scale {
  const scale = axis.log && values.length > 0 ? logScale(values, range) : undefined;
  if (axis.ticks && !scale) {
    const [low, high] = [Math.min(...axis.ticks), Math.max(...axis.ticks)];
    const margin = (high - low) / 25 || 1;
    const longest = Math.max(0, ...(axis.names ?? []).map((name) => name.length + 1));
    const stride = Math.ceil(axis.ticks.length / Math.min(12, AXIS_CHARACTERS / longest));
    return {
      at: scaleLinear([low - margin, high + margin], range),
      ticks: axis.ticks.filter((_, i) => i % stride === 0),
    };
  }
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const domain = axis.isFitted && least < most ? [least, most] : [Math.min(0, least), Math.max(0, most) || 1];
  const linear = scaleLinear(domain, range).nice(TICKS);
  const { at, ticks } = scale ?? { at: linear, ticks: linear.ticks(TICKS) };
  return { at, ticks: axis.ticks ?? ticks.filter((tick) => !axis.whole || Number.isInteger(tick)) };
}

export interface Box {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export const horizontalAxis = ({ title, names }: Axis, { at, ticks }: Scale, box: Box): Markup => markup`
  <path d="M${box.left} ${box.bottom}H${box.right}" stroke="${INK}"/>
  ${ticks.map((tick) => markup`<path d="M${at(tick)} ${box.bottom}v4" stroke="${INK}"/><text x="${at(tick)}" y="${box.bottom + 18}" text-anchor="middle">${names?.[tick] ?? compact(tick)}</text>`)}
  <text x="${(box.left + box.right) / 2}" y="${box.bottom + 38}" text-anchor="middle">${title}</text>`;

export const verticalAxis = ({ title }: Axis, { at, ticks }: Scale, box: Box): Markup => markup`
  ${ticks.map((tick) => markup`<path d="M${box.left} ${at(tick)}H${box.right}" stroke="#e4e4e4"/><text x="${box.left - 7}" y="${at(tick) + 4}" text-anchor="end">${compact(tick)}</text>`)}
  <path d="M${box.left} ${box.top}V${box.bottom}" stroke="${INK}"/>
  <text transform="translate(14 ${(box.top + box.bottom) / 2}) rotate(-90)" text-anchor="middle">${title}</text>`;

/** A plot that stands on its own, as a file too. */
export const svg = (title: string, height: number, content: Markup): Markup =>
  markup`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${INK}"><title>${title}</title>${content}</svg>`;
