// Ids that a spreadsheet would run.

/** An equals sign; a sign and then an operator or a name, as in `+1-555` or `-B2`; or `@` and then an operator or a cell. */
const FORMULA = /^['\s]*(=|[-+@].*[-+*/^&=<>|!()[\]{}]|[-+]\s*[a-z$]|@\$?[a-z]{1,3}\$?\d+$)/is;

/**
 * True for an id that a spreadsheet would run as a formula, perhaps behind white space. Leading apostrophes are passed
 * over, so that an id which only looks escaped is escaped too, and dropping one apostrophe always undoes it.
 */
export const isFormula = (bytes: Buffer, start: number, end: number): boolean =>
  bytes[start] <= 0x40 && FORMULA.test(bytes.toString('latin1', start, end));
