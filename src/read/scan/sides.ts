// Looks for an id that stands in both columns of files whose names say that they hold different things.

import type { CodedRows } from '../../../workers/graph/ids/codes.js';
import { concatenated } from '../../engine/index.js';
import type { FileLog } from './file-log.js';

/** Gives a function that takes the codes of all rows in turn. */
export function sideWatcher(): (rows: CodedRows & { log?: FileLog }) => void {
  // Two bits for each code, with the negative ones between the others.
  let sides = new Uint8Array();
  let isFound = false;
  return ({ log, pairs, lowestCode, highestCode }) => {
    if (isFound || !log?.file.mayBeTwoSides) return;
    const length = (Math.max(highestCode, -lowestCode) >> 1) + 1;
    if (length > sides.length) sides = concatenated([sides], new Uint8Array(2 * length));
    for (let at = 0; at < pairs.length && !isFound; at++) {
      const place = ((pairs[at] << 1) ^ (pairs[at] >> 31)) >>> 0;
      const shift = 2 * (place & 3);
      sides[place >>> 2] |= (1 + (at & 1)) << shift;
      isFound = ((sides[place >>> 2] >> shift) & 3) === 3;
    }
    log.hasIdInBoth = isFound;
  };
}
