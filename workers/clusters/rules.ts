// The rules that clusters obey. Each keeps what it must know of a cluster at its root, and says whether two may join.
// Once two clusters may not, no larger ones that hold them may either.
import { inBatches, prefetch } from '../engine/index.js';
import { VALUE_BYTES, ValueSets } from './value-sets.js';

/** In `values`, 0 is none. The `records` are the first vertices, and shared values follow them. */
export type Rule =
  | { kind: 'size'; most: number; records: number }
  | { kind: 'agree'; values: Int32Array }
  | { kind: 'differ'; values: Int32Array }
  | { kind: 'never'; pairs: Int32Array };

/** Both take two roots, of which the second has no more vertices than the first. */
export interface Keeper {
  allows(large: number, small: number): boolean;
  merge(large: number, small: number): void;
}

class SizeKeeper implements Keeper {
  /** `others` counts the records of a cluster beside its root. */
  constructor(
    private readonly rule: { most: number; records: number },
    private readonly others: Int32Array,
  ) {}

  allows(large: number, small: number): boolean {
    return this.sizeOf(large) + this.sizeOf(small) <= this.rule.most;
  }

  merge(large: number, small: number): void {
    this.others[large] += this.sizeOf(small);
  }

  private sizeOf(root: number): number {
    return this.others[root] + +(root < this.rule.records);
  }
}

/** The value of a cluster that is known to belong together, though its records disagree. No other value agrees with it. */
const SEVERAL = -1;

class AgreementKeeper implements Keeper {
  /** `adopted` has the value of a cluster that has gained one. */
  constructor(
    private readonly values: Int32Array,
    private readonly adopted: Int32Array,
  ) {}

  allows(large: number, small: number): boolean {
    const value = this.valueOf(small);
    const other = this.valueOf(large);
    return value === 0 || other === 0 || (other === value && value !== SEVERAL);
  }

  merge(large: number, small: number): void {
    const value = this.valueOf(small);
    if (value !== 0) this.adopted[large] = (this.valueOf(large) || value) === value ? value : SEVERAL;
  }

  private valueOf(root: number): number {
    return this.adopted[root] || (root < this.values.length ? this.values[root] : 0);
  }
}

/** What the keepers of so many vertices take beside their cells. They have all of a rule's pairs, or so many. */
export function keeperBytes(rule: Rule, vertices: number, pairs?: number): number {
  if (rule.kind === 'never') return VALUE_BYTES * 2 * (pairs ?? rule.pairs.length / 2);
  return rule.kind === 'differ' ? VALUE_BYTES * vertices : 0;
}

/**
 * `cells` has a zero for each vertex. Tasks share it, and each writes only to those that it `owns`. Both ends of each pair of
 * a `never` rule must be in one component.
 */
export function keeperOf(rule: Rule, cells: Int32Array, owns: (vertex: number) => boolean): Keeper {
  if (rule.kind === 'size') return new SizeKeeper(rule, cells);
  if (rule.kind === 'agree') return new AgreementKeeper(rule.values, cells);
  const sets = new ValueSets(cells, rule.kind === 'never' ? rule.pairs.length : 0);
  if (rule.kind === 'differ') {
    for (let vertex = 0; vertex < rule.values.length; vertex++) if (owns(vertex)) cells[vertex] = rule.values[vertex];
    return sets;
  }
  // Two records that may never meet have the number of their pair in common.
  const { pairs } = rule;
  inBatches(0, pairs.length, (from, to) => {
    prefetch(cells, pairs, from, to);
    for (let end = from; end < to; end++) if (owns(pairs[end])) sets.add(pairs[end], 1 + (end >> 1));
  });
  return sets;
}
