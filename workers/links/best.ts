// The best K links: a heap with the worst on top. A higher score is better, then the smaller ids.
import { sharedDoubles, sharedInts, totalLength } from '../arrays.js';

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

function copyRows(source: LinkRows, target: LinkRows, at: number): void {
  target.first.set(source.first, at);
  target.second.set(source.second, at);
  target.scores.set(source.scores, at);
}

export function concatenate(parts: LinkRows[]): LinkRows {
  if (parts.length === 1) return parts[0];
  const rows = linkRows(totalLength(parts.map(({ scores }) => scores)));
  let at = 0;
  for (const part of parts) {
    copyRows(part, rows, at);
    at += part.scores.length;
  }
  return rows;
}

/** The same rows in arrays of at least `length`. */
function withRoom(rows: LinkRows, length: number): LinkRows {
  if (length <= rows.scores.length) return rows;
  const larger = linkRows(2 * length);
  copyRows(rows, larger, 0);
  return larger;
}

function beats(score: number, a: number, b: number, rows: LinkRows, i: number): boolean {
  if (score !== rows.scores[i]) return score > rows.scores[i];
  return a !== rows.first[i] ? a < rows.first[i] : b < rows.second[i];
}

const rowBeats = (rows: LinkRows, i: number, others: LinkRows, j: number): boolean =>
  beats(rows.scores[i], rows.first[i], rows.second[i], others, j);

function put(rows: LinkRows, i: number, score: number, a: number, b: number): void {
  rows.scores[i] = score;
  rows.first[i] = a;
  rows.second[i] = b;
}

function move(source: LinkRows, from: number, target: LinkRows, to: number): void {
  put(target, to, source.scores[from], source.first[from], source.second[from]);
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
    return this.size < this.capacity || beats(score, a, b, this.rows, 0);
  }

  /** Adds a link that the heap `accepts`. */
  add(score: number, a: number, b: number): void {
    if (this.size === this.capacity) {
      this.sink(score, a, b);
      return;
    }
    this.rows = withRoom(this.rows, this.size + 1);
    let at = this.size++;
    for (; at > 0 && !beats(score, a, b, this.rows, (at - 1) >> 1); at = (at - 1) >> 1) {
      move(this.rows, (at - 1) >> 1, this.rows, at);
    }
    put(this.rows, at, score, a, b);
  }

  /** Empties the heap into `target` from row `at` on, best first. */
  drain(target: LinkRows, at: number): void {
    while (this.size > 0) {
      move(this.rows, 0, target, at + this.size - 1);
      this.takeWorst();
    }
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
    const { rows, size } = this;
    let at = 0;
    for (let child = 1; child < size; child = 2 * at + 1) {
      if (child + 1 < size && rowBeats(rows, child, rows, child + 1)) child++;
      if (!beats(score, a, b, rows, child)) break;
      move(rows, child, rows, at);
      at = child;
    }
    put(rows, at, score, a, b);
  }
}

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
