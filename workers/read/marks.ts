// The user's own marks for a missing value. A mark that spells an integer stands for that integer in any spelling.
import { Spelling } from '../assembly/constants.js';
import { configure, heap, putText, putWords, take } from '../engine/index.js';
import { integerSpelledBy, lastInteger, spells } from '../graph/ids/spelling.js';
import type { RowPolicy } from './layout.js';

export class Marks {
  private readonly texts: Buffer[];
  private readonly integers: bigint[];

  /** Also tells the kernels, which leave rows with a mark to a parser. */
  constructor(private readonly policy: RowPolicy) {
    const marks = policy.declaredIds !== undefined ? [] : (policy.missingMarks ?? []);
    this.texts = marks.map((mark) => Buffer.from(mark));
    this.integers = marks.flatMap((mark) => integerSpelledBy(mark) ?? []);
    const integers = take(8 * this.integers.length);
    new BigInt64Array(heap.bytes.buffer, integers, this.integers.length).set(this.integers);
    configure({ markTexts: putWords(marks.map(putText)), textMarks: marks.length });
    configure({ markIntegers: integers, integerMarks: this.integers.length });
  }

  /** `spelling` is that of these bytes, and the last that the kernels have read. */
  has(start: number, end: number, spelling: Spelling): boolean {
    if (this.texts.length === 0) return false;
    if (this.texts.some((mark) => spells(mark, heap.bytes, start, end))) return true;
    return spelling <= Spelling.respelled && this.policy.ids !== 'text' && this.integers.includes(lastInteger());
  }
}
