import type { Weights } from './layout.js';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;

/** A weight with a decimal point or comma, or NaN if the text is no number. */
export function parseWeight(text: string): number {
  const pointed = text.trim().replace(',', '.').replace('\u2212', '-');
  if (INFINITY.test(pointed)) return pointed.startsWith('-') ? -Infinity : Infinity;
  return NUMBER.test(pointed) ? Number(pointed) : Number.NaN;
}

/** The nearest 16-bit float, which has ten bits behind its leading one. */
function nearestHalf(value: number): number {
  const unit = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(value))), -14) - 10);
  return Math.round(value / unit) * unit;
}

/** A limit as floats of this many bits hold it. As a narrow float, 0.9 is a little less than 0.9, and must still reach it. */
export function narrowed(limit: number, bits: Weights['bits']): number {
  const narrow = bits === 32 ? Math.fround(limit) : bits === 16 ? nearestHalf(limit) : limit;
  // A weight of 0 is no rounded one, and stays below any positive limit.
  return narrow || limit;
}

/** The number of the fewest digits that floats of this many bits hold as this weight: 0.9, and not 0.8999999761581421. */
export function shortened(weight: number, bits: Weights['bits']): number {
  for (let digits = 1; bits < 64 && digits <= 9; digits++) {
    const short = Number(weight.toPrecision(digits));
    if (narrowed(short, bits) === weight) return short;
  }
  return weight;
}
