const ZERO = 48;
const COMMA = 44;
const DOT = 46;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;
/** Summing digits in a double is off by far less than this, relatively. */
const ROUNDING = 1e-12;
const LONGEST_SUMMED = 30;

/** A weight with a decimal point or comma, or NaN if the text is no number. */
export function parseWeight(text: string): number {
  const pointed = text.trim().replace(',', '.').replace('\u2212', '-');
  if (INFINITY.test(pointed)) return pointed.startsWith('-') ? -Infinity : Infinity;
  return NUMBER.test(pointed) ? Number(pointed) : Number.NaN;
}

/**
 * The weight at [start, end), exact enough to compare with `threshold`. Plain decimals that are
 * clearly on one side of it are read without making a string.
 */
export function readWeight(
  bytes: Buffer,
  start: number,
  end: number,
  threshold: number,
  commaSeparates: boolean,
): number {
  let digits = 0;
  let scale = 0;
  let at = start;
  for (; at < end && end - start <= LONGEST_SUMMED; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 <= 9) {
      digits = 10 * digits + digit;
      scale *= 10;
    } else if (bytes[at] === DOT && scale === 0 && at > start) {
      scale = 1;
    } else {
      break;
    }
  }
  const value = digits / (scale || 1);
  if (at === end && end > start && Math.abs(value - threshold) > ROUNDING * value) return value;
  if (commaSeparates && bytes.subarray(start, end).includes(COMMA)) return Number.NaN;
  return parseWeight(bytes.toString('utf8', start, end));
}
