// Writes the recipes by which assembly/join.ts makes one name of a prefix and some parts.

import { NAME_BYTES } from '../assembly/constants.js';
import { heap, kernels, putText, putWords, take } from '../engine/index.js';
import { leadingPart } from '../graph/ids/parts.js';
import { type IdColumns, isJoined } from './layout.js';

/** A byte of a part takes at most this many in the name. */
export const ESCAPED_BYTES = 3;

export class Joiner {
  /** The most that a name adds to the batch's names, beyond its parts. */
  readonly fixedBytes: number;
  private readonly prefix: number;
  /** The spans of the parts that a parser has judged, and the recipe that joins those. */
  private readonly spans: number;
  private readonly recipe: number;

  constructor(readonly id: IdColumns) {
    const { prefix, columns } = id;
    const text = prefix === undefined ? '' : leadingPart(prefix);
    this.fixedBytes = NAME_BYTES + Buffer.byteLength(text) + columns.length;
    this.prefix = putText(text);
    this.spans = take(8 * columns.length);
    this.recipe = this.recipeFor(columns.map((_, part) => this.spans + 8 * part));
  }

  /** `spans` has an address for each part. */
  recipeFor(spans: number[]): number {
    return putWords([this.prefix, this.id.declared ?? -1, spans.length, ...spans]);
  }

  setPart(part: number, start: number, end: number): void {
    heap.words[(this.spans >> 2) + 2 * part] = start;
    heap.words[(this.spans >> 2) + 2 * part + 1] = end - start;
  }

  /** The code of the parts that were set, as an id and as the value of a field. */
  code(): number {
    return kernels.joinedCode(this.recipe, 0);
  }

  valueCode(): number {
    return kernels.valueCode(this.recipe, 0);
  }
}

/** A joiner for each id that needs one. */
export const joinersOf = (ids: IdColumns[]): (Joiner | undefined)[] =>
  ids.map((id) => (isJoined(id) ? new Joiner(id) : undefined));
