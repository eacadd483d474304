// A union-find forest whose joins obey rules. Tasks share its arrays, and each joins only the vertices that it owns.
import { prefetch } from '../engine/index.js';
import { type Keeper, keeperOf, type Rule } from './rules.js';

// What became of an edge. One that was refused has FIRST_RULE plus the place of the first rule that it would break.
export const WITHIN = 0;
export const JOINED = 1;
export const FIRST_RULE = 2;

export interface RuledArrays {
  /** Zeros at first. A root has minus the number of its other vertices, and any other one more than its parent. */
  parents: Int32Array;
  rules: { rule: Rule; cells: Int32Array }[];
}

/** Few trees are higher than this. */
const WARMED_LEVELS = 2;

export class RuledForest {
  private readonly parents: Int32Array;
  private readonly keepers: Keeper[];
  /** All that have a cell for each vertex. */
  private readonly arrays: Int32Array[];

  /** A `listener` is told of each join. */
  constructor({ parents, rules }: RuledArrays, owns: (vertex: number) => boolean, listener?: Keeper) {
    this.parents = parents;
    this.arrays = [parents, ...rules.map(({ cells }) => cells)];
    this.keepers = rules.map(({ rule, cells }) => keeperOf(rule, cells, owns));
    if (listener) this.keepers.push(listener);
  }

  /** Joining by size keeps the trees low, so no path is shortened. */
  rootOf(vertex: number): number {
    const { parents } = this;
    let root = vertex;
    for (let link = parents[root]; link > 0; link = parents[root]) root = link - 1;
    return root;
  }

  /** Moves some vertices up their trees, and draws what a join will read of them into the cache. */
  approachRoots(vertices: Int32Array, count: number, arrays = this.arrays): void {
    const { parents } = this;
    for (let level = 0; level < WARMED_LEVELS; level++) {
      prefetch(parents, vertices, 0, count);
      for (let i = 0; i < count; i++) {
        const link = parents[vertices[i]];
        vertices[i] += (link - 1 - vertices[i]) & -(link > 0);
      }
    }
    for (const array of arrays) prefetch(array, vertices, 0, count);
  }

  /** What would become of an edge. */
  verdictOn(source: number, target: number): number {
    return this.verdictOnRoots(this.rootOf(source), this.rootOf(target));
  }

  /** Joins the ends of an edge if the rules allow it, and returns what has become of it. */
  join(source: number, target: number): number {
    const a = this.rootOf(source);
    const b = this.rootOf(target);
    const verdict = this.verdictOnRoots(a, b);
    if (verdict === JOINED) this.force(a, b);
    return verdict;
  }

  /** Joins two vertices, whatever the rules say. */
  force(source: number, target: number): void {
    const { parents, keepers } = this;
    const a = this.rootOf(source);
    const b = this.rootOf(target);
    if (a === b) return;
    const large = parents[a] <= parents[b] ? a : b;
    const small = a ^ b ^ large;
    for (let i = 0; i < keepers.length; i++) keepers[i].merge(large, small);
    parents[large] += parents[small] - 1;
    parents[small] = large + 1;
  }

  private verdictOnRoots(a: number, b: number): number {
    const { parents, keepers } = this;
    if (a === b) return WITHIN;
    const large = parents[a] <= parents[b] ? a : b;
    for (let i = 0; i < keepers.length; i++) if (!keepers[i].allows(large, a ^ b ^ large)) return FIRST_RULE + i;
    return JOINED;
  }
}
