// Weights that a file or an array holds as narrow floats.

/** The weights of a block of edges, and the bits of the floats that they came from. */
export interface Weights {
  values: Float64Array;
  bits: 16 | 32 | 64;
}

/** The range of some finite weights. */
export interface WeightRange {
  least: number;
  most: number;
  hasFraction: boolean;
}

export const joinRanges = (a: WeightRange | undefined, b: WeightRange | undefined): WeightRange | undefined =>
  a && b
    ? { least: Math.min(a.least, b.least), most: Math.max(a.most, b.most), hasFraction: a.hasFraction || b.hasFraction }
    : (a ?? b);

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

/** A match with a score above this is as good as sure. */
export const SURE = 0.99;

/** The range of some weights, and how many are above SURE. */
export function measure({ values }: Weights): { least: number; most: number; sure: number } {
  let least = Infinity;
  let most = -Infinity;
  let sure = 0;
  for (let i = 0; i < values.length; i++) {
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
    sure += +(values[i] > SURE);
  }
  return { least, most, sure };
}
