// The columns of records that are kept as their attributes.
import type { IdColumns } from '../../../workers/read/layout.js';
import { inputError } from '../../engine/index.js';
import { attributePrefix } from '../attributes.js';
import type { Context } from '../file-plan.js';
import { findName, givenColumns } from './given.js';
import type { TableShape } from './pairing.js';

/** The column of a file of clusters that is named so, or -1. */
export function namedClusterColumn(names: string[], { options }: Context): number {
  const columns = options.readsClusters ? ['cluster', 'component'].map((name) => findName(names, name)) : [];
  return columns.find((column) => column >= 0) ?? -1;
}

function clusterColumn({ names = [], width }: TableShape, context: Context, id: number[]): number {
  const named = namedClusterColumn(names, context);
  const column = named < 0 ? Math.max(...id) + 1 : named;
  if ((column < width || width === 0) && !id.includes(column)) return column;
  throw inputError(
    context.name,
    'needs an id and a cluster in each row: in a column "cluster", or in the one after the id.',
  );
}

/** `id` has the columns of a record's id. */
export function attributesOf(table: TableShape, context: Context, id: number[]): IdColumns[] {
  const columns = context.options.readsClusters
    ? [clusterColumn(table, context, id)]
    : [...givenColumns(table, context, 'agree'), ...givenColumns(table, context, 'prefer')];
  return columns.map((column, i) => ({
    columns: [column],
    prefix: attributePrefix(i),
    isShared: true,
    isAttribute: true,
  }));
}
