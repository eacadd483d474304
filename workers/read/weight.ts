const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;

/** A weight with a decimal point or comma, or NaN if the text is no number. */
export function parseWeight(text: string): number {
  const pointed = text.trim().replace(',', '.').replace('\u2212', '-');
  if (INFINITY.test(pointed)) return pointed.startsWith('-') ? -Infinity : Infinity;
  return NUMBER.test(pointed) ? Number(pointed) : Number.NaN;
}
