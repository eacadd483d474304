// Scales digits by a power of ten, to the nearest double. It reckons in pairs of doubles, as Dekker (1971) does,
// which is exact to about a hundred bits. That nearly always decides the rounding.
import { powerOfTen, SAFE_DIGITS } from './digits';

const LARGEST_EXPONENT = 280;
/** A product of pairs is off by far less than this, relatively. */
const ERROR: f64 = 1e-27;
/** Multiplying by this parts a double into halves whose products are exact. */
const SPLITTER: f64 = 134217729;

/** For each power of ten, its nearest double and what that lacks. ONE is the address of the zeroth. */
const POWERS = memory.data(16 * 561, 16);
const ONE = POWERS + 16 * LARGEST_EXPONENT;

function upperHalf(value: f64): f64 {
  const spread = SPLITTER * value;
  return spread - (spread - value);
}

/** What the rounded product of two doubles lacks. */
function productError(a: f64, b: f64): f64 {
  const aHigh = inline.always(upperHalf(a));
  const bHigh = inline.always(upperHalf(b));
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function storePair(at: usize, high: f64, low: f64): void {
  store<f64>(at, high + low);
  store<f64>(at, low - (high + low - high), 8);
}

function fillPowers(): void {
  storePair(ONE, 1, 0);
  for (let step: usize = 0; step < <usize>(16 * LARGEST_EXPONENT); step += 16) {
    const large = load<f64>(ONE + step);
    storePair(ONE + step + 16, 10 * large, productError(10, large) + 10 * load<f64>(ONE + step, 8));
    const small = load<f64>(ONE - step);
    const tenth = small / 10;
    storePair(ONE - step - 16, tenth, (small - 10 * tenth - productError(10, tenth) + load<f64>(ONE - step, 8)) / 10);
  }
}

fillPowers();

/** digits × 10^exponent, or NaN if the nearest double is in doubt. `isCut` says that further digits were left out. */
export function scaled(digits: u64, exponent: i32, isCut: bool): f64 {
  // Both numbers are exact as doubles, so their quotient is the nearest double.
  if (digits < (<u64>1) << 53 && <u32>-exponent <= SAFE_DIGITS && !isCut)
    return <f64>digits / <f64>powerOfTen(-exponent);
  if (abs(exponent) > LARGEST_EXPONENT) return f64.NaN;
  const unit = load<f64>(ONE + 16 * exponent);
  const lowBits = digits < (<u64>1) << 53 ? 0 : digits & 0x7ff;
  const high = <f64>(digits - lowBits);
  const product = high * unit;
  const rest = inline.always(productError(high, unit)) + high * load<f64>(ONE + 16 * exponent, 8) + <f64>lowBits * unit;
  const least = product + (rest - ERROR * product);
  return least === product + (rest + ERROR * product + (isCut ? unit : 0)) ? least : f64.NaN;
}
