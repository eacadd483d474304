// Chooses the columns of a Parquet file, among those it stores and the index that pandas may keep in its footer.
import type { FileMetaData, SchemaTree } from 'hyparquet';
import { parquetSchema } from 'hyparquet/src/metadata.js';
import { ValueKind } from '../../../../workers/assembly/constants.js';
import type { IdColumns } from '../../../../workers/read/layout.js';
import { chunkAt } from '../../../../workers/read/parquet/footer.js';
import type { Chosen, ChosenColumn, ColumnType, Sequence } from '../../../../workers/read/parquet/layout.js';
import { quotation } from '../../../../workers/read/quotation.js';
import { inputError } from '../../../engine/index.js';
import { type Columns, chooseColumns, idColumns } from '../../detect/columns.js';
import { findName, givenNames } from '../../detect/given.js';
import { isWeightName, knownColumns } from '../../detect/names.js';
import { chooseInTable } from '../../detect/whole-table.js';
import type { ColumnKind, Context, FilePlan } from '../../file-plan.js';
import type { Footer } from './footer.js';
import { contentsOf, typeOf, type Use } from './types.js';

const WAYS_OUT = {
  id: 'Choose columns of integers or strings with --source and --target.',
  key: 'Give --keys columns of integers, strings or dates, or lists of those.',
  attribute: 'Choose a column of numbers, text, dates or times.',
  part: 'Give a key of several parts columns of integers, strings or dates.',
  weight: 'Choose a column of numbers with --weight.',
};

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

/** Chooses among the stored columns and, behind them, an index of this name. It is taken only where they will not do. */
function chooseWithIndex(stored: string[], kinds: ColumnKind[], index: string, context: Context): Columns {
  const { options, role } = context;
  const choose = (names: string[], source = options.source): Columns =>
    chooseColumns({ names, width: names.length, kinds }, { ...context, options: { ...options, source } });
  const all = [...stored, index];
  if (givenNames(context, all).some((name) => findName([index], name) === 0)) return choose(all);
  if (knownColumns(stored, role)) return choose(stored);
  const ids = idColumns({ names: all, width: all.length }, context);
  if (options.source !== undefined || options.target !== undefined) return choose(stored);
  if (knownColumns(all, role)) return choose(all);

  // The index is then the source, as it would be in the frame's CSV.
  const lacksId = role !== 'nodes' && ids.some((column) => column >= stored.length || isWeightName(all[column] ?? ''));
  const columns = lacksId ? choose(all, all.length) : choose(stored);
  const way = `name it with ${role === 'nodes' ? '--node-column' : '--source'}`;
  const text = lacksId
    ? `took the pandas index ${quotation(index)} as the source. Other columns are chosen with --source and --target.`
    : `passed over the pandas index ${quotation(index)}. If it holds ids, ${way}.`;
  const others = columns.plan.notices.filter(({ kind }) => !lacksId || kind !== 'columns');
  return { ...columns, plan: { ...columns.plan, notices: [...others, { kind: 'index', text }] } };
}

/** Statistics hold numbers as pages do, and a boolean in one byte. */
function boundIn(bytes: Uint8Array, type: ColumnType): string {
  const buffer = Buffer.from(bytes);
  if (type.kind === ValueKind.text) return String(buffer);
  if (type.kind === ValueKind.double && buffer.length === 8) return String(buffer.readDoubleLE());
  if (type.kind === ValueKind.float && buffer.length === 4) return String(buffer.readFloatLE());
  const isInteger = type.kind < ValueKind.bigEndian && type.scale === 0;
  return isInteger ? String(BigInt(`0x0${buffer.reverse().toString('hex')}`)) : 'unknown';
}

export async function chooseStoredColumns(
  footer: Footer,
  context: Context,
): Promise<{ chosen: Chosen; plan: FilePlan }> {
  const fields = parquetSchema(footer.metadata).children;
  const stored = fields.map(({ element }) => element.name);
  const kinds = fields.map(contentsOf);
  const leafOf = (column: number): number => fields.slice(0, column).reduce((sum, field) => sum + leavesOf(field), 0);
  const boundsOf = (column: number): string[] => {
    const [type, group] = [typeOf(fields[column], 'weight'), footer.groups.find(({ rows }) => rows > 0)];
    if (typeof type === 'string' || !group) return [];
    return chunkAt(footer.bytes, group, leafOf(column))?.bounds.map((bytes) => boundIn(bytes, type)) ?? [];
  };
  const index = rangeIndexOf(footer.metadata);
  const { ids, weight, constants, description, plan } =
    index && findName(stored, index.name) < 0
      ? chooseWithIndex(stored, kinds, index.name, context)
      : await chooseInTable({ names: stored, width: stored.length, kinds, boundsOf }, context);

  const columnAt = (column: number, use: Use): ChosenColumn => {
    if (column < 0) return { name: constants[~column].name, constant: constants[~column].value };
    if (index && column === stored.length) return index;
    const [name, type] = [stored[column], typeOf(fields[column], use)];
    if (typeof type !== 'string') return { name, type, leaf: leafOf(column) };
    throw inputError(context.name, `the column ${quotation(name)} holds ${type}. ${WAYS_OUT[use]}`);
  };
  const columns: ChosenColumn[] = [];
  const placed = (id: IdColumns): IdColumns => {
    const use = id.isAttribute ? 'attribute' : !id.isShared ? 'id' : id.columns.length > 1 ? 'part' : 'key';
    return { ...id, columns: id.columns.map((column) => columns.push(columnAt(column, use)) - 1) };
  };
  const idsAreStrings = ids.some((id) => !id.isShared && kinds[id.columns[0]] === 'text');
  return {
    chosen: { ids: ids.map(placed), columns, weight: weight === undefined ? undefined : columnAt(weight, 'weight') },
    plan: { ...plan, idsAreStrings, description: `Parquet, ${description}`, linesBefore: 0 },
  };
}
