// Clusters that obey rules, by Kruskal's method: the edges are taken in order, and each joins two clusters unless a rule
// forbids it. Components are independent, so they are dealt to parts. A task numbers the vertices of one part afresh, so
// that all it knows of them fits a core's cache, unless the part has a giant.
import { NO_GROUP } from '../engine/groups.js';
import { BATCH, firstWhere, inBatches, lookUp, type Range, touchedInts } from '../engine/index.js';
import { EDGE_WORDS, SOURCE, TARGET } from './order.js';
import { FIRST_RULE, type RuledArrays, RuledForest } from './ruled-forest.js';
import type { Keeper, Rule } from './rules.js';
import { ValueCounts } from './value-counts.js';

/** Each part gets the components whose labels agree but for so many low bits. */
export function assign(task: Range & { labels: Int32Array; shift: number; parts: Uint16Array }): void {
  const { labels, shift, parts, from, to } = task;
  for (let vertex = from; vertex < to; vertex++) parts[vertex] = labels[vertex] >> shift;
}

/** Gives each item the part of its first vertex. Those are every `step`-th of the `vertices`. */
export function follow(
  task: Range & { vertices: Int32Array; step: number } & Record<'parts' | 'homes', Uint16Array>,
): void {
  const { vertices, step, parts, homes, from, to } = task;
  for (let item = from; item < to; item++) homes[item] = parts[vertices[step * item]];
}

export interface PartTask {
  /** The vertices of the part, in ascending order. */
  members: Int32Array;
  /** All parts share these. For each vertex: its label, and room for its place among the members of its part. */
  labels: Int32Array;
  numbers: Int32Array;
  /** A rule of pairs has the indices of those that are in the part. */
  rules: { rule: Rule; own?: Int32Array }[];
}

/** How many of the members are among the first so many vertices. */
const membersBelow = ({ members }: PartTask, end: number): number =>
  firstWhere(members.length, (i) => members[i] >= end);

const valuesIn = (task: PartTask, values: Int32Array): Int32Array =>
  lookUp(values, task.members.slice(0, membersBelow(task, values.length)));

/** Fills `ends` with the numbers of both ends of some pairs, of which one starts at every `step`-th word. */
function endsOf({ numbers }: PartTask, pairs: Int32Array, step: number, own: Int32Array, ends: Int32Array): Int32Array {
  for (let i = 0; i < own.length; i++) {
    ends[2 * i] = pairs[step * own[i]];
    ends[2 * i + 1] = pairs[step * own[i] + 1];
  }
  return lookUp(numbers, ends, 0, 2 * own.length);
}

const pairsIn = (task: PartTask, pairs: Int32Array, own: Int32Array = new Int32Array()): Int32Array =>
  endsOf(task, pairs, 2, own, new Int32Array(2 * own.length));

function ruleIn(task: PartTask, rule: Rule, own?: Int32Array): Rule {
  if (rule.kind === 'size') return { ...rule, records: membersBelow(task, rule.records) };
  if (rule.kind === 'never') return { ...rule, pairs: pairsIn(task, rule.pairs, own) };
  return { ...rule, values: valuesIn(task, rule.values) };
}

/** Numbers the members, and gives the forest in which each of those numbers is alone. */
function forestOf(task: PartTask, listener?: Keeper): RuledForest {
  const { members, numbers } = task;
  for (let i = 0; i < members.length; i++) numbers[members[i]] = i;
  const rules = task.rules.map(({ rule, own }) => ({
    rule: ruleIn(task, rule, own),
    cells: touchedInts(members.length),
  }));
  return new RuledForest({ parents: touchedInts(members.length), rules }, () => true, listener);
}

/** Takes the components that break no rule out of their part. It tries to join each member to its label. */
export function keepBroken(task: PartTask & { parts: Uint16Array }): void {
  const { members, labels, numbers, rules, parts } = task;
  const forest = forestOf({ ...task, rules: rules.filter(({ rule }) => rule.kind !== 'never') });
  const roots = lookUp(numbers, lookUp(labels, members.slice()));
  const broken = new Uint8Array(roots.length);
  // Both ends of each pair that may never meet are in one component.
  for (const { rule, own = [] } of rules)
    for (let i = 0; rule.kind === 'never' && i < own.length; i++) broken[numbers[labels[rule.pairs[2 * own[i]]]]] = 1;
  inBatches(0, roots.length, (from, to) => {
    for (let i = from; i < to; i++)
      if (broken[roots[i]] === 0 && forest.join(roots[i], i) >= FIRST_RULE) broken[roots[i]] = 1;
  });
  for (let i = 0; i < roots.length; i++) if (broken[roots[i]] === 0) parts[members[i]] = NO_GROUP;
}

/** Counts the joins by a truth: how many pairs of its records each brings together, and how many of them rightly. */
class PairCounter implements Keeper {
  /** The place of the edge that is being taken. */
  edge = 0;
  private readonly counts: ValueCounts;
  /** For each root, the other records of its cluster that the truth has. */
  private readonly others: Int32Array;

  /** `values` has the true cluster of each record, or 0. */
  constructor(
    private readonly values: Int32Array,
    private readonly gains: Float64Array,
  ) {
    this.counts = new ValueCounts(values);
    this.others = touchedInts(values.length);
  }

  allows(): boolean {
    return true;
  }

  merge(large: number, small: number): void {
    const { values, gains, others } = this;
    const added = others[small] + +(values[small] !== 0);
    gains[2 * this.edge] = added * (others[large] + +(values[large] !== 0));
    gains[2 * this.edge + 1] = this.counts.merge(large, small);
    others[large] += added;
  }
}

export interface JoinTask extends PartTask {
  /** All edges as order.ts sorts them, and a verdict for each. Those of the part are at these `places`, and get theirs. */
  edges: Int32Array;
  verdicts: Uint8Array;
  places: Int32Array;
  /** The true cluster of each node or 0, and room for the two counts of each edge that joins. */
  truth?: { values: Int32Array; gains: Float64Array };
  /** Pairs that are joined first, whatever the rules say, and the indices of those in the part. */
  together?: { pairs: Int32Array; own: Int32Array };
}

const ends = new Int32Array(2 * BATCH);

function joinBatch(task: JoinTask, forest: RuledForest, counter: PairCounter | undefined, places: Int32Array): void {
  const { edges, verdicts } = task;
  forest.approachRoots(endsOf(task, edges.subarray(SOURCE), EDGE_WORDS, places, ends), 2 * places.length);
  for (let i = 0; i < places.length; i++) {
    if (counter) counter.edge = places[i];
    verdicts[places[i]] = forest.join(ends[2 * i], ends[2 * i + 1]);
  }
}

/** Gives each member the smallest of its cluster as its label. */
export function joinInOrder(task: JoinTask): void {
  const { members, labels, places, truth, together } = task;
  const counter = truth && new PairCounter(valuesIn(task, truth.values), truth.gains);
  const forest = forestOf(task, counter);
  const forced = together ? pairsIn(task, together.pairs, together.own) : [];
  for (let at = 0; at < forced.length; at += 2) forest.force(forced[at], forced[at + 1]);
  inBatches(0, places.length, (from, to) => joinBatch(task, forest, counter, places.subarray(from, to)));

  // For each root, one more than its first member.
  const firsts = touchedInts(members.length);
  inBatches(0, members.length, (from, to) => {
    for (let i = from; i < to; i++) ends[i - from] = i;
    forest.approachRoots(ends, to - from, [firsts]);
    for (let i = from; i < to; i++) {
      const root = forest.rootOf(ends[i - from]);
      firsts[root] ||= members[i] + 1;
      labels[members[i]] = firsts[root] - 1;
    }
  });
}

/** Gives each edge between the clusters of some labels the verdict of the first rule that forbids their join, if one does. */
export function judgeBetween(task: RuledArrays & Pick<JoinTask, 'edges' | 'verdicts' | 'labels'>): void {
  const { edges, verdicts, labels } = task;
  const forest = new RuledForest(task, () => true);
  for (let vertex = 0; vertex < labels.length; vertex++) forest.force(labels[vertex], vertex);
  for (let edge = 0; edge < verdicts.length; edge++) {
    const verdict = forest.verdictOn(edges[EDGE_WORDS * edge + SOURCE], edges[EDGE_WORDS * edge + TARGET]);
    verdicts[edge] = Math.max(verdict, FIRST_RULE) + (verdict < FIRST_RULE ? task.rules.length : 0);
  }
}
