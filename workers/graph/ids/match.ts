// Finds the ids of one table in another of the same kind, and merges tables. They are in order, so one pass does either.
import { INTEGER_LENGTH, NEGATIVE_TAG, SECOND_TRAIT } from '../../assembly/constants.js';
import { inBatches, type Range, sharedInts, sumOf, totalLength } from '../../engine/index.js';
import { entryWords, type IdTable, type Packing, unpackedLength, unpacker } from './table.js';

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

/** Orders the bytes of two runs of so many words. The sign of the first byte is turned by `turn`. */
function compareWords(
  words: Int32Array,
  at: number,
  others: Int32Array,
  other: number,
  count: number,
  turn = 0,
): number {
  for (let i = 0; i < count; i++) {
    const changes = words[at + i] ^ others[other + i];
    if (changes === 0) continue;
    const shift = (31 - Math.clz32(changes & -changes)) & ~7;
    const flip = i === 0 ? turn : 0;
    return (((words[at + i] ^ flip) >>> shift) & 255) - (((others[other + i] ^ flip) >>> shift) & 255);
  }
  return 0;
}

/** The ids of some tables in one form, in which they can be compared and copied. */
interface CommonForm {
  lists: Entries[];
  packing?: Packing;
  /** Negative if the first id comes first. */
  compare(words: Int32Array, at: number, others: Int32Array, other: number): number;
  /** The words that an id takes. */
  sizeAt(words: Int32Array, at: number): number;
}

/** Ids that are all packed alike stay packed. Otherwise they are entries, whose padding sorts before any byte of an id. */
function commonFormOf(tables: IdTable[]): CommonForm {
  const [packing, ...others] = tables.filter(({ values }) => values.length > 0).map((table) => table.packing);
  if (packing && others.every((other) => other?.shape === packing.shape && other.traits === packing.traits)) {
    const size = packing.size / 4;
    const turn = packing.shape === 0 && packing.traits !== SECOND_TRAIT ? 0x80 : 0;
    return {
      lists: tables.map((table) => entriesOf({ ...table, packing: undefined })),
      packing,
      compare: (words, at, those, other) => compareWords(words, at, those, other, size, turn),
      sizeAt: () => size,
    };
  }
  return {
    lists: tables.map(entriesOf),
    compare(words, at, those, other) {
      const count = entryWords(Math.min(words[at + 1], those[other + 1])) - 2;
      return compareWords(words, at + 2, those, other + 2, count) || words[at + 1] - those[other + 1];
    },
    sizeAt: (words, at) => entryWords(words[at + 1]),
  };
}

/** Fills a range of `known` with the node in `graph` of each of the `sought` ids, or -1. */
export function matchIds(task: Range & { sought: IdTable; graph: IdTable; known: Int32Array }): void {
  const { sought, graph, known, from, to } = task;
  const { lists, compare } = commonFormOf([sought, graph]);
  const [own, theirs] = lists;
  const count = graph.values.length;
  let entry = 0;
  const order = (node: number): number =>
    node < count ? compare(own.words, entry, theirs.words, theirs.at(node)) : -1;
  let node = 0;
  const find = (i: number): number => {
    entry = own.at(i);
    // Mostly it is the next one. Otherwise steps double until one passes the id, and then halve.
    if (order(node) === 0) return node++;
    let step = 1;
    for (; order(node + step - 1) > 0; step *= 2) node += step;
    for (step >>= 1; step > 0; step >>= 1) if (order(node + step - 1) > 0) node += step;
    return order(node) === 0 ? node++ : -1;
  };
  inBatches(from, to, (first, last) => {
    for (let i = first; i < last; i++) known[i] = find(i);
  });
}

function wordsIn({ values, words, packing }: IdTable): number {
  if (!words || packing) return values.length * entryWords(packing ? unpackedLength(packing) : INTEGER_LENGTH);
  let size = 0;
  for (let node = 0; node < values.length; node++) size += entryWords(words[values[node] + 1]);
  return size;
}

/** One table of the ids of some that have none in common, and for each of those the node of each id there. */
export function mergeIds({ tables }: { tables: IdTable[] }): { ids: IdTable; places: Int32Array[] } {
  const { lists, packing, compare, sizeAt } = commonFormOf(tables);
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
      for (const last = entry + sizeAt(source, entry); entry < last; ) words[out++] = source[entry++];
    }
    end = out;
  });
  return { ids: { kind: tables[0].kind, values, words: words.subarray(0, end), packing }, places };
}
