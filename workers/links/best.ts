// The best K links: a heap with the worst on top. A higher score is better, then the smaller ids.
import { concatenated, sharedDoubles, sharedInts, totalLength } from '../engine/index.js';

/** Rows of two nodes and a score. */
export interface LinkRows {
  first: Int32Array;
  second: Int32Array;
  scores: Float64Array;
}

export const LINK_BYTES = 16;

export const linkRows = (length: number): LinkRows => ({
  first: sharedInts(length),
  second: sharedInts(length),
  scores: sharedDoubles(length),
});

export const sliceRows = ({ first, second, scores }: LinkRows, from: number, to: number): LinkRows => ({
  first: first.subarray(from, to),
  second: second.subarray(from, to),
  scores: scores.subarray(from, to),
});

/** With a greater `length` than that of the parts, it leaves room behind them. */
export function concatenate(parts: LinkRows[], length = totalLength(parts.map(({ scores }) => scores))): LinkRows {
  if (parts.length === 1 && parts[0].scores.length === length) return parts[0];
  const rows = linkRows(length);
  for (const column of ['first', 'second', 'scores'] as const)
    concatenated(
      parts.map((part) => part[column]),
      rows[column],
    );
  return rows;
}

const beats = (score: number, a: number, b: number, otherScore: number, c: number, d: number): boolean =>
  score > otherScore || (score >= otherScore && (a < c || (a === c && b < d)));

function move(source: LinkRows, from: number, target: LinkRows, to: number): void {
  target.scores[to] = source.scores[from];
  target.first[to] = source.first[from];
  target.second[to] = source.second[from];
}

export class Best {
  size = 0;
  private rows = linkRows(16);

  /** The capacity may change while the heap is empty. */
  constructor(public capacity: number) {}

  /** The score that a link must reach to be kept. */
  get threshold(): number {
    return this.size < this.capacity ? 0 : this.rows.scores[0];
  }

  /** The first node of the worst link, once the heap is full. */
  get lastFirst(): number {
    return this.size < this.capacity ? Number.POSITIVE_INFINITY : this.rows.first[0];
  }

  accepts(score: number, a: number, b: number): boolean {
    const { scores, first, second } = this.rows;
    return this.size < this.capacity || beats(score, a, b, scores[0], first[0], second[0]);
  }

  /** Adds a link that the heap `accepts`. */
  add(score: number, a: number, b: number): void {
    if (this.size === this.capacity) {
      this.sink(score, a, b);
      return;
    }
    if (this.size === this.rows.scores.length) this.rows = concatenate([this.rows], 2 * this.size);
    const { scores, first, second } = this.rows;
    let at = this.size++;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (beats(score, a, b, scores[parent], first[parent], second[parent])) break;
      scores[at] = scores[parent];
      first[at] = first[parent];
      second[at] = second[parent];
      at = parent;
    }
    scores[at] = score;
    first[at] = a;
    second[at] = b;
  }

  /** Empties the heap into `target` from row `at` on, best first. Returns the number of rows. */
  drain(target: LinkRows, at: number): number {
    const { size } = this;
    while (this.size > 0) {
      move(this.rows, 0, target, at + this.size - 1);
      this.takeWorst();
    }
    return size;
  }

  /** Removes the worst link, and returns its second node. */
  takeWorst(): number {
    const { scores, first, second } = this.rows;
    const worst = second[0];
    const last = --this.size;
    this.sink(scores[last], first[last], second[last]);
    return worst;
  }

  /** Puts a link in place of the worst. */
  private sink(score: number, a: number, b: number): void {
    const { size } = this;
    const { scores, first, second } = this.rows;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      const other = child + 1;
      if (other < size && beats(scores[child], first[child], second[child], scores[other], first[other], second[other]))
        child = other;
      if (!beats(score, a, b, scores[child], first[child], second[child])) break;
      scores[at] = scores[child];
      first[at] = first[child];
      second[at] = second[child];
      at = child;
    }
    scores[at] = score;
    first[at] = a;
    second[at] = b;
  }
}

const rowBeats = (rows: LinkRows, i: number, others: LinkRows, j: number): boolean =>
  beats(rows.scores[i], rows.first[i], rows.second[i], others.scores[j], others.first[j], others.second[j]);

/** The best `top` of two sorted lists. */
export function merge({ left, right, top }: { left: LinkRows; right: LinkRows; top: number }): LinkRows {
  const merged = linkRows(Math.min(top, left.scores.length + right.scores.length));
  for (let i = 0, j = 0; i + j < merged.scores.length; ) {
    const at = i + j;
    const fromLeft = j === right.scores.length || (i < left.scores.length && rowBeats(left, i, right, j));
    if (fromLeft) move(left, i++, merged, at);
    else move(right, j++, merged, at);
  }
  return merged;
}
