// What the formats that declare their size have in common.
import { type IdColumns, plainIds } from '../../../workers/read/layout.js';
import { formatCount, inputError } from '../../engine/index.js';
import { checkNodeCount, type Join } from '../../graph/index.js';
import type { SampleRow, Start } from '../schema/sample.js';
import type { Context, FileCounts, FileSchema, Notice, WeightColumn } from '../schema/schema.js';
import { sideNames } from '../schema/sides.js';

/** The fields as counts, if there are at least `least` and all are counts. */
export function countsIn(fields: string[], least: number): number[] | undefined {
  return fields.length >= least && fields.every((field) => /^\d+$/.test(field)) ? fields.map(Number) : undefined;
}

/** The part of a plan that follows from the line that declares the nodes. */
export function bodyBelow(
  line: SampleRow,
  declaredNodes: number,
  { name }: Context,
): Start & Pick<FileSchema, 'declaredNodes'> {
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
  ({ rows }: FileCounts): Notice | undefined => {
    if (rows < declared) cutShort(context, what, declared, rows);
    if (rows === declared) return undefined;
    return {
      kind: 'more-rows',
      text: `it declares ${formatCount(declared)} ${what} but has ${formatCount(rows)}. All were read.`,
    };
  };

/** The weight's column if an option asks for one. `column` is absent if the file has no weights. */
export function weightIn({ name, request }: Context, column: number | undefined): number | undefined {
  const need = request.weightNeed;
  if (!need) return undefined;
  if (column === undefined) throw inputError(name, `${need} needs a weight, but the file has none.`);
  return column;
}

export const weightColumnAt = (column: number | undefined): WeightColumn | undefined =>
  column === undefined ? undefined : { name: column + 1 };

/** Refuses the request that would join ids, in a format whose ids stand in no columns. `sides` says whether it can have two. */
export function refuseJoins({ name, request }: Context, format: string, sides: boolean): void {
  const { keys, bipartite, source, target } = request;
  const hasParts = [source, target].some((given) => String(given).includes(','));
  if (keys !== undefined || hasParts)
    throw inputError(
      name,
      `is ${format}, which has no columns for ${hasParts ? 'ids of several parts' : '--keys'}. If it is a table, say --input-format delimited.`,
    );
  if (bipartite && !sides) throw inputError(name, `is ${format}, whose nodes are of one kind. Leave out --bipartite.`);
}

/** The ids in the first two columns of a format without names. `counts` are the nodes that it declares for each side. */
export function idsOfSides({ request }: Context, counts: number[] = []): { ids: IdColumns[]; joins: Join[] } {
  if (!request.bipartite) return { ids: plainIds(0, 1).ids, joins: [] };
  const prefixes = sideNames();
  return {
    ids: prefixes.map((prefix, i) => ({ columns: [i], prefix, declared: counts[i] })),
    joins: prefixes.map((prefix) => ({ prefix, names: [] })),
  };
}
