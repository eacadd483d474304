// Notes the record of each line of a parsing task, so that the table can be written back without being parsed again.
import { OTHER_LINE } from '../assembly/constants.js';
import { heap, kernels, sharedCopy, take, wordsAt } from '../engine/index.js';

export class LineRecords {
  private readonly at: number;
  /** The lines that have been noted, and those of them whose codes are the dictionary's. */
  private noted = 0;
  private resolved = 0;

  constructor(mostLines: number) {
    this.at = take(8 * mostLines);
  }

  /** The address of a line's two words. The lines before it that have not been noted hold no record. */
  addressOf(line: number): number {
    if (line > this.noted) wordsAt(this.at + 8 * this.noted, this.at + 8 * line).fill(OTHER_LINE);
    this.noted = line;
    this.resolved = Math.min(this.resolved, line);
    return this.at + 8 * line;
  }

  /** Says that a kernel has noted so many lines from the last address on. */
  advance(lines: number): void {
    this.noted += lines;
  }

  note(line: number, code: number, mark: number): void {
    const at = this.addressOf(line) >> 2;
    heap.words[at] = code;
    heap.words[at + 1] = mark;
    this.noted++;
  }

  /** To be called when the names of a batch have been interned. No mark is like a local code. */
  resolve(): void {
    kernels.resolveNames(this.at + 8 * this.resolved, 2 * (this.noted - this.resolved));
    this.resolved = this.noted;
  }

  finish(lines: number): Int32Array {
    return sharedCopy(wordsAt(this.at, this.addressOf(lines)));
  }
}
