// Chooses the columns of a Parquet file, among those it stores and the index that pandas may keep in its footer.
import type { FileMetaData, SchemaTree } from 'hyparquet';
import { parquetSchema } from 'hyparquet/src/metadata.js';
import type { ColumnType, Sequence } from '../../../../workers/read/parquet/layout.js';
import { quotation } from '../../../../workers/read/quotation.js';
import { inputError } from '../../../errors.js';
import { chooseColumns, idColumns, isWeightName, knownColumns } from '../../detect/columns.js';
import type { Context, Notice } from '../../plan.js';
import { typeOf } from './types.js';

/** `leaf` is a stored column's place in each row group. */
export type Column = { name: string } & ({ leaf: number; type: ColumnType } | Sequence);

export interface Chosen {
  ids: Column[];
  weight?: Column;
  notices: Notice[];
}

/** An index whose values are evenly spaced is not stored as a column. Without a name it is just the row's number. */
function rangeIndexOf({
  key_value_metadata: notes,
  num_rows: rows,
}: FileMetaData): (Sequence & { name: string }) | undefined {
  try {
    const text = notes?.find(({ key }) => key === 'pandas')?.value ?? '';
    // JSON.parse would round a large bound.
    const { index_columns: indexes } = JSON.parse(text.replace(/("(?:start|stop|step)": *)(-?\d+)/g, '$1"$2"')) as {
      index_columns: Record<string, string>[];
    };
    const [{ kind, name, ...bounds }] = indexes;
    const [first, stop, step] = [bounds.start, bounds.stop, bounds.step].map(BigInt);
    // Rows that were filtered after the note was made no longer have these values.
    const length = (stop - first + step - (step > 0n ? 1n : -1n)) / step;
    return kind === 'range' && name !== null && length === rows ? { name: String(name), first, step } : undefined;
  } catch {
    return undefined;
  }
}

const leavesOf = ({ children }: SchemaTree): number =>
  children.length === 0 ? 1 : children.reduce((sum, child) => sum + leavesOf(child), 0);

/** The context in which to choose among the stored columns and, behind them, the index; or nothing if that is not needed. */
function contextWithIndex(names: string[], context: Context): Context | undefined {
  const { options, role } = context;
  const index = names.length - 1;
  const ids = idColumns({ names, width: names.length }, context);
  const isGuess = !knownColumns(names, role) && options.source === undefined && options.target === undefined;
  // The index is then the source, as it would be in the frame's CSV.
  const lacksId = role !== 'nodes' && isGuess && ids.some((column) => column >= index || isWeightName(names[column]));
  if (lacksId) return { ...context, options: { ...options, source: names.length } };
  return ids.includes(index) || options.weight === names[index] ? context : undefined;
}

export function columnsOf(metadata: FileMetaData, context: Context): Chosen {
  const fields = parquetSchema(metadata).children;
  const stored = fields.map(({ element }) => element.name);
  const index = rangeIndexOf(metadata);
  const withIndex = index && contextWithIndex([...stored, index.name], context);
  const names = index && withIndex ? [...stored, index.name] : stored;
  const { source, target, weight, notices } = chooseColumns({ names, width: names.length }, withIndex || context);
  if (index && !withIndex && !knownColumns(stored, context.role) && context.options.source === undefined) {
    const way = context.role === 'nodes' ? 'store it as the first column' : 'name it with --source';
    notices.push({
      kind: 'index',
      text: `passed over the pandas index ${quotation(index.name)}. If it holds ids, ${way}.`,
    });
  }

  const columnAt = (column: number, role: 'id' | 'weight'): Column => {
    if (index && column === stored.length) return index;
    const name = stored[column];
    const type = typeOf(fields[column], role);
    if (typeof type !== 'string') {
      return { name, type, leaf: fields.slice(0, column).reduce((sum, field) => sum + leavesOf(field), 0) };
    }
    const wayOut =
      role === 'id'
        ? 'Choose columns of integers or strings with --source and --target.'
        : 'Choose a column of numbers with --weight.';
    throw inputError(context.name, `the column ${quotation(name)} holds ${type}. ${wayOut}`);
  };
  return {
    ids: [source, target].filter((column) => column !== undefined).map((column) => columnAt(column, 'id')),
    weight: weight === undefined ? undefined : columnAt(weight, 'weight'),
    notices,
  };
}
