// Ids that are pieces of a tuple or a list, because a separator stands inside that.
import { quotation } from '../../../workers/read/quotation.js';
import type { Notice } from '../file-plan.js';
import type { SampleRow } from './sample.js';

/** How many more brackets some text opens than it closes. */
const depthOf = (text: string): number => text.split(/[([{]/).length - text.split(/[)\]}]/).length;

/** The notice for an id that opens a bracket which a later field closes, as in `(0, 1)`. */
export function bracketNotices(rows: SampleRow[], isId: (column: number) => boolean): Notice[] {
  for (const { fields, linesThrough: line } of rows) {
    const cut = fields.find((field, i) => isId(i) && depthOf(field) > 0 && depthOf(fields.slice(i + 1).join('')) < 0);
    if (cut === undefined) continue;
    const text = `the id ${quotation(cut)} has an unbalanced bracket, so a tuple or a list may have been cut up. Write the file with tabs between its ids.`;
    return [{ kind: 'brackets', text, line }];
  }
  return [];
}
