// Gives clusters the names of an earlier result, and accounts for the records whose name changes. docs/names.md has the
// rules. Earlier names are numbered in their order.
import { inBatches, prefetch, sharedCopy, sharedInts } from '../engine/index.js';

export interface NamingTask {
  labels: Int32Array;
  /** For each earlier record: its name from 1, or 0; and its node, or -1. */
  earlierNames: Int32Array;
  nodes: Int32Array;
  /** For each earlier name, the place of the id that is spelled like it, or -1. */
  namesakes: Int32Array;
  /** What the table of the graph's ids holds at each place, and the place of each node there if that is another. */
  idValues: Int32Array;
  places?: Int32Array;
}

/** Names that come from one table of ids: what that holds for each, and the label that has it now, or -1. */
export interface NameList {
  values: Int32Array;
  labels: Int32Array;
}

export interface Naming {
  /** For each earlier name, the label that has it now, or -1. */
  heirs: Int32Array;
  /** For each earlier name, the label where most of its members are, or -1. */
  majorities: Int32Array;
  /** The ids that name clusters for the first time. */
  added: NameList;
  /** The labels of the clusters that have no new id to take. */
  nameless: Int32Array;
  /** An earlier name, a label or -1, and how many records had that name and are there now. They are ordered by the names. */
  moves: Int32Array;
  /** For each label, its records that had no name. */
  newRecords: Int32Array;
}

const MOVE_WORDS = 3;

/** The labels that the members of each earlier name have now, or -1: those of name i end at `ends[i]`. */
function membersByName({ labels, earlierNames, nodes, namesakes }: NamingTask): { ends: Int32Array; now: Int32Array } {
  const starts = new Int32Array(namesakes.length + 2);
  inBatches(0, nodes.length, (from, to) => {
    for (let record = from; record < to; record++) starts[earlierNames[record] + 1] += +(earlierNames[record] > 0);
  });
  for (let name = 1; name < starts.length; name++) starts[name] += starts[name - 1];
  const now = new Int32Array(starts[starts.length - 1]);
  inBatches(0, nodes.length, (from, to) => {
    prefetch(starts, earlierNames, from, to);
    for (let record = from; record < to; record++)
      if (earlierNames[record] > 0)
        now[starts[earlierNames[record]]++] = nodes[record] < 0 ? -1 : labels[nodes[record]];
  });
  return { ends: starts.subarray(1), now };
}

function areEqual(values: Int32Array, from: number, to: number): boolean {
  for (let at = from + 1; at < to; at++) if (values[at] !== values[from]) return false;
  return true;
}

/**
 * Sends each earlier name to a cluster, which keeps the best. `kept` gets one more than that name for each label.
 * `owners` has the node whose id each name is, or -1.
 */
function passOnNames(
  task: NamingTask,
  owners: Int32Array,
  kept: Int32Array,
): Pick<Naming, 'heirs' | 'majorities' | 'moves'> {
  const { labels } = task;
  const { ends, now } = membersByName(task);
  const heirs = sharedInts(owners.length);
  const majorities = sharedInts(owners.length);
  const moves = sharedInts(MOVE_WORDS * now.length);
  const votes = new Int32Array(labels.length);
  let moved = 0;
  const passOn = (name: number, from: number, to: number): void => {
    if (!areEqual(now, from, to)) now.subarray(from, to).sort();
    const own = owners[name] < 0 ? -1 : labels[owners[name]];
    let heir = -1;
    let most = 0;
    for (let at = from, end = from; at < to; at = end) {
      while (end < to && now[end] === now[at]) end++;
      moves[moved++] = name;
      moves[moved++] = now[at];
      moves[moved++] = end - at;
      if (now[at] < 0 || end - at < most + +(now[at] !== own)) continue;
      heir = now[at];
      most = end - at;
    }
    if (heir >= 0 && most > votes[heir]) {
      if (kept[heir] !== 0) heirs[kept[heir] - 1] = -1;
      votes[heir] = most;
      kept[heir] = name + 1;
    }
    majorities[name] = heir;
    heirs[name] = heir >= 0 && kept[heir] === name + 1 ? heir : -1;
  };
  inBatches(0, owners.length, (from, to) => {
    for (let name = from; name < to; name++) passOn(name, name > 0 ? ends[name - 1] : 0, ends[name]);
  });
  return { heirs, majorities, moves: moves.subarray(0, moved) };
}

export function chooseNames(task: NamingTask): Naming {
  const { labels, earlierNames, nodes, namesakes, idValues, places } = task;
  // For each node, the name that it had from 1; and for each place of an id, the name that it is.
  const had = new Int32Array(labels.length);
  const is = new Int32Array(labels.length);
  for (let record = 0; record < nodes.length; record++)
    if (nodes[record] >= 0) had[nodes[record]] ||= earlierNames[record];
  for (let name = 0; name < namesakes.length; name++) if (namesakes[name] >= 0) is[namesakes[name]] = name + 1;
  const owners = new Int32Array(namesakes.length).fill(-1);
  for (let node = 0; node < labels.length; node++)
    if (is[places ? places[node] : node] > 0) owners[is[places ? places[node] : node] - 1] = node;
  const named = new Int32Array(labels.length);
  const passed = passOnNames(task, owners, named);
  // At the place of each id that becomes a name, one more than its label.
  const chosen = new Int32Array(labels.length);
  const newRecords = sharedInts(labels.length);
  inBatches(0, labels.length, (from, to) => {
    prefetch(named, labels, from, to);
    for (let node = from; node < to; node++) {
      if (had[node] !== 0) continue;
      newRecords[labels[node]]++;
      if (is[places ? places[node] : node] !== 0 || named[labels[node]] !== 0) continue;
      named[labels[node]] = -1;
      chosen[places ? places[node] : node] = labels[node] + 1;
    }
  });
  const values = sharedInts(labels.length);
  const holders = sharedInts(labels.length);
  const nameless: number[] = [];
  let count = 0;
  inBatches(0, labels.length, (from, to) => {
    for (let i = from; i < to; i++) {
      if (labels[i] === i && named[i] === 0) nameless.push(i);
      if (chosen[i] === 0) continue;
      values[count] = idValues[i];
      holders[count++] = chosen[i] - 1;
    }
  });
  const added = { values: values.subarray(0, count), labels: holders.subarray(0, count) };
  return { ...passed, added, nameless: sharedCopy(Int32Array.from(nameless)), newRecords };
}

/** The kinds of change, in the order of their words. */
export const CHANGES = ['added', 'merged', 'moved', 'removed', 'split'] as const;
const [ADDED, MERGED, MOVED, REMOVED, SPLIT] = CHANGES.keys();
/** The names from and to or -1, the records, and the kind of change. */
export const CHANGE_WORDS = 4;

export interface ChangesTask extends Pick<Naming, 'majorities' | 'moves' | 'newRecords'> {
  /** For the earlier names and then for the others: the label of each, and its node in the table of all names. */
  lists: { labels: Int32Array; places: Int32Array }[];
  /** Filled with the name of each label. */
  names: Int32Array;
}

/** The rows of the changes in their order, and the records of each kind. */
export function listChanges({ majorities, moves, newRecords, lists, names }: ChangesTask): {
  rows: Int32Array;
  records: number[];
} {
  const count = lists.reduce((sum, { places }) => sum + places.length, 0);
  const isEarlier = new Uint8Array(count);
  const joining = new Int32Array(count);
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
  const rows = sharedInts(CHANGE_WORDS * (moves.length / MOVE_WORDS + count));
  const records = CHANGES.map(() => 0);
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
      const isRedirect = lists[0].labels[moves[move]] < 0 && moves[move + 1] === majorities[moves[move]];
      if (to === count) addRow(from, -1, moves[move + 2], REMOVED);
      else if (to !== from) addRow(from, to, moves[move + 2], isRedirect ? MERGED : isEarlier[to] ? MOVED : SPLIT);
    }
  }
  for (let to = 0; to < count; to++) if (joining[to] > 0) addRow(-1, to, joining[to], ADDED);
  return { rows: rows.subarray(0, end), records };
}
