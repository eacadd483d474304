// Each result that the library gives out carries what `writeResult` needs of it, out of sight of JSON and comparisons.

import type { Table } from 'apache-arrow';
import type { Found } from '../clusters/run.js';
import { type ComponentFilter, leavesOutRecords } from '../clusters/tables.js';
import { type RunOptions, usageError } from '../engine/index.js';
import type { ReadFile } from '../graph/index.js';
import { checkedOptions } from '../options/table.js';
import type { Writable } from '../write/stage.js';
import { arrowOf } from './arrow.js';

export interface Content {
  rows(options: ComponentFilter & RunOptions): Writable | Promise<Writable>;
  /** The files that it was read from. */
  inputs?: ReadFile[];
  /** Given for the result at one threshold, which can be listed with others. */
  level?: { noun: string; found: Found };
}

const CONTENT = Symbol('content');

export interface Tabular {
  /** The rows that `writeResult` would write, as a table of apache-arrow. */
  toArrow(options?: ComponentFilter & RunOptions): Promise<Table>;
}

export function withContent<T extends object>(result: T, content: Content): T & Tabular {
  const toArrow: Tabular['toArrow'] = async (given = {}) => {
    const options = checkedOptions(given);
    return arrowOf(await content.rows(options), options);
  };
  return Object.defineProperties(result, { [CONTENT]: { value: content }, toArrow: { value: toArrow } }) as T & Tabular;
}

export const contentOf = (result: unknown): Content | undefined => Object(result)[CONTENT];

/** For a result that has no components to choose among. `what` names its rows. */
export function withRows<T extends object>(
  result: T,
  what: string,
  table: () => Writable,
  inputs?: ReadFile[],
): T & Tabular {
  const rows: Content['rows'] = (filter) => {
    if (!leavesOutRecords(filter)) return table();
    throw usageError(`--largest, --min-size, --component and --edges choose among components, not ${what}.`);
  };
  return withContent(result, { rows, inputs });
}
