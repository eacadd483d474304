import { heap } from '../engine/index.js';

const LONGEST_QUOTATION = 60;

/** Text from a file as it appears in a message: in quotes, short, and without control characters. */
export function quotation(text: string): string {
  const short = text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}…` : text;
  return JSON.stringify(short).replace(/\p{Cc}/gu, '\ufffd');
}

export const quotationAt = (start: number, end: number): string =>
  quotation(heap.bytes.toString('utf8', start, Math.min(end, start + 4 * LONGEST_QUOTATION)));
