// The first stage, for text: how its lines are cut into fields.

import { COMMA, SPACE, TAB } from '../../../workers/assembly/constants.js';
import { markOf } from '../../../workers/graph/ids/spelling.js';
import { HIVE_DELIMITER, type Syntax } from '../../../workers/read/layout.js';
import { delimiterByte } from '../options.js';
import { columnNamedLikeIds } from './beside.js';
import { namedByUser } from './given.js';
import { areKnownNames, knownColumns } from './names.js';
import { kindOf, type Sample, type SampleRow, type Start, sampleOf, usualWidth } from './sample.js';
import { type Context, isList } from './schema.js';

const NAMES = new Map([
  [TAB, 'tabs'],
  [COMMA, 'commas'],
  [0x3b, 'semicolons'],
  [0x7c, 'pipes'],
  [SPACE, 'spaces'],
  [HIVE_DELIMITER, '\\x01'],
]);

export const delimiterName = (delimiter: number): string =>
  NAMES.get(delimiter) ?? JSON.stringify(String.fromCharCode(delimiter));

export interface Dialect extends Sample, Start {
  syntax: Syntax;
  /** Another delimiter that would do as well. */
  rival?: number;
  /** Whether the lines of a list of ids are split only because they can be. */
  mayBeOneColumn?: boolean;
}

/** How well a dialect's delimiter explains its sample. Shares are of the rows. */
interface Fit extends Dialect {
  delimiter: number;
  knownHeader: boolean;
  /** Rows that it splits at all, that start with integer ids, and that have the usual width. */
  split: number;
  integers: number;
  regular: number;
  width: number;
}

const namesIds = (fields: string[], context: Context): boolean =>
  areKnownNames(fields, context.request.idCount) ||
  (context.request.idCount === 1 && (namedByUser(fields, context) || columnNamedLikeIds(fields, context.request) >= 0));

function fitOf(dialect: Dialect, context: Context): Fit {
  const { idCount, missingOk } = context.request;
  const mayEndEmpty = missingOk || idCount === 1;
  const rows = dialect.rows.length > 0 ? dialect.rows : dialect.comments;
  const share = (holds: (row: SampleRow) => boolean): number => rows.filter(holds).length / (rows.length || 1);
  const width = usualWidth(rows);
  const isInteger = (row: SampleRow, column: number): boolean => kindOf(row, column) === 'integer';
  return {
    ...dialect,
    delimiter: dialect.syntax.delimiter,
    width,
    knownHeader: rows
      .slice(0, 11)
      .some(({ fields }) => fields.length > 1 && fields.length >= width - 1 && namesIds(fields, context)),
    split: share(({ fields, count }) => (mayEndEmpty ? count : fields.length) > 1),
    integers: share((row) => row.fields.length > 1 && isInteger(row, 0) && isInteger(row, idCount - 1)),
    regular: share(({ fields }) => fields.length > 1 && fields.length === width),
  };
}

/** The evidence for a delimiter, weightiest first. Names hold spaces more often than they hold punctuation. */
const evidence = (fit: Fit): number[] => [
  Number(fit.knownHeader && fit.split >= 0.5),
  fit.integers >= 0.5 ? fit.integers : 0,
  Number(fit.split >= 0.5),
  Number(fit.delimiter === HIVE_DELIMITER && fit.split === 1),
  Number(fit.delimiter !== SPACE && fit.split > 0.5),
  fit.regular,
  fit.width,
];

function byEvidence(a: Fit, b: Fit): number {
  const others = evidence(b);
  return (
    evidence(a)
      .map((value, i) => others[i] - value)
      .find((difference) => difference !== 0) ?? 0
  );
}

/** Tabs in most rows win, unless a header says otherwise, or spaces stand in for them between integers. */
function tabsWin(tabs: Fit, best: Fit): boolean {
  return tabs.split >= 0.5 && !best.knownHeader && (best.delimiter !== SPACE || best.integers <= tabs.integers);
}

function rivalOf(best: Fit, others: Fit[]): number | undefined {
  const { delimiter, rows } = best;
  if (delimiter === TAB && rows.length > 0 && rows.every(({ fields }) => /^\d+ +\d+$/.test(fields[0]))) return SPACE;
  if (best.knownHeader || best.integers >= 0.5 || delimiter === HIVE_DELIMITER) return undefined;
  return others.find((fit) => fit.regular === 1 && (fit.delimiter !== SPACE || fit.width > best.width))?.delimiter;
}

function bestFit(fit: (delimiter: number) => Fit, { request }: Context): Dialect {
  const tabs = fit(TAB);
  const [{ fields: first = [] } = {}] = tabs.rows;
  const isOneColumn = isList(request) && first.length === 1 && knownColumns(first, 1);
  const isTabbed = tabs.split === 1 || tabs.knownHeader || isOneColumn;
  const [best, ...others] = isTabbed ? [tabs] : [...[...NAMES.keys()].slice(1).map(fit), tabs].sort(byEvidence);
  if (isTabbed || tabsWin(tabs, best)) return { ...tabs, rival: rivalOf(tabs, []) };
  const hasColumns =
    (request.nodeColumn ?? request.agree?.[0] ?? request.prefer?.[0] ?? request.clusterNames) !== undefined;
  if (!isList(request) || best.knownHeader || (hasColumns && best.split >= 0.5))
    return { ...best, rival: rivalOf(best, others) };
  // A list of nodes needs no delimiter, and its names may hold spaces or the odd comma.
  return best.integers < 0.5 && (best.delimiter === SPACE || best.regular < 1)
    ? tabs
    : { ...best, mayBeOneColumn: true };
}

/** `known` is what the format or its rules say about the syntax. Flags go before that. */
export function findDialect(head: Buffer, comments: string, context: Context, known: Partial<Syntax> = {}): Dialect {
  const { request } = context;
  // Excel's way to name the delimiter.
  const directive = /^\ufeff?"?sep=([^"\r\n\d\u0080-\uffff])"?(\r\n?|\n)/i.exec(head.toString('utf8', 0, 16));
  const start = { body: directive ? Buffer.byteLength(directive[0]) : 0, linesBefore: directive ? 1 : 0 };
  const plainQuotes = request.quotes === undefined ? known.plainQuotes : !request.quotes;
  const isMark = (field: string): boolean =>
    request.userMarks.includes(field) || (request.missingMarks !== false && markOf(field) !== undefined);
  const dialectWith = (delimiter: number): Dialect => {
    const syntax = { ...known, delimiter, plainQuotes, escape: request.escape };
    return { ...sampleOf(head, syntax, comments, start, isMark), ...start, syntax };
  };
  const given = request.delimiter ?? (directive ? delimiterByte(directive[1]) : known.delimiter);
  if (given !== undefined) return dialectWith(given);
  return bestFit((delimiter) => fitOf(dialectWith(delimiter), context), context);
}
