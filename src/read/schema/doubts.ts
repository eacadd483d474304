// The last stage: what may be wrong with a schema. Each doubt is a pure function of what the other stages have found.
import { SPACE, TAB } from '../../../workers/assembly/constants.js';
import { columnsOf, fieldColumns, isJoined, usedColumns } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { counted } from '../../engine/index.js';
import { columnNamedLikeIds, columnsOfEdges, joinIn, namedClusterColumn } from './beside.js';
import { type Choice, pathColumns } from './columns.js';
import { type Dialect, delimiterName } from './dialect.js';
import { dataColumns, findName, flagsFor, forShell, listed, nameOf } from './given.js';
import { type Heading, kindOfIds } from './header.js';
import { hasRole, isScoreName, knownColumns } from './names.js';
import { isAttribute, objectionTo, pairingOf } from './pairing.js';
import { isNumber } from './sample.js';
import { isList, type Notice, type Request } from './schema.js';
import { mayBeTwoSides, qualifiedIds } from './sides.js';
import { likelyScore, otherColumns, SPLINK_SCORE } from './weight.js';

/** A format gives what it has. */
export interface Evidence extends Choice {
  dialect?: Dialect;
  heading?: Heading;
  /** The index of pandas, if a choice has been made about it. */
  index?: { name: string; isSource: boolean };
  /** The keys that flags name, and the first lines of JSON lack. */
  unseen?: string[];
}

type Doubt = (evidence: Evidence) => Omit<Notice, 'kind'> | string | false | undefined;

/** The last column of each id. */
const idColumns = ({ ids }: Choice): number[] => ids.map(({ columns }) => columns[columns.length - 1]);

const nameIn = ({ table, context }: Choice, column: number): string => {
  const name = nameOf(column, table, context);
  return typeof name === 'string' ? quotation(name) : `column ${name}`;
};

const flagsIn = ({ table, context }: Choice, ids: number[][]): string =>
  flagsFor(ids.map((parts) => parts.map((column) => nameOf(column, table, context))));

/** The name of the weight, if an option has asked for one and it has a name. */
function weightName({ table, context, weight, isWatched }: Choice): string | undefined {
  const name = weight === undefined || isWatched ? undefined : nameOf(weight, table, context);
  return typeof name === 'string' ? name : undefined;
}

/** Whether the input has two plain, named ids that the user has not said to be of one kind. */
const mayClash = ({ table, context: { request }, ids }: Choice): boolean =>
  Boolean(table.names && request.isInput && request.bipartite !== false) &&
  ids.length === 2 &&
  ids.every((id) => !isJoined(id) && id.columns[0] >= 0);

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

/** For ids that were guessed, if other columns could be them. */
const guessedIds: Doubt = (evidence) => {
  const { table, context, weight, isWatched, index } = evidence;
  const { names } = table;
  const { source, target, idCount } = context.request;
  if (idCount === 1 || index?.isSource || (source !== undefined && target !== undefined)) return undefined;
  const pairing = pairingOf(table, context);
  if (pairing?.isSure || columnsOfEdges(names ?? [], context.request)) return undefined;
  const ids = idColumns(evidence);
  const objection = objectionTo(table, ids);
  const inPath = pathColumns(table, context).filter(
    (column) =>
      !ids.includes(column) && (!context.path[~column].isIncidental || ids.some((id) => isAttribute(table, id))),
  );
  const unused = otherColumns(table, evidence.ids).filter((column) => column !== weight || isWatched);
  const hasRivals = names && unused.some((column) => !hasRole(names[column], 'weight'));
  if (!objection && !hasRivals && inPath.length === 0) return undefined;
  const folders = listed(inPath.map((column) => context.path[~column].name));
  const reason = objection?.reason ?? (folders && `the folders give ${folders} too`);
  const likelier = (objection?.likelier ?? pairing?.suggested)?.map((column) => [column]);
  const wayOut = likelier
    ? `If that is wrong, say ${flagsIn(evidence, likelier)}.`
    : 'Other columns are chosen with --source and --target.';
  const taken = ids.map((column) => nameIn(evidence, column)).join(', ');
  return `took ${taken} as the ids${reason ? `, though ${reason}` : ''}. ${wayOut}`;
};

/** Where no option asks for a weight, the rows may have one that should decide. */
const unusedScore: Doubt = ({ table, context, ids }) => {
  const { isInput, weightNeed, ordersEdges } = context.request;
  if (!isInput || weightNeed || ids.length === 1) return undefined;
  const score = ordersEdges ? likelyScore(table, otherColumns(table, ids)) : undefined;
  if (score !== undefined)
    return `its scores are not used, so all rows count and the rules take them in the order of their ids. To take the strongest first, say --weight ${forShell(nameOf(score, table, context))}.`;
  return (
    table.names?.includes(SPLINK_SCORE) &&
    `every row counts as an edge, whatever its ${SPLINK_SCORE}. To keep the likely matches, say --weight ${SPLINK_SCORE} --min-weight 0.9.`
  );
};

/** For a table whose first column was taken as the id, though a later one is called so. */
const rivalId: Doubt = ({ table: { names = [] }, context: { request }, ids }) => {
  const rival = findName(names, 'id');
  const [id] = ids[0].columns;
  const isChosen =
    request.nodeColumn !== undefined || columnNamedLikeIds(names, request) >= 0 || joinIn(names, request);
  if (!isList(request) || rival < 0 || id < 0 || isChosen || knownColumns([names[id]], 1)) return undefined;
  return `took ${quotation(names[id])} as the ids, because it comes first. If they are in ${quotation(names[rival])}, say --node-column ${names[rival]}.`;
};

/** How many more brackets some text opens than it closes. */
const depthOf = (text: string): number => text.split(/[([{]/).length - text.split(/[)\]}]/).length;

/** For an id that opens a bracket which a later field closes, as in `(0, 1)`. */
export function cutTuple(rows: Dialect['rows'], isId: (column: number) => boolean): Omit<Notice, 'kind'> | undefined {
  for (const { fields, linesThrough: line } of rows) {
    const cut = fields.find((field, i) => isId(i) && depthOf(field) > 0 && depthOf(fields.slice(i + 1).join('')) < 0);
    if (cut === undefined) continue;
    const text = `the id ${quotation(cut)} has an unbalanced bracket, so a tuple or a list may have been cut up. Write the file with tabs between its ids.`;
    return { text, line };
  }
  return undefined;
}

export const rivalDelimiter = ({ dialect }: Pick<Evidence, 'dialect'>): string | undefined =>
  dialect?.rival === undefined
    ? undefined
    : `split the rows at ${delimiterName(dialect.syntax.delimiter)}, though ${delimiterName(dialect.rival)} would do too. Choose with --delimiter.`;

/** In the order in which their notices are shown. */
const DOUBTS = {
  rivalDelimiter,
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
  idsOfDataSets(evidence) {
    const found = mayClash(evidence) && qualifiedIds(evidence.table, idColumns(evidence));
    if (!found) return undefined;
    return `equal ids count as one node even if their ${quotation(found.qualifier)} differs. If they are different records, say ${flagsIn(evidence, found.parts)}.`;
  },
  idsOfTwoSides(evidence) {
    const ids = idColumns(evidence);
    if (!mayClash(evidence) || qualifiedIds(evidence.table, ids) || !mayBeTwoSides(evidence.table, ids))
      return undefined;
    return `equal ids in ${nameIn(evidence, ids[0])} and ${nameIn(evidence, ids[1])} count as one node. If they are different things, say --bipartite.`;
  },
  weightIsNoScore(evidence) {
    const name = weightName(evidence);
    if (name === undefined || evidence.context.request.weight !== undefined || isScoreName(name)) return undefined;
    return `took ${quotation(name)} as the weight, though it is not named like a score. --weight names the column.`;
  },
  // A lower limit keeps the wrong half of distances.
  weightIsDistance(evidence) {
    const name = weightName(evidence) ?? '';
    const { isDirectionSaid, direction } = evidence.context.request;
    if (!hasRole(name, 'distance') || isDirectionSaid) return undefined;
    return `a higher ${quotation(name)} counts as a stronger edge. If a lower one is, say ${direction ? '--distances' : '--max-weight in place of --min-weight'}.`;
  },
  unusedScore,
  rivalId,
  guessedCluster(evidence) {
    const { table, context, ids, fields } = evidence;
    if (!context.request.clusterNames || namedClusterColumn(table.names ?? [], context.request) >= 0) return undefined;
    return (
      dataColumns(table).length > ids[0].columns.length + 1 &&
      `took ${nameIn(evidence, fieldColumns(fields)[0])} as the cluster, because it follows the id. If another column is, name that "cluster".`
    );
  },
  unseenKey({ table: { names, width, rows }, fields, unseen: [name] = [] }) {
    if (name !== undefined) return `none of its first rows has ${quotation(name)}. Check that it is spelled so.`;
    const keys = names || width === 0 ? [] : fieldColumns(fields.filter(({ type }) => type === 'key'));
    const column = keys.find((key) => rows?.every((row) => row.length <= key));
    return column !== undefined && `none of its first rows has a key in column ${column + 1}.`;
  },
  // Hive's null has a longer name, but DuckDB has written this one.
  nullFolder(evidence) {
    const { path, request } = evidence.context;
    const folder = path.find(({ value }, i) => value === 'NULL' && columnsOf(evidence.ids).includes(~i));
    if (!folder || request.missingMarks.includes('NULL')) return undefined;
    return `read the folder ${folder.name}=NULL as a name. If it marks a missing value, it joins strangers: say --missing-mark NULL --missing-ok.`;
  },
  pandasIndex: ({ index, context }) =>
    index &&
    (index.isSource
      ? `took the pandas index ${quotation(index.name)} as the source. Other columns are chosen with --source and --target.`
      : `passed over the pandas index ${quotation(index.name)}. If it holds ids, name it with ${isList(context.request) ? '--node-column' : '--source'}.`),
  cutTuple: ({ dialect, heading, ids }) =>
    dialect?.syntax.delimiter !== TAB && cutTuple(heading?.data ?? [], (column) => columnsOf(ids).includes(column)),
} satisfies Record<string, Doubt>;

/** The notice of a doubt of this kind, if there is one. */
export const noticeOf = (kind: string, found: ReturnType<Doubt>): Notice[] =>
  found ? [{ kind, ...(typeof found === 'string' ? { text: found } : found) }] : [];

export const doubtsAbout = (evidence: Evidence): Notice[] =>
  Object.entries(DOUBTS).flatMap(([kind, doubt]: [string, Doubt]) => noticeOf(kind, doubt(evidence)));
