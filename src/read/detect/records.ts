// The columns that a table of records has beside its ids: attributes, a cluster, and that which is to be added.
import type { IdColumns } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { inputError, usageError } from '../../engine/index.js';
import { attributePrefix } from '../attributes.js';
import type { Context, Notice } from '../file-plan.js';
import { findName, givenColumns, nameOf, pathNames } from './given.js';
import { knownColumns } from './names.js';
import { dataColumns, type TableShape } from './pairing.js';
import { columnNamedLikeIds, joinIn } from './sides.js';

/** The column of a file of clusters that is named so, or -1. */
export const namedClusterColumn = (names: string[], { options }: Context): number =>
  options.clusterNames?.map((name) => findName(names, name)).find((column) => column >= 0) ?? -1;

/** `id` has the columns of a record's id. */
export function clusterOf(table: TableShape, context: Context, id: number[]): { ids: IdColumns[]; notices: Notice[] } {
  const { names = [], width } = table;
  const named = namedClusterColumn(names, context);
  const column = named < 0 ? Math.max(...id) + 1 : named;
  if ((column >= width && width > 0) || id.includes(column))
    throw inputError(
      context.name,
      'needs an id and a cluster in each row: in a column "cluster", or in the one after the id.',
    );
  const name = nameOf(column, table, context);
  const text = `took ${typeof name === 'string' ? quotation(name) : `column ${name}`} as the cluster, because it follows the id. If another column is, name that "cluster".`;
  const isDoubtful = named < 0 && dataColumns(table).length > id.length + 1;
  return { ids: [{ columns: [column] }], notices: isDoubtful ? [{ kind: 'cluster-column', text }] : [] };
}

export const attributesOf = (table: TableShape, context: Context): IdColumns[] =>
  [...givenColumns(table, context, 'agree'), ...givenColumns(table, context, 'prefer')].map((column, i) => ({
    columns: [column],
    prefix: attributePrefix(i),
    isShared: true,
    isAttribute: true,
  }));

/** Many programs do not tell names apart by their case. */
export function refuseTakenName({ names = [] }: TableShape, context: Context): void {
  const { annotate } = context.options;
  if (annotate === undefined || findName([...names, ...pathNames(context)], annotate) < 0) return;
  throw usageError(
    `--annotate cannot add the column ${quotation(annotate)}, because ${context.name} has it already. Give another name.`,
  );
}

/** The notice for a table whose first column was taken as the id, though a later one is called so. */
export function rivalIdNotices({ names = [] }: TableShape, context: Context, [id]: number[]): Notice[] {
  const rival = findName(names, 'id');
  const isChosen =
    context.options.nodeColumn !== undefined || columnNamedLikeIds(names, context) >= 0 || joinIn(names, context);
  if (rival < 0 || id < 0 || isChosen || knownColumns([names[id]], 'nodes')) return [];
  const text = `took ${quotation(names[id])} as the ids, because it comes first. If they are in ${quotation(names[rival])}, say --node-column ${names[rival]}.`;
  return [{ kind: 'node-column', text }];
}
