// The last stage: what may be wrong with a schema. Each doubt is a pure function of what the other stages have found.
import { SPACE, TAB } from '../../../workers/assembly/constants.js';
import { columnsOf, fieldColumns, isJoined, usedColumns } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { counted } from '../../engine/index.js';
import { columnNamedLikeIds, columnsOfEdges, joinIn } from './beside.js';
import { type Choice, pathColumns } from './columns.js';
import { type Dialect, delimiterName } from './dialect.js';
import { findName, flagsFor, forShell, nameOf } from './given.js';
import { type Heading, kindOfIds } from './header.js';
import { hasRole, kindOfName, knownColumns } from './names.js';
import { isAttribute, objectionTo, pairingOf } from './pairing.js';
import { isNumber } from './sample.js';
import { isList, type Notice, type Request } from './schema.js';
import { qualifiedIds } from './sides.js';
import { otherRoleOf, SPLINK_SCORE } from './weight.js';

/** A format gives what it has. */
export interface Evidence extends Choice {
  dialect?: Dialect;
  heading?: Heading;
  /** The index of pandas, if a choice has been made about it. */
  index?: { name: string; isSource: boolean };
}

type Doubt = (evidence: Evidence) => Omit<Notice, 'kind'> | string | false | undefined;

export const stop = (text: string, line?: number) => ({ text, line, stops: true });

/** The last column of each id. */
const idColumns = ({ ids }: Choice): number[] => ids.map(({ columns }) => columns[columns.length - 1]);

const nameIn = ({ table, context }: Choice, column: number): string => {
  const name = nameOf(column, table, context);
  return typeof name === 'string' ? quotation(name) : `column ${name}`;
};

const flagsIn = ({ table, context }: Choice, ids: (number | number[])[]): string =>
  flagsFor(ids.map((parts) => [parts].flat().map((column) => nameOf(column, table, context))));

export function headerWayOut(request: Request): string {
  if (request.header === false) return 'If it is a header, leave out --no-header.';
  const renaming = isList(request)
    ? 'name the column id, or give its name with --node-column'
    : 'name the columns node1 and node2';
  return `If it is a header, ${request.isInput ? 'say --header' : renaming}.`;
}

const firstRowAsData: Doubt = (evidence) => {
  const { dialect, heading, context } = evidence;
  const [first] = dialect?.rows ?? [];
  if (!first || !heading || heading.row || context.request.header === false) return undefined;
  // Our own clusters as TSV have no header.
  if (context.request.clusterNames && dialect?.syntax.delimiter === TAB && first.fields.length === 2) return undefined;
  const ids = idColumns(evidence).filter((column) => column >= 0);
  const names = ids.map((column) => first.fields[column]);
  if (names[0] === names[1] || kindOfIds([first], ids) !== 'text') return undefined;
  const text = `read the first row (${names.map(quotation).join(', ')}) as data. ${headerWayOut(context.request)}`;
  return { text, line: first.linesThrough, ifText: true };
};

const captionAsHeader: Doubt = (evidence) => {
  const { dialect, heading, context, table, ids, fields, weight, isWatched } = evidence;
  if (!heading?.caption) return undefined;
  const { row, names, isHeader } = heading.caption;
  const { source, target, keys, header } = context.request;
  const isChosen = source !== undefined && (target ?? keys) !== undefined;
  const notice = (text: string) => ({ text, line: row.linesThrough });
  // Words between spaces may be a sentence.
  const mayBeProse = dialect?.syntax.delimiter === SPACE && !isChosen && !header && Math.max(...columnsOf(ids)) > 1;
  if (isHeader)
    return mayBeProse && notice('chose the ids by the names in this line. If it is only a comment, say --no-header.');
  if (names.some(isNumber)) return undefined;
  if (table.names)
    return header && notice('took the next row as the header, not this line. If that row is data, leave out --header.');
  const used = usedColumns({ ids, fields, weight: isWatched ? undefined : weight });
  const hasRivals = names.some((_, column) => !used.includes(column) && !isAttribute({ ...table, names }, column));
  const wayOut = 'If they are others, give their names in this line to --source and --target.';
  return hasRivals && !isChosen && notice(`took the first columns as the ids. ${wayOut}`);
};

/** For ids that were guessed, if the names or the rows speak for other columns. */
const guessedIds: Doubt = (evidence) => {
  const { table, context, index } = evidence;
  const { source, target, idCount, isInput } = context.request;
  if (idCount === 1 || index?.isSource || (source !== undefined && target !== undefined)) return undefined;
  if (evidence.ids[0].columns.length > 1 || columnsOfEdges(table.names ?? [], context.request)) return undefined;
  const ids = idColumns(evidence);
  const { columns, rival } = pairingOf(table, context) ?? {};
  const folder = pathColumns(table, context).find((column) => {
    const { name, isIncidental } = context.path[~column];
    return !columns && !ids.includes(column) && !isIncidental && (hasRole(name, 'id', 'end') || kindOfName(name) >= 0);
  });
  const objection =
    (columns ? undefined : objectionTo(table, ids)) ??
    (rival && { reason: 'other columns are named like ids too', likelier: rival }) ??
    (folder && { reason: `the folders give ${nameIn(evidence, folder)} too`, likelier: [folder, ids[0]] });
  if (!objection) return undefined;
  const likelier = flagsIn(evidence, objection.likelier);
  const taken = flagsIn(evidence, ids);
  const wayOut = isInput
    ? `Say ${likelier}${likelier === taken ? ' if they are' : ` or, if they are, ${taken}`}.`
    : 'Name the columns of the ids as the edges do.';
  return stop(
    `${ids.map((column) => nameIn(evidence, column)).join(' and ')} may not be the ids, because ${objection.reason}. ${wayOut}`,
  );
};

/** For plain ids beside columns that say of which data set or group each is. */
const idsOfDataSets: Doubt = (evidence) => {
  const { table, context, ids } = evidence;
  const { isInput, bipartite, source } = context.request;
  const isPlain = isInput && bipartite === undefined && ids.length === 2 && !ids.some(isJoined);
  const found = isPlain && qualifiedIds(table, idColumns(evidence));
  if (!found) return undefined;
  const text = `equal ids count as one node even if their ${nameIn(evidence, found.parts[0][0])} differs. If they are different records, say ${flagsIn(evidence, found.parts)}`;
  return source === undefined ? stop(`${text}. If they are not, say --no-bipartite.`) : `${text}.`;
};

const guessedWeight: Doubt = (evidence) => {
  const { table, context, weight, isWatched } = evidence;
  if (weight === undefined || isWatched || context.request.weight !== undefined) return undefined;
  const role = otherRoleOf(table, weight);
  return (
    role &&
    stop(
      `${nameIn(evidence, weight)} would be the weight, but it looks like ${role}. If it is the weight, say --weight ${forShell(nameOf(weight, table, context))}.`,
    )
  );
};

const weightIsDistance: Doubt = ({ table, context, weight, isWatched }) => {
  const { isDirectionSaid, direction, isInput } = context.request;
  const name = weight === undefined || isWatched ? '' : String(nameOf(weight, table, context));
  if (!hasRole(name, 'distance') || isDirectionSaid || !isInput) return undefined;
  const text = `a higher ${quotation(name)} would count as a stronger edge. If a lower one is, say`;
  return direction
    ? stop(`${text} --distances. If a higher one is, say --no-distances.`)
    : `${text} --max-weight in place of --min-weight.`;
};

/** For a table whose first column was taken as the id, though a later one is called so. */
const rivalId: Doubt = ({ table: { names = [] }, context: { request }, ids }) => {
  const rival = findName(names, 'id');
  const [id] = ids[0].columns;
  const isChosen =
    request.nodeColumn !== undefined || columnNamedLikeIds(names, request) >= 0 || joinIn(names, request);
  if (!isList(request) || rival < 0 || id < 0 || rival === id || isChosen || knownColumns([names[id]], 1))
    return undefined;
  return stop(
    `its ids could be in two columns. Say --node-column ${names[rival]}, or --node-column ${forShell(names[id])}.`,
  );
};

/** How many more brackets some text opens than it closes. */
const depthOf = (text: string): number => text.split(/[([{]/).length - text.split(/[)\]}]/).length;

/** For an id that opens a bracket which a later field closes, as in `(0, 1)`. */
export function cutTuple(rows: Dialect['rows'], isId: (column: number) => boolean): Omit<Notice, 'kind'> | undefined {
  for (const { fields, linesThrough: line } of rows) {
    const cut = fields.find((field, i) => isId(i) && depthOf(field) > 0 && depthOf(fields.slice(i + 1).join('')) < 0);
    if (cut === undefined) continue;
    const text = `the id ${quotation(cut)} has an unbalanced bracket, so a tuple or a list may have been cut up. Write the file with tabs between its ids or, if the ids are whole, name its --delimiter.`;
    return stop(text, line);
  }
  return undefined;
}

/** Names hold spaces, so spaces are a rival only between numbers. */
export function rivalDelimiter({ dialect }: Pick<Evidence, 'dialect'>): ReturnType<Doubt> {
  if (dialect?.rival === undefined) return undefined;
  const { rival, syntax, rows } = dialect;
  if (rival === SPACE && rows.some(({ fields }) => /\p{L}/u.test(String(fields)))) return undefined;
  return stop(
    `its rows could be split at ${delimiterName(syntax.delimiter)} or at ${delimiterName(rival)}. Choose with --delimiter.`,
  );
}

/** In the order in which their notices are shown. */
const DOUBTS = {
  splitList: ({ dialect, heading }) =>
    dialect?.mayBeOneColumn &&
    !heading?.header &&
    `took what stands before the first of the ${delimiterName(dialect.syntax.delimiter)} as the node. If each line is one id, put a line with the word id above them.`,
  captionAsHeader,
  firstRowAsData,
  titles: ({ dialect, heading }) =>
    !!heading?.header?.index && {
      text: `passed over ${counted(heading.header.index, 'title line')} above the header. If they are data, say --no-header.`,
      line: dialect?.rows[0].linesThrough,
    },
  dataAsHeader: ({ heading }) =>
    heading?.header?.isDoubtful && {
      text: 'took this row as the header, because it has a word above numbers. If it is data, say --no-header.',
      line: heading.row?.linesThrough,
    },
  rowNames: ({ heading }) =>
    heading?.header?.hasRowNames &&
    'the header is one field short, so the first column counts as row names. If it holds ids, say --source 1 --target 2.',
  guessedIds,
  idsOfDataSets,
  guessedWeight,
  weightIsDistance,
  unusedScore: ({ table, context, weight, isWatched }) =>
    context.request.isInput &&
    (weight === undefined || isWatched) &&
    table.names?.includes(SPLINK_SCORE) &&
    `every row counts as an edge, whatever its ${SPLINK_SCORE}. To keep the likely matches, say --min-weight 0.9, or use ccf cluster.`,
  rivalId,
  unseenKey({ table: { names, width, rows }, fields }) {
    const keys = names || width === 0 ? [] : fieldColumns(fields.filter(({ type }) => type === 'key'));
    const column = keys.find((key) => rows?.every((row) => row.length <= key));
    return column !== undefined && `none of its first rows has a key in column ${column + 1}.`;
  },
  pandasIndex: ({ index, context }) =>
    index &&
    (index.isSource
      ? `took the pandas index ${quotation(index.name)} as the source. Other columns are chosen with --source and --target.`
      : `passed over the pandas index ${quotation(index.name)}. If it holds ids, name it with ${isList(context.request) ? '--node-column' : '--source'}.`),
  cutTuple: ({ dialect, heading, ids, context }) =>
    context.request.delimiter === undefined &&
    dialect?.syntax.delimiter !== TAB &&
    cutTuple(heading?.data ?? [], (column) => columnsOf(ids).includes(column)),
  rivalDelimiter,
} satisfies Record<string, Doubt>;

/** The notice of a doubt of this kind, if there is one. */
export const noticeOf = (kind: string, found: ReturnType<Doubt>): Notice[] =>
  found ? [{ kind, ...(typeof found === 'string' ? { text: found } : found) }] : [];

export const doubtsAbout = (evidence: Evidence): Notice[] =>
  Object.entries(DOUBTS).flatMap(([kind, doubt]: [string, Doubt]) => noticeOf(kind, doubt(evidence)));
