// Chooses the columns of a Parquet or Arrow file, among those it stores and the index that pandas may keep in its notes.
import type { FileMetaData, SchemaTree } from 'hyparquet';
import { parquetSchema } from 'hyparquet/src/metadata.js';
import { ValueKind } from '../../../../workers/assembly/constants.js';
import { mapColumns, type Use } from '../../../../workers/read/layout.js';
import { chunkAt } from '../../../../workers/read/parquet/footer.js';
import type { Chosen, ChosenColumn, ColumnType, Sequence } from '../../../../workers/read/parquet/layout.js';
import { quotation } from '../../../../workers/read/quotation.js';
import { inputError } from '../../../engine/index.js';
import { chooseColumns, describe } from '../../schema/columns.js';
import { doubtsAbout, type Evidence } from '../../schema/doubts.js';
import { findName, givenNames } from '../../schema/given.js';
import { hasRole, knownColumns } from '../../schema/names.js';
import type { ColumnKind, Context, FileSchema } from '../../schema/schema.js';
import { chooseInTable, inOwnFile } from '../../schema/whole-table.js';
import type { Footer } from './footer.js';
import { contentsOf, typeOf } from './types.js';

const WAYS_OUT = {
  id: 'Choose columns of integers or strings with --source and --target.',
  key: 'Give --keys columns of integers, strings or dates, or lists of those.',
  attribute: 'Choose a column of numbers, text, dates or times.',
  label: 'Give the clusters as integers or strings.',
  part: 'Give a key of several parts columns of integers, strings or dates.',
  weight: 'Choose a column of numbers with --weight.',
};

type RangeIndex = Sequence & { name: string; rows: bigint };

/** An index whose values are evenly spaced is not stored as a column. Without a name it is just the row's number. */
export function rangeIndexOf(text = ''): RangeIndex | undefined {
  try {
    // JSON.parse would round a large bound.
    const { index_columns: indexes } = JSON.parse(text.replace(/("(?:start|stop|step)": *)(-?\d+)/g, '$1"$2"')) as {
      index_columns: Record<string, string>[];
    };
    const [{ kind, name, ...bounds }] = indexes;
    const [first, stop, step] = [bounds.start, bounds.stop, bounds.step].map(BigInt);
    const rows = (stop - first + step - (step > 0n ? 1n : -1n)) / step;
    return kind === 'range' && name !== null ? { name: String(name), first, step, rows } : undefined;
  } catch {
    return undefined;
  }
}

/** Rows that were filtered after the note was made no longer have its values. */
export function indexInFooter({ key_value_metadata: notes, num_rows: rows }: FileMetaData): RangeIndex | undefined {
  const index = rangeIndexOf(notes?.find(({ key }) => key === 'pandas')?.value);
  return index?.rows === rows ? index : undefined;
}

const leavesOf = ({ children }: SchemaTree): number =>
  children.length === 0 ? 1 : children.reduce((sum, child) => sum + leavesOf(child), 0);

/** Chooses among the stored columns and, behind them, an index of this name. It is taken only where they will not do. */
function chooseWithIndex(stored: string[], kinds: ColumnKind[], name: string, context: Context): Evidence {
  const { request } = context;
  const choose = (names: string[], source = request.source): Evidence =>
    chooseColumns({ names, width: names.length, kinds }, { ...context, request: { ...request, source } });
  const all = [...stored, name];
  if (findName(givenNames(context, all), name) >= 0) return choose(all);
  if (knownColumns(stored, request.idCount) || (request.source ?? request.target) !== undefined) return choose(stored);
  if (knownColumns(all, request.idCount)) return choose(all);
  // Beside too few columns, the index is the source, as it would be in the frame's CSV.
  const lacksId = stored.length < 2 || stored.slice(0, 2).some((other) => hasRole(other, 'weight'));
  const isSource = request.idCount === 2 && lacksId;
  return { ...(isSource ? choose(all, all.length) : choose(stored)), index: { name, isSource } };
}

/** Statistics hold numbers as pages do, and a boolean in one byte. */
function boundIn(bytes: Uint8Array, type: ColumnType): string {
  const buffer = Buffer.from(bytes);
  if (type.kind === ValueKind.text) return String(buffer);
  if (type.kind === ValueKind.double && buffer.length === 8) return String(buffer.readDoubleLE());
  if (type.kind === ValueKind.float && buffer.length === 4) return String(buffer.readFloatLE());
  const isInteger = type.kind < ValueKind.bigEndian && type.scale === 0;
  return isInteger ? String(BigInt.asIntN(8 * buffer.length, BigInt(`0x0${buffer.reverse().toString('hex')}`))) : '';
}

/** R and JavaScript store integers as doubles. Where the first column is such, others with whole values above 1 are too. */
function kindsOf(fields: SchemaTree[], boundsOf: StoredColumns['boundsOf']): ColumnKind[] {
  const isWhole = (column: number): boolean => {
    const values = fields[column].element.type === 'DOUBLE' ? boundsOf(column).filter(Boolean).map(Number) : [];
    return values.every(Number.isInteger) && values.some((value) => column === 0 || Math.abs(value) > 1);
  };
  const hasWholeDoubles = fields.length > 0 && isWhole(0);
  return fields.map((field, column) => (hasWholeDoubles && isWhole(column) ? 'integer' : contentsOf(field)));
}

interface StoredColumns {
  format: string;
  fields: SchemaTree[];
  /** The place of a column among those that are stored. */
  leafOf(column: number): number;
  boundsOf(column: number): string[];
  index?: RangeIndex;
}

export function columnsInFooter(footer: Footer): StoredColumns {
  const fields = parquetSchema(footer.metadata).children;
  const leafOf = (column: number): number => fields.slice(0, column).reduce((sum, field) => sum + leavesOf(field), 0);
  const boundsOf = (column: number): string[] => {
    const type = typeOf(fields[column], 'weight');
    const group = footer.groups.find(({ rows }) => rows > 0);
    if (typeof type === 'string' || !group) return [];
    return chunkAt(footer.bytes, group, leafOf(column))?.bounds.map((bytes) => boundIn(bytes, type)) ?? [];
  };
  return { format: 'Parquet', fields, leafOf, boundsOf, index: indexInFooter(footer.metadata) };
}

export async function chooseStoredColumns(
  { format, fields, leafOf, boundsOf, index }: StoredColumns,
  context: Context,
): Promise<{ chosen: Chosen; schema: FileSchema }> {
  const stored = fields.map(({ element }) => element.name);
  const kinds = kindsOf(fields, boundsOf);
  const { choice, projection, constants, absent } =
    index && findName(stored, index.name) < 0
      ? inOwnFile(chooseWithIndex(stored, kinds, index.name, context))
      : await chooseInTable({ names: stored, width: stored.length, kinds, boundsOf }, context);

  const columnAt = (column: number, use: Use): ChosenColumn => {
    if (column < 0) return { constant: constants[~column] };
    if (index && column === stored.length) return index;
    const name = stored[column];
    const type = typeOf(fields[column], use);
    if (typeof type !== 'string') return { name, type, leaf: leafOf(column) };
    throw inputError(context.name, `the column ${quotation(name)} holds ${type}. ${WAYS_OUT[use]}`);
  };
  const columns: ChosenColumn[] = [];
  const chosen = { ...mapColumns(projection, (column, use) => columns.push(columnAt(column, use)) - 1), columns };
  const described = describe(choice);
  const schema = {
    ...described,
    description: `${format}, ${described.description}`,
    idsAreStrings: projection.ids.some((id) => kinds[id.columns[0]] === 'text'),
    linesBefore: 0,
    absent,
    notices: doubtsAbout(choice),
  };
  return { chosen, schema };
}
