// Finds the ids of one table in another of the same kind. Both are in order, so one pass over them does it.
import { NEGATIVE_TAG } from '../../assembly/constants.js';
import { entryWords, type IdTable } from './table.js';

/** The words that hold a table's entries, and where that of a node starts. */
interface Entries {
  words: Int32Array;
  at(node: number): number;
}

/** Small integers have no entries, so each is spelled as one when it is asked for. */
function entriesOf({ values, words }: IdTable): Entries {
  if (words) return { words, at: (node) => values[node] };
  const entry = new DataView(new ArrayBuffer(4 * entryWords(9)));
  entry.setUint32(4, 9, true);
  entry.setUint8(8, NEGATIVE_TAG + 1);
  const at = (node: number): number => {
    entry.setUint32(13, values[node]);
    return 0;
  };
  return { words: new Int32Array(entry.buffer), at };
}

/** Negative if the first entry comes first. The zeros that pad an entry sort before any byte of an id. */
function compare(words: Int32Array, at: number, others: Int32Array, other: number): number {
  const lengths = words[at + 1] - others[other + 1];
  const end = entryWords(lengths < 0 ? words[at + 1] : others[other + 1]);
  for (let i = 2; i < end; i++) {
    const changes = words[at + i] ^ others[other + i];
    if (changes === 0) continue;
    const shift = (31 - Math.clz32(changes & -changes)) & ~7;
    return ((words[at + i] >>> shift) & 255) - ((others[other + i] >>> shift) & 255);
  }
  return lengths;
}

/** Fills `known` with the node in `graph` of each of the `sought` ids, or -1. */
export function matchIds(sought: IdTable, graph: IdTable, known: Int32Array): void {
  const [own, theirs, count] = [entriesOf(sought), entriesOf(graph), graph.values.length];
  let entry = 0;
  const order = (node: number): number =>
    node < count ? compare(own.words, entry, theirs.words, theirs.at(node)) : -1;
  for (let i = 0, node = 0; i < known.length; i++) {
    entry = own.at(i);
    // Steps double until one passes the id, and then halve.
    let step = 1;
    for (; order(node + step - 1) > 0; step *= 2) node += step;
    for (step >>= 1; step > 0; step >>= 1) if (order(node + step - 1) > 0) node += step;
    known[i] = order(node) === 0 ? node++ : -1;
  }
}
