// Which columns hold the ids and the weight, in delimited text and Parquet alike.
import { inputError } from '../../errors.js';
import type { Context, Notice } from '../plan.js';

/** Pairs of names, in lower case and without punctuation, by preference. A `*` is any one of the AFFIXES on both sides. */
const ID_NAMES = [
  ['uniqueidl', 'uniqueidr'],
  ['source*', 'target*'],
  ['src*', 'dst*'],
  ['from*', 'to*'],
  ['src*', 'tgt*'],
  ['src*', 'dest*'],
  ['src*', 'trg*'],
  ['source*', 'destination*'],
  ['source*', 'dest*'],
  ['origin*', 'destination*'],
  ['origin*', 'dest*'],
  ['start+', 'end+'],
  ['left*', 'right*'],
  ['+from', '+to'],
  ['+left', '+right'],
  ['+1', '+2'],
  ['+a', '+b'],
  ['+l', '+r'],
  ['node', 'component'],
  ['node', 'candidate'],
];
/** A `+` is one of these, and a `*` one of these or nothing. */
const AFFIXES = ['id', 'node', 'nodeid', 'vertex', 'vertexid', 'numericid', 'recordid', 'userid', 'uid'];

const ID_PAIRS = ID_NAMES.flatMap((pair) => {
  const affixes = pair[0].includes('*') ? ['', ...AFFIXES] : pair[0].includes('+') ? AFFIXES : [''];
  return affixes.map((affix) => pair.map((name) => name.replace(/[*+]/, affix)));
});
const NODE_NAMES = new Set([...AFFIXES, 'uniqueid', 'name', 'label']);

/** Drops case, punctuation, and Neo4j's ID space or a type, as in `:START_ID(Person)` and `weight:double`. */
const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/\(.*\)$|(?<=\w):(int|long|float|double|string)$/, '')
    .replace(/[\s_~:.-]/g, '');

/** The id columns, if the names are known ones. */
export function knownColumns(names: string[], role: Context['role']): number[] | undefined {
  const plainNames = names.map(plain);
  if (role === 'nodes') {
    const first = names[0] === '' ? 1 : 0;
    return NODE_NAMES.has(plainNames[first]) ? [first] : undefined;
  }
  const present = new Set(plainNames);
  return ID_PAIRS.find(([a, b]) => present.has(a) && present.has(b))?.map((name) => plainNames.indexOf(name));
}

/** The names that pandas gives to an index: none in a file, and these once it has been through pandas or Parquet. */
export const isIndexName = (name: string): boolean => /^(|Unnamed: 0|__index_level_\d+__)$/.test(name);

export const isWeightName = (name: string): boolean => plain(name) === 'weight';

/** A column is given by its number if it is one, or is spelled like one. */
export const isName = (column: string | number | undefined): column is string =>
  typeof column === 'string' && !/^[1-9]\d*$/.test(column);

export const findName = (names: string[], name: string): number =>
  names.includes(name) ? names.indexOf(name) : names.findIndex((other) => other.toLowerCase() === name.toLowerCase());

export interface Table {
  /** Absent without a header. */
  names?: string[];
  width: number;
}

export interface Columns {
  source: number;
  /** Absent in a list of nodes. */
  target?: number;
  weight?: number;
  notices: Notice[];
}

const listed = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(', ');

function givenColumn(
  { names, width }: Table,
  { name, options }: Context,
  flag: 'source' | 'target' | 'weight',
): number | undefined {
  const given = options[flag];
  if (given === undefined) return undefined;
  const column = isName(given) ? findName(names ?? [], given) : Number(given) - 1;
  if (column >= 0 && (column < width || !names)) return column;
  const known = names ? `Its columns are ${listed(names)}.` : 'It has no header, so give a number from 1.';
  throw inputError(name, `there is no column ${JSON.stringify(given)} for --${flag}. ${known}`);
}

function weightColumn(table: Table, context: Context, others: number[]): number {
  const { names } = table;
  const named = others.find((column) => names && isWeightName(names[column]));
  const weight = givenColumn(table, context, 'weight') ?? named ?? (others.length === 1 ? others[0] : undefined);
  if (weight !== undefined) return weight;
  if (others.length === 0)
    throw inputError(context.name, '--min-weight needs a weight, but the rows have only their ids.');
  const choices = names ? listed(others.map((column) => names[column])) : others.map((column) => column + 1).join(', ');
  throw inputError(context.name, `several columns could be the weight: ${choices}. Name one with --weight.`);
}

/** The id columns alone, which detection needs to tell a header from data. */
export function idColumns(table: Table, context: Context): number[] {
  const { names = [], width } = table;
  const known = knownColumns(names, context.role) ?? [];
  const inOrder = Array.from({ length: width + 2 }, (_, i) => i).filter(
    (i) => i >= names.length || !isIndexName(names[i]),
  );
  if (context.role === 'nodes') return [inOrder[0]];
  const target = givenColumn(table, context, 'target');
  const source = givenColumn(table, context, 'source') ?? ([...known, ...inOrder].find((i) => i !== target) as number);
  return [source, target ?? ([...known.toReversed(), ...inOrder].find((i) => i !== source) as number)];
}

export function chooseColumns(table: Table, context: Context): Columns {
  const { names, width } = table;
  const { name, options, role } = context;
  const [source, target] = idColumns(table, context);
  if (names && Math.max(source, target ?? 0) >= width) {
    throw inputError(name, `has too few columns for its ids: ${listed(names)}. If it is text, name its --delimiter.`);
  }
  if (role === 'nodes') return { source, notices: [] };
  if (source === target) throw inputError(name, '--source and --target are the same column.');

  const all = Array.from({ length: width }, (_, i) => i);
  const others = all.filter((i) => i !== source && i !== target && !(names && isIndexName(names[i])));
  const weight = options.minWeight === undefined || width === 0 ? undefined : weightColumn(table, context, others);
  if (weight === source || weight === target) throw inputError(name, 'the --weight is one of the two id columns.');

  const notices: Notice[] = [];
  const hasRivals =
    names &&
    knownColumns(
      others.map((column) => names[column]),
      role,
    );
  const isGuess =
    names &&
    (hasRivals || !knownColumns(names, role)) &&
    (options.source === undefined || options.target === undefined);
  if (isGuess && others.some((column) => column !== weight && !isWeightName(names[column]))) {
    const text = `took ${listed([names[source], names[target]])} as the ids. Other columns are chosen with --source and --target.`;
    notices.push({ kind: 'columns', text });
  }
  if (names?.includes('source_dataset_l')) {
    const text =
      'equal ids count as one node even if their source_dataset differs. If they are different records, give --source and --target columns that tell them apart.';
    notices.push({ kind: 'datasets', text });
  }
  return { source, target, weight, notices };
}
