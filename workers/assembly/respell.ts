// Gives ids the form of their graph's kind: among text, integers become digits; among integers, `2.0` becomes 2.
import { writeDigits } from './digits';
import { BYTES, isInteger, lengthOf, storeInteger, writeInteger } from './entry';
import { magnitude, negative, RESPELLED, readSpelling } from './spelling';

/** Ends an entry whose bytes run to `end`, with zeros up to a whole word. Returns where the next one starts. */
function close(entry: usize, end: usize): usize {
  store<u32>(entry, <u32>(end - entry - BYTES), 4);
  store<u32>(end, 0);
  return (end + 3) & ~3;
}

const INTEGER_END: usize = BYTES + 12;

/** How many of the entries that were last respelled are integers in any spelling. */
export let integers: u32 = 0;

/**
 * Writes a new entry, with the same key, for each cell whose entry has the wrong form, and returns their end.
 * Each cell then has the address of its new entry, or 0.
 */
export function respellEntries(cells: usize, count: u32, asText: bool, output: usize): usize {
  let out = output;
  integers = 0;
  for (let cell = cells; cell < cells + 4 * count; cell += 4) {
    const entry = <usize>load<u32>(cell);
    const made = out;
    store<u32>(made, load<u32>(entry));
    if (isInteger(entry)) {
      integers++;
      if (asText) out = close(made, writeInteger(made + BYTES, entry));
    } else if (readSpelling(entry + BYTES, entry + BYTES + lengthOf(entry)) === RESPELLED) {
      integers++;
      if (!asText) {
        storeInteger(made, select(-magnitude, magnitude, negative), negative);
        out += INTEGER_END;
      }
    }
    store<u32>(cell, out > made ? <u32>made : 0);
  }
  return out;
}

/** Likewise for cells that hold small integers, which have no entry yet. */
export function spellKeys(cells: usize, count: u32, asText: bool, output: usize): usize {
  let out = output;
  for (let cell = cells; cell < cells + 4 * count; cell += 4) {
    const key = load<u32>(cell);
    store<u32>(cell, <u32>out);
    store<u32>(out, key);
    if (!asText) storeInteger(out, key, false);
    out = asText ? close(out, writeDigits(out + BYTES, key)) : out + INTEGER_END;
  }
  return out;
}
