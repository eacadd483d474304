// The user's marks for a missing id, as read/marks.ts sets them.
import { isAmong } from './entry';

let texts: usize = 0;
let textCount: u32 = 0;
let integers: usize = 0;
export let integerMarks: u32 = 0;

export function setMarks(cells: usize, count: u32, values: usize, valueCount: u32): void {
  texts = cells;
  textCount = count;
  integers = values;
  integerMarks = valueCount;
}

export function isMarkedText(start: usize, length: u32): bool {
  return textCount !== 0 && isAmong(texts, textCount, start, length);
}

/** `bits` is in two's complement. */
export function isMarkedInteger(bits: u64): bool {
  for (let i: u32 = 0; i < integerMarks; i++) if (load<u64>(integers + 8 * i) === bits) return true;
  return false;
}
