// Writes the recipes by which assembly/join.ts makes one name of a prefix and some parts.
import { ID_RULE, SHARED_RULE } from '../assembly/constants.js';
import { heap, kernels, putText, putWords, take } from '../engine/index.js';
import { NAME_BYTES } from './batches.js';
import { type IdColumns, isJoined } from './layout.js';

/** The kernel puts the tag of a shared value in the place of this space. */
const TAG_ROOM = ' ';
/** A byte of a part takes at most this many in the name. */
export const ESCAPED_BYTES = 3;

/** A part of an id as it stands before the next. */
export const leadingPart = (part: string): string => `${part.replaceAll('%', '%25').replaceAll(':', '%3A')}:`;

export class Joiner {
  /** The most that a name adds to the batch's names, beyond its parts. */
  readonly fixedBytes: number;
  private readonly prefix: number;
  /** The spans of the parts that a parser has judged, and the recipe that joins those. */
  private readonly spans: number;
  private readonly recipe: number;

  constructor(readonly id: IdColumns) {
    const { prefix, isShared, columns } = id;
    const text = (isShared ? TAG_ROOM : '') + (prefix === undefined ? '' : leadingPart(prefix));
    this.fixedBytes = NAME_BYTES + Buffer.byteLength(text) + columns.length;
    this.prefix = putText(text);
    this.spans = take(8 * columns.length);
    this.recipe = this.recipeFor(columns.map((_, part) => this.spans + 8 * part));
  }

  /** `spans` has an address for each part. */
  recipeFor(spans: number[]): number {
    const { isShared, declared = ID_RULE } = this.id;
    return putWords([this.prefix, isShared ? SHARED_RULE : declared, spans.length, ...spans]);
  }

  setPart(part: number, start: number, end: number): void {
    heap.words[(this.spans >> 2) + 2 * part] = start;
    heap.words[(this.spans >> 2) + 2 * part + 1] = end - start;
  }

  /** The code of the parts that were set. */
  code(): number {
    return kernels.joinedCode(this.recipe, 0);
  }
}

/** A joiner for each id that needs one. */
export const joinersOf = (ids: IdColumns[]): (Joiner | undefined)[] =>
  ids.map((id) => (isJoined(id) ? new Joiner(id) : undefined));
