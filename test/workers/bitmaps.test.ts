import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runLoop } from '../../workers/graph/ids/bitmaps.js';
import { range } from '../support/graphs.js';
import { runs } from '../support/runs.js';

const LOWEST = -64;
const edgeLists = fc.array(fc.tuple(...range(2).map(() => fc.integer({ min: LOWEST, max: 63 }))), { size: 'medium' });
const codesIn = (bits) => range(128).flatMap((i) => ((bits[i >> 5] >>> i) & 1 ? LOWEST + i : []));
const ascending = (codes) => [...new Set(codes)].sort((a, b) => a - b);

function resultOf(name, table, codes) {
  const result = [];
  runLoop(name, table, LOWEST, [Int32Array.from(codes)], (part) => result.push(...part));
  return result;
}

// A table with more words than there are codes is not copied for the kernels.
test.each([4, 2 ** 12])('the loops agree with sets, on a table of %i words', (words) => {
  const property = fc.property(edgeLists, (edges) => {
    const seen = new Int32Array(words);
    resultOf('markCodes', seen, edges.flat());
    const distinct = ascending(edges.flat());
    expect(codesIn(seen)).toEqual(distinct);

    const before = (word) => distinct.filter((code) => code < LOWEST + 32 * word).length;
    const table = new Int32Array(2 * words);
    table.set(range(4).flatMap((word) => [seen[word], before(word)]));
    expect(resultOf('rankCodes', table, edges.flat())).toEqual(edges.flat().map((code) => distinct.indexOf(code)));

    const star = new Int32Array(words).fill(0xffff, 0, 1);
    const members = new Set(codesIn(star));
    const left = edges.filter(([a, b]) => !((members.has(a) || members.has(b)) && members.add(a).add(b)));
    expect(resultOf('growStar', star, edges.flat())).toEqual(left.flat());
    expect(codesIn(star)).toEqual(ascending(members));
  });
  fc.assert(property, runs(50));
});
