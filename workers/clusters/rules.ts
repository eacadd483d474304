// The rules that clusters obey. Each keeps what it must know of a cluster at its root, and says whether two may join.
// Once two clusters may not, no larger ones that hold them may either.
import { PairMap } from './pair-map.js';
import { ValueCounts } from './value-counts.js';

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

/** What a rule's keeper is given. */
export interface KeeperContext {
  /** Arrays of zeros with a cell for each vertex. Tasks share them, and each writes to those of its own components. */
  arrays: Int32Array[];
  owns(vertex: number): boolean;
  rootOf(vertex: number): number;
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

class DifferenceKeeper extends ValueCounts implements Keeper {
  allows(large: number, small: number): boolean {
    return !this.overlap(large, small);
  }
}

/** Knows the pairs of roots that must stay apart. A join moves the pairs of the smaller cluster, so each moves log n times. */
class NeverKeeper implements Keeper {
  private readonly apart = new PairMap();
  /** Each cluster has a list of its ends, which are places in `pairs`. A link is one more than an end. */
  private readonly firsts: Int32Array;
  private readonly next: Int32Array;

  constructor(
    private readonly pairs: Int32Array,
    private readonly context: KeeperContext,
  ) {
    [this.firsts] = context.arrays;
    this.next = new Int32Array(pairs.length);
    for (let end = 0; end < pairs.length; end++) if (context.owns(pairs[end])) this.attach(end, pairs[end]);
  }

  allows(large: number, small: number): boolean {
    if (this.firsts[small] === 0 || this.firsts[large] === 0) return true;
    return this.apart.get(Math.min(large, small), Math.max(large, small)) === 0;
  }

  merge(large: number, small: number): void {
    for (let link = this.firsts[small], following = 0; link !== 0; link = following) {
      following = this.next[link - 1];
      this.attach(link - 1, large);
    }
  }

  private attach(end: number, root: number): void {
    const other = this.context.rootOf(this.pairs[end ^ 1]);
    this.apart.add(Math.min(root, other), Math.max(root, other));
    this.next[end] = this.firsts[root];
    this.firsts[root] = end + 1;
  }
}

/** How many arrays the keeper of each kind needs. */
export const KEEPER_ARRAYS: Record<Rule['kind'], number> = { size: 1, agree: 1, differ: 2, never: 1 };

/** Both ends of each pair of a `never` rule must be in one component. */
export function keeperOf(rule: Rule, context: KeeperContext): Keeper {
  const [first, second] = context.arrays;
  if (rule.kind === 'size') return new SizeKeeper(rule, first);
  if (rule.kind === 'agree') return new AgreementKeeper(rule.values, first);
  return rule.kind === 'differ'
    ? new DifferenceKeeper(rule.values, first, second)
    : new NeverKeeper(rule.pairs, context);
}
