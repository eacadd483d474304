// What the formats that declare their size have in common.
import { inputError } from '../../errors.js';
import { checkNodeCount } from '../../ids/rank.js';
import { formatCount } from '../../units.js';
import type { Row } from '../detect/sample.js';
import type { Context, Notice, Totals } from '../plan.js';

/** The fields as counts, if there are at least `least` and all are counts. */
export function countsIn(fields: string[], least: number): number[] | undefined {
  return fields.length >= least && fields.every((field) => /^\d+$/.test(field)) ? fields.map(Number) : undefined;
}

/** The part of a plan that follows from the line that declares the nodes. */
export function bodyBelow(
  line: Row,
  declaredNodes: number,
  { name }: Context,
): { body: number; linesBefore: number; declaredNodes: number } {
  checkNodeCount(declaredNodes, name);
  return { body: line.next, linesBefore: line.linesThrough, declaredNodes };
}

export function cutShort({ name }: Context, what: string, declared: number, found: number): never {
  const counts = `it declares ${formatCount(declared)} ${what} but has ${formatCount(found)}`;
  throw inputError(
    name,
    `${counts}, so it is cut short. Get the file again or, if it is a plain edge list, say --input-format delimited.`,
  );
}

/** A check that the file has the rows it declares. */
export const expectRows =
  (context: Context, what: string, declared: number) =>
  ({ rows }: Totals): Notice | undefined => {
    if (rows < declared) cutShort(context, what, declared, rows);
    if (rows === declared) return undefined;
    return {
      kind: 'more-rows',
      text: `it declares ${formatCount(declared)} ${what} but has ${formatCount(rows)}. All were read.`,
    };
  };

/** The weight's column if --min-weight asks for one. `column` is absent if the file has no weights. */
export function weightIn({ name, options }: Context, column: number | undefined): number | undefined {
  if (options.minWeight === undefined) return undefined;
  if (column === undefined) throw inputError(name, '--min-weight needs a weight, but the file has none.');
  return column;
}
