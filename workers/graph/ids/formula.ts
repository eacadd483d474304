// Ids that a spreadsheet would run.
import { APOSTROPHE, EQUALS } from '../../assembly/constants.js';

const SIGNS = [...Buffer.from('+-@')];
const OPERATORS = [...Buffer.from('+-*/^&=<>|!()[]{}')];

/**
 * True for an id that a spreadsheet would run as a formula. Leading apostrophes are passed over, so
 * that an id which only looks escaped is escaped too, and dropping one apostrophe always undoes it.
 */
export function isFormula(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end - 1 && bytes[at] === APOSTROPHE) at++;
  if (bytes[at] === EQUALS) return true;
  if (!SIGNS.includes(bytes[at])) return false;
  while (++at < end) if (OPERATORS.includes(bytes[at])) return true;
  return false;
}
