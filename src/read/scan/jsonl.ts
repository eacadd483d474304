// JSON Lines. Its columns are the top-level keys of the first rows. A later key that would have been chosen stops the run.
import { TAB } from '../../../workers/assembly/constants.js';
import { keysOf, objectIn } from '../../../workers/read/jsonl.js';
import { mapColumns, plainIds } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { inputError } from '../../engine/index.js';
import { chooseColumns, type Described, describe } from '../schema/columns.js';
import { doubtsAbout } from '../schema/doubts.js';
import { findName, flagsFor, forShell, givenNames } from '../schema/given.js';
import { kindOfValues, SAMPLE_ROWS } from '../schema/sample.js';
import type { ColumnKind, Context, Notice, TableShape, TextSchema } from '../schema/schema.js';
import { chooseInTable, isSettled, layoutOf, mergeNames } from '../schema/whole-table.js';

/** So many lines are searched for keys, if the first ones leave the choice open. */
const SEARCHED_LINES = 2 ** 10;

const linesOf = (head: Buffer, count = SAMPLE_ROWS): string[] =>
  head
    .toString()
    .split(/[\r\n]+/, count)
    .map((line) => line.trim())
    .filter(Boolean);

/** One line with lists in it is a whole document, such as a graph with its nodes and links. */
export function isJsonLines(head: Buffer, extension: string): boolean {
  if (!/^\s*\{/.test(head.toString('utf8', 0, 256))) return false;
  const [first, second] = linesOf(head);
  const object = objectIn(first);
  const isDocument = second === undefined && Object.values(object ?? {}).some((value) => value instanceof Object);
  return ['jsonl', 'ndjson'].includes(extension) || (object !== undefined && !isDocument);
}

function kindOf(values: unknown[]): ColumnKind {
  if (values.some((value) => typeof value !== 'string' && typeof value !== 'number')) return 'other';
  const areIntegers = values.length > 0 && values.every(Number.isInteger);
  return areIntegers ? 'integer' : kindOfValues(values.map(String));
}

function shapeOf(lines: string[], context: Context): Required<Omit<TableShape, 'boundsOf'>> {
  const objects = lines.map(objectIn);
  const lists = objects.map((object, i) => keysOf(lines[i], object));
  const valuesOf = (name: string): unknown[] => objects.map((object) => object?.[name] ?? null);
  const kinds = new Map(
    [...new Set(lists.flat())].map((name) => [name, kindOf(valuesOf(name).filter((value) => value !== null))]),
  );
  const names = mergeNames(lists, (name) => kinds.get(name), context);
  const sample = objects.slice(0, SAMPLE_ROWS).filter((object) => object !== undefined);
  const rows = sample.map((object) => names.map((name) => String(object[name] ?? '')));
  return { names, width: names.length, kinds: names.map((name) => kinds.get(name)), rows };
}

/** What a later line with new keys says of the `chosen` columns: that it was wrong, or the doubt that it raises. */
function judgeKeys(
  chosen: Described,
  table: TableShape,
  line: string,
  context: Context,
): { objection?: string; doubt?: Notice } {
  const { names: before = [], kinds = [] } = table;
  const own = shapeOf([line], context);
  const kindOfKey = (name: string): ColumnKind => kinds[before.indexOf(name)] ?? own.kinds[own.names.indexOf(name)];
  const names = mergeNames([before, own.names], kindOfKey, context);
  const wider = chooseColumns({ names, width: names.length, kinds: names.map(kindOfKey) }, context);
  const { idNames = [], weight } = describe(wider);
  const used = [...(chosen.idNames ?? []), chosen.weight?.name];
  const late = [...idNames, weight?.name].find((name) => !before.includes(String(name)) && !used.includes(name));
  if (late === undefined) return { doubt: doubtsAbout(wider).find(({ kind }) => kind === 'guessedIds') };
  const idFlags = idNames.length > 1 ? flagsFor(idNames.map((name) => [name])) : `--node-column ${forShell(late)}`;
  const flags = late === weight?.name ? `--weight ${forShell(late)}` : idFlags;
  return {
    objection: `the key ${quotation(String(late))} is first seen here, and the columns were chosen without it. Name them, such as with ${flags} --missing-ok`,
  };
}

export async function bindJsonLines(head: Buffer, context: Context): Promise<TextSchema> {
  const layout = { parser: 'jsonl', delimiter: TAB, comments: '', ...plainIds(0, 1) } as const;
  const plan = { description: 'JSON Lines', layout, body: 0, linesBefore: 0, notices: [] };
  const lines = linesOf(head);
  if (lines.length === 0) return plan;
  const first = shapeOf(lines, context);
  if (first.width === 0)
    throw inputError(context.name, 'is not JSON Lines, which has one whole object on each line.', 1);
  const found = isSettled(first, context) ? first : shapeOf(linesOf(head, SEARCHED_LINES), context);
  // Many programs leave out a key whose value is null.
  const optional = givenNames(
    context,
    found.names,
    context.request.missingOk ? undefined : ['keys', 'agree', 'prefer'],
  );
  const unseen = [...new Set(optional)].filter((name) => findName(found.names, name) < 0);
  const table = { ...found, names: [...found.names, ...unseen], width: found.width + unseen.length };
  const placed = await chooseInTable(table, context);
  const { choice, projection, constants, absent } = placed;
  const described = describe(choice);
  const objects = lines.map(objectIn).filter((object) => object !== undefined);
  // A key that the first lines lack may still be in later ones, so it is no constant.
  const header = [...table.names, ...absent];
  const place = (column: number): number =>
    ~column >= constants.length - absent.length ? header.length - (constants.length - ~column) : column;
  return {
    ...plan,
    ...described,
    description: `JSON Lines, ${described.description}`,
    layout: {
      ...layout,
      ...layoutOf({ ...placed, projection: mapColumns(projection, place) }),
      header,
      watchesKeys: !isSettled(table, context) || context.request.annotate !== undefined,
    },
    absent,
    unseen,
    idsAreStrings:
      objects.length > 0 &&
      objects.every((object) => described.idNames?.every((name) => typeof object[name] !== 'number')),
    notices: doubtsAbout(choice),
    judgeKeys: (line) => judgeKeys(described, { ...table, names: header }, line, context),
  };
}
