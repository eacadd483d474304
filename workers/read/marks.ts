// The marks for a missing value: the usual ones, and the user's own. One of the user's that spells an integer stands for that integer in any spelling.
import { Spelling } from '../assembly/constants.js';
import { configure, heap, kernels, putText, putWords, take } from '../engine/index.js';
import { integerSpelledBy, lastInteger, type Mark, markOf, spells } from '../graph/ids/spelling.js';
import type { RowPolicy } from './layout.js';

export class Marks {
  /** Whether the usual marks count among ids. */
  readonly applyToIds: boolean;
  private readonly texts: Buffer[];
  private readonly integers: bigint[];

  /** Also tells the kernels, which leave rows with a mark to a parser. */
  constructor(private readonly policy: RowPolicy) {
    const marks = policy.declaredIds !== undefined ? [] : (policy.userMarks ?? []);
    this.applyToIds = !policy.isExact && policy.ids !== 'text' && policy.marks !== 'none';
    configure({ watchesMinusOne: this.applyToIds && policy.marks !== 'surest' });
    this.texts = marks.map((mark) => Buffer.from(mark));
    this.integers = marks.flatMap((mark) => integerSpelledBy(mark) ?? []);
    const integers = take(8 * this.integers.length);
    new BigInt64Array(heap.bytes.buffer, integers, this.integers.length).set(this.integers);
    configure({ markTexts: putWords(marks.map(putText)), textMarks: marks.length });
    configure({ markIntegers: integers, integerMarks: this.integers.length });
  }

  /** The usual mark that some bytes on the heap spell, if they do. */
  usualAt(start: number, end: number): Mark | undefined {
    return kernels.mayBeMark(start, end - start) ? markOf(heap.bytes.toString('latin1', start, end)) : undefined;
  }

  /** Whether some bytes are one of the user's marks. `spelling` is that of these bytes, and the last that the kernels have read. */
  has(start: number, end: number, spelling: Spelling): boolean {
    if (this.texts.length === 0) return false;
    if (this.texts.some((mark) => spells(mark, heap.bytes, start, end))) return true;
    return spelling <= Spelling.respelled && this.policy.ids !== 'text' && this.integers.includes(lastInteger());
  }
}
