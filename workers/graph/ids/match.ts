// Finds the ids of one table in another of the same kind, and merges tables. They are in order, so one pass does either.
import { INTEGER_LENGTH, NEGATIVE_TAG } from '../../assembly/constants.js';
import { inBatches, type Range, sharedInts, sumOf, totalLength } from '../../engine/index.js';
import { entryWords, type IdTable, unpackedLength, unpacker } from './table.js';

/** The words that hold a table's entries, and where that of a node starts. */
interface Entries {
  words: Int32Array;
  at(node: number): number;
}

/** Small integers and packed ids have no entries, so each is spelled as one when it is asked for. */
export function entriesOf({ values, words, packing }: IdTable): Entries {
  if (words && packing) {
    const { entry, unpack } = unpacker(words, packing);
    let last = -1;
    const at = (node: number): number => {
      if (node !== last) unpack(values[node]);
      last = node;
      return 0;
    };
    return { words: entry, at };
  }
  if (words) return { words, at: (node) => values[node] };
  const entry = new DataView(new ArrayBuffer(4 * entryWords(INTEGER_LENGTH)));
  entry.setUint32(4, INTEGER_LENGTH, true);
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

/** Fills a range of `known` with the node in `graph` of each of the `sought` ids, or -1. */
export function matchIds({
  sought,
  graph,
  known,
  from,
  to,
}: Range & { sought: IdTable; graph: IdTable; known: Int32Array }): void {
  const own = entriesOf(sought);
  const theirs = entriesOf(graph);
  const count = graph.values.length;
  let entry = 0;
  const order = (node: number): number =>
    node < count ? compare(own.words, entry, theirs.words, theirs.at(node)) : -1;
  for (let i = from, node = 0; i < to; i++) {
    entry = own.at(i);
    // Steps double until one passes the id, and then halve.
    let step = 1;
    for (; order(node + step - 1) > 0; step *= 2) node += step;
    for (step >>= 1; step > 0; step >>= 1) if (order(node + step - 1) > 0) node += step;
    known[i] = order(node) === 0 ? node++ : -1;
  }
}

function wordsIn({ values, words, packing }: IdTable): number {
  if (!words || packing) return values.length * entryWords(packing ? unpackedLength(packing) : INTEGER_LENGTH);
  let size = 0;
  for (let node = 0; node < values.length; node++) size += entryWords(words[values[node] + 1]);
  return size;
}

/** One table of the ids of some that have none in common, and for each of those the node of each id there. */
export function mergeIds({ tables }: { tables: IdTable[] }): { ids: IdTable; places: Int32Array[] } {
  const lists = tables.map(entriesOf);
  const places = tables.map(({ values }) => sharedInts(values.length));
  const words = sharedInts(sumOf(tables.map(wordsIn)));
  const values = sharedInts(totalLength(places));
  const next = new Int32Array(tables.length);
  let end = 0;
  inBatches(0, values.length, (from, to) => {
    let out = end;
    for (let node = from; node < to; node++) {
      let least = -1;
      let entry = 0;
      for (let i = 0; i < lists.length; i++) {
        if (next[i] === places[i].length) continue;
        const own = lists[i].at(next[i]);
        if (least >= 0 && compare(lists[i].words, own, lists[least].words, entry) > 0) continue;
        least = i;
        entry = own;
      }
      const source = lists[least].words;
      places[least][next[least]++] = node;
      values[node] = out;
      for (const last = entry + entryWords(source[entry + 1]); entry < last; ) words[out++] = source[entry++];
    }
    end = out;
  });
  return { ids: { kind: tables[0].kind, values, words }, places };
}
