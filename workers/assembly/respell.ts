// Gives ids the form of their graph's kind: among text, integers become digits; among integers, `2.0` becomes 2.
import { Spelling } from './constants';
import { writeDigits } from './digits';
import { BYTES, isInteger, lengthOf, storeInteger, writeInteger } from './entry';
import { magnitude, negative, readSpelling } from './spelling';

/** Ends an entry whose bytes run to `end`, with zeros up to a whole word. Returns where the next one starts. */
function close(entry: usize, end: usize): usize {
  store<u32>(entry, <u32>(end - entry - BYTES), 4);
  store<u32>(end, 0);
  return (end + 3) & ~3;
}

const INTEGER_END: usize = BYTES + 12;

/**
 * Points each cell whose entry has the wrong form to a new one, with the same code. Only with `anySpelling` can text be
 * an integer. Returns the number of integers.
 */
export function respellEntries(cells: usize, count: u32, asText: bool, anySpelling: bool, output: usize): u32 {
  let out = output;
  let integers: u32 = 0;
  for (let cell = cells; cell < cells + 4 * count; cell += 4) {
    const entry = <usize>load<u32>(cell);
    const made = out;
    store<u32>(made, load<u32>(entry));
    if (isInteger(entry)) {
      integers++;
      if (asText) out = close(made, writeInteger(made + BYTES, entry));
    } else if (anySpelling && readSpelling(entry + BYTES, entry + BYTES + lengthOf(entry)) === Spelling.respelled) {
      integers++;
      if (!asText) {
        storeInteger(made, select(-magnitude, magnitude, negative), negative);
        out += INTEGER_END;
      }
    }
    if (out > made) store<u32>(cell, made);
  }
  return integers;
}

/** Points cells that hold small integers to new entries, whose ranks count from `first`. */
export function spellCodes(cells: usize, count: u32, first: u32, asText: bool, output: usize): void {
  let out = output;
  for (let i: u32 = 0; i < count; i++) {
    const code = load<u32>(cells + 4 * i);
    store<u32>(cells + 4 * i, out);
    store<u32>(out, first + i);
    if (!asText) storeInteger(out, code, false);
    out = asText ? close(out, writeDigits(out + BYTES, code)) : out + INTEGER_END;
  }
}
