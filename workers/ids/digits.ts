// Decimal digits of integers from 0 to 2^31 - 1, four at a time and without strings.

/** The four digits of each number below 10,000, the first in the lowest byte. */
const FOURS = new Int32Array(10_000);
let ready = false;

function fillFours(): void {
  const digit = (value: number, unit: number): number => 48 + (((value / unit) | 0) % 10);
  for (let i = 0; i < 100; i++) FOURS[i] = 0x3030 | (digit(i, 10) << 16) | (digit(i, 1) << 24);
  for (let i = 100; i < FOURS.length; i++) FOURS[i] = (FOURS[(i / 100) | 0] >> 16) | (FOURS[i % 100] & ~0xffff);
  ready = true;
}

function writeLeading(view: DataView, at: number, value: number): number {
  const length = 1 + +(value > 9) + +(value > 99) + +(value > 999);
  view.setInt32(at, FOURS[value] >> (32 - 8 * length), true);
  return at + length;
}

/** Writes the digits at `at`, and returns their end. With fewer than four, zeros follow them up to four bytes. */
export function writeDigits(view: DataView, at: number, value: number): number {
  if (!ready) fillFours();
  if (value < 1e4) return writeLeading(view, at, value);
  const high = (value / 1e4) | 0;
  let end = at;
  if (high < 1e4) {
    end = writeLeading(view, end, high);
  } else {
    end = writeLeading(view, end, (high / 1e4) | 0) + 4;
    view.setInt32(end - 4, FOURS[high % 1e4], true);
  }
  view.setInt32(end, FOURS[value - 1e4 * high], true);
  return end + 4;
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
