// Finds the delimiter of a text file.
import { COMMA, SPACE, TAB } from '../../../workers/assembly/constants.js';
import { HIVE_DELIMITER, type Syntax } from '../../../workers/read/layout.js';
import type { Context, Notice } from '../file-plan.js';
import { attributeCount, delimiterByte } from '../plan.js';
import { namedByUser } from './given.js';
import { areKnownNames, knownColumns } from './names.js';
import { kindOf, type Sample, type SampleRow, type Start, sampleOf, usualWidth } from './sample.js';
import { columnNamedLikeIds } from './sides.js';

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

export interface SplitSample extends Sample, Start {
  syntax: Syntax;
  notices: Notice[];
}

/** How well a delimiter explains the sample. Shares are of its rows. */
interface Fit extends Sample {
  delimiter: number;
  knownHeader: boolean;
  /** Rows that it splits at all, that start with integer ids, and that have the usual width. */
  split: number;
  integers: number;
  regular: number;
  width: number;
}

const namesIds = (fields: string[], context: Context): boolean =>
  areKnownNames(fields, context.role) ||
  (context.role === 'nodes' && (namedByUser(fields, context) || columnNamedLikeIds(fields, context) >= 0));

function fitOf(sample: Sample, delimiter: number, context: Context): Fit {
  const { role, options } = context;
  const mayEndEmpty = options.missingOk || role === 'nodes' || options.keys !== undefined;
  const rows = sample.rows.length > 0 ? sample.rows : sample.comments;
  const share = (holds: (row: SampleRow) => boolean): number => rows.filter(holds).length / (rows.length || 1);
  const width = usualWidth(rows);
  const isInteger = (row: SampleRow, column: number): boolean => kindOf(row, column) === 'integer';
  return {
    ...sample,
    delimiter,
    width,
    knownHeader: rows
      .slice(0, 11)
      .some(({ fields }) => fields.length > 1 && fields.length >= width - 1 && namesIds(fields, context)),
    split: share(({ fields, count }) => (mayEndEmpty ? count : fields.length) > 1),
    integers: share((row) => row.fields.length > 1 && isInteger(row, 0) && (role === 'nodes' || isInteger(row, 1))),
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

function doubt(best: Fit, others: Fit[]): Notice[] {
  const spacedIntegers =
    best.delimiter === TAB && best.rows.length > 0 && best.rows.every(({ fields }) => /^\d+ +\d+$/.test(fields[0]));
  const isRival = (fit: Fit): boolean => fit.regular === 1 && (fit.delimiter !== SPACE || fit.width > best.width);
  const rival = spacedIntegers
    ? SPACE
    : best.knownHeader || best.integers >= 0.5 || best.delimiter === HIVE_DELIMITER
      ? undefined
      : others.find(isRival)?.delimiter;
  if (rival === undefined) return [];
  const text = `split the rows at ${delimiterName(best.delimiter)}, though ${delimiterName(rival)} would do too. Choose with --delimiter.`;
  return [{ kind: 'delimiter', text }];
}

function bestFit(fit: (delimiter: number) => Fit, { role, options }: Context): [Fit, Notice[]] {
  const tabs = fit(TAB);
  const isOneColumn = role === 'nodes' && tabs.rows[0]?.fields.length === 1 && knownColumns(tabs.rows[0].fields, role);
  const isTabbed = tabs.split === 1 || tabs.knownHeader || isOneColumn;
  const [best, ...others] = isTabbed ? [tabs] : [...[...NAMES.keys()].slice(1).map(fit), tabs].sort(byEvidence);
  if (isTabbed || tabsWin(tabs, best)) return [tabs, doubt(tabs, [])];
  const hasColumns =
    options.nodeColumn !== undefined || attributeCount(options) > 0 || options.clusterNames !== undefined;
  if (role !== 'nodes' || best.knownHeader || (hasColumns && best.split >= 0.5)) return [best, doubt(best, others)];
  // A list of nodes needs no delimiter, and its names may hold spaces or the odd comma.
  if (best.integers < 0.5 && (best.delimiter === SPACE || best.regular < 1)) return [tabs, []];
  const text = `took what stands before the first of the ${delimiterName(best.delimiter)} as the node. If each line is one id, put a line with the word id above them.`;
  return [best, [{ kind: 'split-nodes', text }]];
}

/** `known` is what the format or its rules say about the syntax. The options go before that. */
export function splitHead(head: Buffer, comments: string, context: Context, known: Partial<Syntax> = {}): SplitSample {
  const { options } = context;
  // Excel's way to name the delimiter.
  const directive = /^\ufeff?"?sep=([^"\r\n\d\u0080-\uffff])"?(\r\n?|\n)/i.exec(head.toString('utf8', 0, 16));
  const start = { body: directive ? Buffer.byteLength(directive[0]) : 0, linesBefore: directive ? 1 : 0 };
  const plainQuotes = options.quotes === undefined ? known.plainQuotes : !options.quotes;
  const syntaxWith = (delimiter: number): Syntax => ({ ...known, delimiter, plainQuotes, escape: options.escape });
  const sampleWith = (delimiter: number): Sample =>
    sampleOf(head, syntaxWith(delimiter), comments, { ...start, marks: options.missingMarks });
  const given = options.delimiter ?? (directive ? delimiterByte(directive[1]) : known.delimiter);
  if (given !== undefined) return { ...sampleWith(given), ...start, syntax: syntaxWith(given), notices: [] };
  const [best, notices] = bestFit((delimiter) => fitOf(sampleWith(delimiter), delimiter, context), context);
  return { rows: best.rows, comments: best.comments, ...start, syntax: syntaxWith(best.delimiter), notices };
}
