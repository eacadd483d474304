// Decimal digits of integers from 0 to 2^31 - 1, without strings.

const ZERO = 48;

export function digitCount(value: number): number {
  if (value < 1e5) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : value < 1e4 ? 4 : 5;
  return value < 1e7 ? (value < 1e6 ? 6 : 7) : value < 1e8 ? 8 : value < 1e9 ? 9 : 10;
}

/** Writes the digits so that they end just before `end`. */
export function writeDigits(bytes: Uint8Array, end: number, value: number): void {
  let at = end;
  let rest = value;
  do {
    const tens = (rest / 10) | 0;
    bytes[--at] = ZERO + rest - 10 * tens;
    rest = tens;
  } while (rest > 0);
}
