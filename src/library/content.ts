// Each result that the library gives out carries what `writeResult` needs of it, out of sight of JSON and comparisons.

import type { Found } from '../clusters/run.js';
import type { ComponentFilter } from '../clusters/tables.js';
import { type RunOptions, usageError } from '../engine/index.js';
import type { ReadFile } from '../graph/index.js';
import type { Writable } from '../write/stage.js';

export interface Content {
  rows(options: ComponentFilter & RunOptions): Writable | Promise<Writable>;
  /** The files that it was read from. */
  inputs?: ReadFile[];
  /** Given for the result at one threshold, which can be listed with others. */
  level?: { noun: string; found: Found };
}

const CONTENT = Symbol('content');

export const withContent = <T extends object>(result: T, content: Content): T =>
  Object.defineProperty(result, CONTENT, { value: content });

export const contentOf = (result: unknown): Content | undefined => Object(result)[CONTENT];

/** The content of a result that has no components to choose among. `what` names its rows. */
export const unfiltered = (table: () => Writable, what: string, inputs?: ReadFile[]): Content => ({
  inputs,
  rows({ largest, minSize, component, edges }) {
    if (!largest && !edges && minSize === undefined && component === undefined) return table();
    throw usageError(`--largest, --min-size, --component and --edges choose among components, not ${what}.`);
  },
});
