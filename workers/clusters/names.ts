// Gives clusters the names of an earlier result, and accounts for the records whose name changes. docs/names.md has the
// rules, and src/clusters/known.ts says what an item is. Earlier names are numbered in their order.
import { inBatches, prefetch, sharedCopy, sharedInts } from '../engine/index.js';

export interface NamingTask {
  labels: Int32Array;
  clusters: Int32Array;
  nodes: Int32Array;
  /** What the tables of the items and of the graph's ids hold for each, and the place of each node in the second. */
  itemValues: Int32Array;
  idValues: Int32Array;
  places?: Int32Array;
}

/** Names that come from one table of ids: what that holds for each, and the label that has it now, or -1. */
export interface NameList {
  values: Int32Array;
  labels: Int32Array;
}

export interface Naming {
  earlier: NameList;
  /** The ids that name clusters for the first time. */
  added: NameList;
  /** The labels of the clusters whose ids are all earlier names. */
  nameless: Int32Array;
  /** An earlier name, a label or -1, and how many records had that name and are there now. They are ordered by the names. */
  moves: Int32Array;
  /** For each label, its records that had no name. */
  newRecords: Int32Array;
}

const MOVE_WORDS = 3;

/** The labels that the members of each earlier name have now, or -1: those of item i end at `ends[i]`. */
function membersByName({ labels, clusters, nodes }: NamingTask): { ends: Int32Array; now: Int32Array } {
  const ends = new Int32Array(clusters.length + 1);
  inBatches(0, clusters.length, (from, to) => {
    for (let item = from; item < to; item++) ends[clusters[item] + 1] += +(clusters[item] >= 0);
  });
  for (let item = 1; item < ends.length; item++) ends[item] += ends[item - 1];
  const now = new Int32Array(ends[clusters.length]);
  inBatches(0, clusters.length, (from, to) => {
    prefetch(ends, clusters, from, to);
    for (let item = from; item < to; item++)
      if (clusters[item] >= 0) now[ends[clusters[item]]++] = nodes[item] < 0 ? -1 : labels[nodes[item]];
  });
  return { ends, now };
}

function areEqual(values: Int32Array, from: number, to: number): boolean {
  for (let at = from + 1; at < to; at++) if (values[at] !== values[from]) return false;
  return true;
}

/** Sends each earlier name to a cluster, which keeps the best. `kept` gets one more than that name for each label. */
function passOnNames(task: NamingTask, kept: Int32Array): Pick<Naming, 'earlier' | 'moves'> {
  const { labels, clusters, nodes, itemValues } = task;
  const { ends, now } = membersByName(task);
  const [values, heirs, moves] = [sharedInts(now.length), sharedInts(now.length), sharedInts(MOVE_WORDS * now.length)];
  const votes = new Int32Array(labels.length);
  let [names, moved] = [0, 0];
  const passOn = (item: number, from: number, to: number): void => {
    if (!areEqual(now, from, to)) now.subarray(from, to).sort();
    const own = clusters[item] === item && nodes[item] >= 0 ? labels[nodes[item]] : -1;
    let heir = -1;
    let most = 0;
    for (let at = from, end = from; at < to; at = end) {
      while (end < to && now[end] === now[at]) end++;
      moves[moved++] = names;
      moves[moved++] = now[at];
      moves[moved++] = end - at;
      if (now[at] < 0 || (own >= 0 ? now[at] !== own : end - at <= most)) continue;
      heir = now[at];
      most = end - at;
    }
    if (heir >= 0 && most > votes[heir]) {
      if (kept[heir] !== 0) heirs[kept[heir] - 1] = -1;
      votes[heir] = most;
      kept[heir] = names + 1;
    }
    heirs[names] = heir >= 0 && kept[heir] === names + 1 ? heir : -1;
    values[names++] = itemValues[item];
  };
  inBatches(0, clusters.length, (from, to) => {
    for (let item = from; item < to; item++) {
      const start = item > 0 ? ends[item - 1] : 0;
      if (ends[item] > start) passOn(item, start, ends[item]);
    }
  });
  return {
    earlier: { values: values.subarray(0, names), labels: heirs.subarray(0, names) },
    moves: moves.subarray(0, moved),
  };
}

const [WAS_RECORD, IS_NAME] = [1, 2];

export function chooseNames(task: NamingTask): Naming {
  const { labels, clusters, nodes, idValues, places } = task;
  const [named, roles] = [new Int32Array(labels.length), new Uint8Array(labels.length)];
  const passed = passOnNames(task, named);
  inBatches(0, clusters.length, (from, to) => {
    for (let item = from; item < to; item++) {
      if (clusters[item] < 0) continue;
      if (nodes[item] >= 0) roles[nodes[item]] |= WAS_RECORD;
      if (nodes[clusters[item]] >= 0) roles[nodes[clusters[item]]] |= IS_NAME;
    }
  });
  // At the place of each id that becomes a name, one more than its label.
  const [chosen, newRecords] = [new Int32Array(labels.length), sharedInts(labels.length)];
  inBatches(0, labels.length, (from, to) => {
    prefetch(named, labels, from, to);
    for (let node = from; node < to; node++) {
      if ((roles[node] & WAS_RECORD) === 0) newRecords[labels[node]]++;
      if ((roles[node] & IS_NAME) !== 0 || named[labels[node]] !== 0) continue;
      named[labels[node]] = -1;
      chosen[places ? places[node] : node] = labels[node] + 1;
    }
  });
  const [values, owners, nameless] = [sharedInts(labels.length), sharedInts(labels.length), [] as number[]];
  let count = 0;
  inBatches(0, labels.length, (from, to) => {
    for (let i = from; i < to; i++) {
      if (labels[i] === i && named[i] === 0) nameless.push(i);
      if (chosen[i] === 0) continue;
      values[count] = idValues[i];
      owners[count++] = chosen[i] - 1;
    }
  });
  const added = { values: values.subarray(0, count), labels: owners.subarray(0, count) };
  return { ...passed, added, nameless: sharedCopy(Int32Array.from(nameless)), newRecords };
}

/** The kinds of change, in the order of their words. */
export const CHANGES = ['added', 'merged', 'removed', 'split'] as const;
const [ADDED, MERGED, REMOVED, SPLIT] = [0, 1, 2, 3];
/** The names from and to or -1, the records, and the kind of change. */
export const CHANGE_WORDS = 4;

export interface ChangesTask extends Pick<Naming, 'moves' | 'newRecords'> {
  /** For the earlier names and then for the others: the label of each, and its node in the table of all names. */
  lists: { labels: Int32Array; places: Int32Array }[];
  /** Filled with the name of each label. */
  names: Int32Array;
}

/** The rows of the changes in their order, and the records of each kind. */
export function listChanges({ moves, newRecords, lists, names }: ChangesTask): { rows: Int32Array; records: number[] } {
  const count = lists.reduce((sum, { places }) => sum + places.length, 0);
  const [isEarlier, joining] = [new Uint8Array(count), new Int32Array(count)];
  for (const [list, { labels, places }] of lists.entries()) {
    inBatches(0, labels.length, (from, to) => {
      for (let i = from; i < to; i++) {
        isEarlier[places[i]] = +(list === 0);
        if (labels[i] < 0) continue;
        names[labels[i]] = places[i];
        joining[places[i]] = newRecords[labels[i]];
      }
    });
  }
  const [rows, records] = [sharedInts(CHANGE_WORDS * (moves.length / MOVE_WORDS + count)), CHANGES.map(() => 0)];
  let end = 0;
  const addRow = (from: number, to: number, moved: number, kind: number): void => {
    rows[end++] = from;
    rows[end++] = to;
    rows[end++] = moved;
    rows[end++] = kind;
    records[kind] += moved;
  };
  const earlier = lists[0].places;
  const nameAt = (move: number): number => (moves[move + 1] < 0 ? count : names[moves[move + 1]]);
  for (let first = 0, last = 0; first < moves.length; first = last) {
    const from = earlier[moves[first]];
    while (last < moves.length && moves[last] === moves[first]) last += MOVE_WORDS;
    if (last === first + MOVE_WORDS && moves[first + 1] === lists[0].labels[moves[first]] && moves[first + 1] >= 0)
      continue;
    const own = Array.from({ length: (last - first) / MOVE_WORDS }, (_, i) => first + MOVE_WORDS * i);
    for (const move of own.sort((a, b) => nameAt(a) - nameAt(b))) {
      const to = nameAt(move);
      if (to === count) addRow(from, -1, moves[move + 2], REMOVED);
      else if (to !== from) addRow(from, to, moves[move + 2], isEarlier[to] ? MERGED : SPLIT);
    }
  }
  for (let to = 0; to < count; to++) if (joining[to] > 0) addRow(-1, to, joining[to], ADDED);
  return { rows: rows.subarray(0, end), records };
}
