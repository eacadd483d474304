// JSON Lines. Its columns are the top-level keys of the first rows, in the order in which they appear.
import { TAB } from '../../../workers/assembly/constants.js';
import { objectIn } from '../../../workers/read/jsonl.js';
import { plainIds } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { inputError } from '../../engine/index.js';
import { chooseColumns, constantsFor, describeIds } from '../detect/columns.js';
import { findName, givenNames, nameOf } from '../detect/given.js';
import type { ColumnKind, TableShape } from '../detect/pairing.js';
import { kindOfValues, SAMPLE_ROWS } from '../detect/sample.js';
import type { Context, TextPlan } from '../file-plan.js';

const linesOf = (head: Buffer): string[] =>
  head
    .toString()
    .split(/[\r\n]+/, SAMPLE_ROWS)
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

/** In the order of the line. An object would give those that are integers first. */
function keysOf(line: string): string[] {
  const keys = Object.keys(objectIn(line) ?? {});
  const placeOf = (key: string): number => line.replace(/"\s+:/g, '":').indexOf(`${JSON.stringify(key)}:`);
  return keys.some((key) => /^\d+$/.test(key)) ? keys.sort((a, b) => placeOf(a) - placeOf(b)) : keys;
}

export function planJsonLines(head: Buffer, context: Context): TextPlan {
  const lines = linesOf(head);
  const objects = lines.map(objectIn).filter((object) => object !== undefined);
  const layout = { parser: 'jsonl', delimiter: TAB, comments: '', ids: plainIds(0, 1) } as const;
  const plan = { description: 'JSON Lines', layout, body: 0, linesBefore: 0, notices: [] };
  if (lines.length === 0) return plan;
  const names = [...new Set(lines.flatMap(keysOf))];
  if (names.length === 0)
    throw inputError(context.name, 'is not JSON Lines, which has one whole object on each line.', 1);
  // Many programs leave out a key whose value is null.
  const optional = givenNames(context, names, context.options.missingOk ? undefined : ['keys']);
  const unseen = optional.filter((name) => findName(names, name) < 0);
  names.push(...unseen);
  const kinds = names.map((name) =>
    kindOf(objects.flatMap((object) => (object[name] === undefined || object[name] === null ? [] : [object[name]]))),
  );
  const rows = objects.map((object) => names.map((name) => String(object[name])));
  const table: TableShape = { names, width: names.length, kinds, rows };
  const columns = chooseColumns(table, context);
  const { ids, weight, joins, notices } = columns;
  if (unseen.length > 0)
    notices.push({
      kind: 'keys',
      text: `none of its first rows has ${quotation(unseen[0])}. Check that it is spelled so.`,
    });
  return {
    ...plan,
    description: `JSON Lines, ${describeIds(ids, (column) => nameOf(column, table, context))}`,
    layout: { ...layout, ids, weight, header: names, constants: constantsFor(columns, context) },
    joins,
    notices,
  };
}
