// What may be wrong with a reading, by the rows that it has seen. Each doubt is a pure function of the logs.

import { joinRanges, type WeightRange } from '../../../workers/graph/weights.js';
import { columnsOf, type Sighting, type Sightings } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { CcfError, counted, firstWhere, inputError, rangesOf, sumOf } from '../../engine/index.js';
import type { Nodes, SharedKey } from '../../graph/index.js';
import type { ColumnRef } from '../options.js';
import { noticeOf, stop } from '../schema/doubts.js';
import { forShell } from '../schema/given.js';
import { hasRole } from '../schema/names.js';
import { isList, type Notice, type Request } from '../schema/schema.js';
import { ESCAPE_ADVICE, type FileLog } from './file-log.js';

/** How many ids have been numbered, and how many of them are of some kinds. */
export const noIds = () => ({ ids: 0, integers: 0, otherNegatives: 0, likeComments: 0, spellings: [] as string[] });

interface Totals {
  logs: FileLog[];
  /** The logs of the input files alone. */
  inputs: FileLog[];
  idsAreText: boolean;
  counts: ReturnType<typeof noIds>;
  /** The limits that the weights will be compared with. */
  limits: number[];
  /** The first file of each list of nodes that has none in any edge. */
  unmatched: FileLog[];
}

/** Gives nothing where there is no doubt. */
type FileDoubt = (log: FileLog, totals: Totals) => Omit<Notice, 'kind'> | false | undefined;

/** A doubt about the first line on which something was seen. It stops the run, unless it is settled. */
const stopOnSight =
  (
    kind: keyof Sightings,
    message: (text: string, log: FileLog, totals: Totals) => string | false | undefined,
  ): FileDoubt =>
  (log, totals) => {
    const sighting = log.seen[kind];
    const text = sighting && message(sighting.text, log, totals);
    return text ? stop(text, sighting.line) : undefined;
  };

/** `split` leaves the header in the first part, and the others would take their first two columns as the ids. */
const headerlessPart: FileDoubt = ({ file: { layout }, request, hasValidRow }, { inputs }) => {
  if (!layout || layout.header || !request.isInput || !hasValidRow) return undefined;
  const headed = inputs.find(({ file }) => file.layout?.header);
  const other = headed?.file.layout;
  if (!other || (layout.width !== other.width && layout.fields.length === 0)) return undefined;
  if (JSON.stringify([layout.ids, layout.fields]) === JSON.stringify([other.ids, other.fields])) return undefined;
  const text =
    String(columnsOf(layout.ids)) === String(columnsOf(other.ids))
      ? `its columns have other names than those of ${headed.name}, so their values get other prefixes. Give it that header.`
      : `its ids would come from other columns than those of ${headed.name}. Number them with --source and --target.`;
  return stop(`has no header, so ${text}`);
};

/** A mark joins strangers once it stands in two rows of the edges, or in two of the records. */
const repeatedMark: FileDoubt = (log, { logs, counts }) => {
  const peers = logs.filter(({ request }) => isList(request) === isList(log.request));
  for (const [kind, { text, line }] of Object.entries(log.seen) as ['text', Sighting][]) {
    if (!kind.startsWith('mark ') || (text === '-1' && counts.otherNegatives > 0)) continue;
    const rows = sumOf(peers.map(({ seen }) => seen[kind]?.rows ?? 0));
    const flag = `--missing-mark${text.startsWith('-') ? '=' : ' '}${text === '-1' ? text : forShell(text)}`;
    if (rows > 1)
      return stop(
        `${quotation(text)} stands in ${counted(rows, 'row')}, and would join them all. If it marks a missing id, say ${flag} --missing-ok. If it is a name, say --no-missing-marks.`,
        line,
      );
  }
  return undefined;
};

/** Beside joined ids, those of any other file must be whole. */
const unjoinedIds: FileDoubt = ({ isJoined, seen, hasValidRow, request, name }, { logs }) => {
  const joined = !isJoined && hasValidRow && !seen.text?.text.includes(':') && logs.find((log) => log.isJoined);
  if (!joined) return undefined;
  const sides = joined.file.joins?.flatMap(({ prefix }) => prefix ?? []) ?? [];
  const flags = (sides.length > 0 ? sides : ['SOURCE']).map((side) => `--nodes ${forShell(`${side}=${name}`)}`);
  const wayOut = isList(request)
    ? `Say whose they are: ${flags.join(' or ')}.`
    : 'Give it the same columns, or whole ids.';
  return stop(`its ids have no source or side in front, and those of ${joined.name} have. ${wayOut}`);
};

/** A list of one column may well have only nodes without edges. */
const unmatchedList: FileDoubt = (log, { unmatched }) => {
  if (!unmatched.includes(log)) return undefined;
  const { file, request } = log;
  const text = `none of its ids is in any edge. If they are in another column${file.idNames?.[0] ? ` than ${quotation(file.idNames[0])}` : ''}, name that with --node-column.`;
  const isTable = (file.width ?? 0) > 1 || file.joins?.length || request.tableUse === 'written';
  return isTable && request.nodeColumn === undefined ? stop(`${text} If they are not, name this one.`) : { text };
};

const FILE_DOUBTS: Record<string, FileDoubt> = {
  skipped({ seen, counts }) {
    const skipped = [seen.invalid, seen.invalidAmongIntegers].filter((each): each is Sighting => each !== undefined);
    const [first] = skipped.sort((a, b) => a.line - b.line);
    return (
      first && {
        line: first.line,
        text: `skipped ${counted(counts.skipped, 'invalid row')}. In the first, ${first.text}.`,
      }
    );
  },
  repeatedMark,
  twoSpellings: stopOnSight(
    'respelled',
    (text, { isJoined, policy }, { counts }) =>
      isJoined &&
      policy.ids !== 'text' &&
      counts.spellings.some((spelling) => counts.spellings.includes(`${spelling}.0`)) &&
      `ids are spelled both as plain integers and like ${text}. Spell them alike or, if they are different ids, say --ids text.`,
  ),
  listAsKey: stopOnSight(
    'listAsKey',
    (text) =>
      `the key ${text} looks like a list. Write a row for each of its values, or keep the list in Parquet or JSON Lines. If it is one value, say --no-missing-marks.`,
  ),
  escapedQuote: stopOnSight(
    'escapedQuote',
    () => `this row can be read in two ways. ${ESCAPE_ADVICE} If it does not, say --escape '"'.`,
  ),
  groupedWeight: stopOnSight(
    'groupedWeight',
    (text, { file }) =>
      file.weight?.mayBeGrouped &&
      `the comma in the weight ${text} may part thousands or decimals. Remove it, or make it a point.`,
  ),
  swallowedRows: stopOnSight(
    'swallowedRows',
    (_, { request }) =>
      request.quotes === undefined &&
      'a quoted field runs over lines that look like rows. If they are rows, say --no-quotes. If they are not, say --quotes.',
  ),
  ragged: stopOnSight(
    'ragged',
    (_, { request }) =>
      (request.source ?? request.target) === undefined &&
      `rows differ in length. ${request.isInput ? 'If each line is a node and its neighbours, say --input-format adjacency. If only its first two fields are ids, say --source 1 --target 2.' : 'Give each two ids, or the file a header.'}`,
  ),
  shortRecord: ({ seen: { shortRecord } }) =>
    shortRecord && {
      ...shortRecord,
      text: 'a row ends before its keys do, and they count as empty. Check that it is a record, and whole.',
    },
  rowLikeComment({ seen: { rowLikeComment: seen }, counts, file, request }, totals) {
    if (!seen || request.comments) return undefined;
    const stops = totals.counts.likeComments > 0;
    const isAlone = counts.edges === 0 || (file.layout?.header !== undefined && !/^"[#%]+ /.test(seen.text));
    const text = `${seen.text} is shaped like a row. If such lines are rows, say --no-comments. If they are comments, say --comments.`;
    return (stops || totals.idsAreText || isAlone) && { text, line: seen.line, stops };
  },
  twoSides({ hasIdInBoth, file }) {
    const [first, second] = (file.idNames ?? []).map(quotation);
    return (
      hasIdInBoth &&
      stop(
        `${first} and ${second} have ids in common. If those are different things, say --bipartite. If each is one node, say --no-bipartite.`,
      )
    );
  },
  resultAmongEdges({ file, input }, { inputs }) {
    const isOther = (other: FileLog): boolean =>
      other.input.found?.folder === input.found?.folder && !other.file.isOurs && other.hasValidRow;
    const isResult = file.isOurs && hasRole(file.idNames?.[1], 'cluster') && input.found?.folder !== undefined;
    return (
      isResult &&
      inputs.some(isOther) &&
      stop(
        'is an earlier result, which would count as edges. Move it out of the folder or, if it should count, give it as --labels.',
      )
    );
  },
  headerlessPart,
  unjoinedIds,
  unmatchedList,
};

/** A limit this many times beyond all weights is meant for another scale. */
const SCALE_FACTOR = 5;

const columnText = (name: ColumnRef): string => (typeof name === 'string' ? quotation(name) : `column ${name}`);

export const weightRangeOf = (logs: FileLog[]): WeightRange | undefined =>
  logs.map(({ weightRange }) => weightRange).reduce(joinRanges, undefined);

/** 0.7 against 160 to 910, or 90 against 0 to 1. A limit of 0.01 on scores from 0.5 just keeps them all. */
function isOnOtherScale(limit: number, { least, most, hasFraction }: WeightRange): boolean {
  if (limit >= SCALE_FACTOR * Math.max(most, -least, 1)) return true;
  const isCoarse = least >= 1 || (least >= 0 && !hasFraction);
  return limit > 0 && isCoarse && most > 2 * SCALE_FACTOR && (limit < 1 || least > SCALE_FACTOR * limit);
}

/** Whether some weights are only 0 and 1, and have both. */
export const areVerdicts = ({ least, most, hasFraction }: WeightRange): boolean =>
  least === 0 && most === 1 && !hasFraction;

/** Doubts about all input files together, which are given with the log of the first. */
const INPUT_DOUBTS: Record<string, FileDoubt> = {
  unusedVerdicts({ file, request }, { inputs }) {
    const range = weightRangeOf(inputs);
    if (!file.weight || request.weightNeed || !range || !areVerdicts(range)) return undefined;
    const flag = `--weight ${forShell(file.weight.name)} --min-weight`;
    return stop(
      `${columnText(file.weight.name)} holds only 0 and 1. If only the 1s are edges, say ${flag} 1. If all rows are, say ${flag} 0.`,
    );
  },
  otherScale({ file }, { inputs, limits }) {
    const range = weightRangeOf(inputs);
    const limit = range && limits.find((each) => isOnOtherScale(each, range));
    return (
      file.weight &&
      range &&
      limit !== undefined && {
        text: `the weights in ${columnText(file.weight.name)} run from ${range.least} to ${range.most}, so the limit ${limit} may be meant for another scale.`,
      }
    );
  },
  otherWeight(log, { inputs }) {
    const nameOf = ({ file: { weight } }: FileLog): ColumnRef | undefined =>
      weight?.isWatched ? undefined : weight?.name;
    const kindOf = (name?: ColumnRef): string =>
      typeof name === 'string' && hasRole(name, 'distance') ? 'distance' : String(name !== undefined);
    const other = inputs.find((each) => each.counts.edges > 0 && kindOf(nameOf(each)) !== kindOf(nameOf(log)));
    const [own, theirs] = [log, other ?? log]
      .map(nameOf)
      .map((name) => (name === undefined ? 'none' : columnText(name)));
    return (
      other &&
      stop(
        `its weight is ${own}, but that of ${other.name} is ${theirs}. Give all files the same, and name it with --weight.`,
      )
    );
  },
  onlySelfLoops({ file, request }, { inputs }) {
    const areLoops =
      request.idCount === 2 && inputs.every((log) => !log.seen.twoIds && log.file.declaredNodes === undefined);
    if (!areLoops || file.isOurs || !inputs.some(({ counts }) => counts.edges > 0)) return undefined;
    const text = 'every row is a self-loop. Name the columns of the ids with --source and --target.';
    return { text, stops: (file.width ?? 0) > 3 && request.source === undefined };
  },
};

function fewTextIds({ logs, counts }: Totals): string | false {
  const first = logs.find(({ seen, isJoined }) => (seen.text ?? seen.nameAmongText) && !isJoined);
  if (!first?.seen.text || first.request.ids || 2 * counts.integers <= counts.ids) return false;
  const { line, text } = first.seen.text;
  return `${first.name}:${line}: most ids are integers, but ${text} is not, so all are text. With --ids integer such a row is invalid.`;
}

/**
 * The notices of all files as sentences, one for each kind in the input and one for each in the lists beside it.
 * Throws the first doubt that stops the run, if it `mayStop`. Otherwise other processes have the rest of the evidence.
 */
export function noticesOf(totals: Totals, mayStop: boolean): string[] {
  const byKind = new Map<string, { sentence: string; others: number }>();
  const first = totals.inputs.find(({ hasValidRow }) => hasValidRow);
  for (const log of totals.logs) {
    const doubts = log === first ? { ...FILE_DOUBTS, ...INPUT_DOUBTS } : FILE_DOUBTS;
    const ofRows = Object.entries(doubts).flatMap(([kind, doubt]) => noticeOf(kind, doubt(log, totals)));
    for (const notice of [...log.file.notices, ...ofRows]) {
      if (notice.stops && mayStop) throw inputError(log.name, notice.text, notice.line);
      if (notice.ifText && !totals.idsAreText) continue;
      const kind = `${notice.kind} ${isList(log.request)}`;
      const known = byKind.get(kind);
      // What is said of a file's schema holds for those that are like it.
      const others = ofRows.includes(notice) ? 0 : log.alike.length;
      if (known) known.others += 1 + others;
      else byKind.set(kind, { sentence: `${log.name}${notice.line ? `:${notice.line}` : ''}: ${notice.text}`, others });
    }
  }
  const sentences = [...byKind.values()].map(({ sentence, others }) =>
    others > 0 ? `${sentence} (Likewise in ${counted(others, 'more file')}.)` : sentence,
  );
  return sentences.concat(fewTextIds(totals) || []);
}

/** Only so many sides or sources are searched for negative ids, and so many ids for a second spelling. */
const SEARCHED_SOURCES = 8;
const SEARCHED_IDS = 1000;

/** The counts that follow from the ids themselves. Of a joined id, the last part counts. */
export function countsAmong(nodes: Nodes): Omit<ReturnType<typeof noIds>, 'integers'> {
  const isText = nodes.ids.kind === 'text';
  const between = (first: string, last = first): number =>
    isText ? nodes.startingWith(last).to - nodes.startingWith(first).from : 0;
  let otherNegatives = isText ? 0 : firstWhere(nodes.count, (node) => Number(nodes.idOf(node)) >= -1);
  for (const { prefix } of isText ? [{ prefix: '' }, ...(nodes.areJoined ? nodes.sources(SEARCHED_SOURCES) : [])] : [])
    otherNegatives +=
      between(`${prefix}-0`, `${prefix}-9`) - ['-1', '-1.0'].filter((id) => nodes.nodeOf(prefix + id) >= 0).length;
  const sample = nodes.areJoined ? rangesOf(nodes.count, SEARCHED_IDS).filter(({ from, to }) => from < to) : [];
  // Each source that has plain integers, as `crm:1`, and each that has fractions, as `crm:1.0`.
  const numbered = sample.map(({ from }) => /^(.*:)-?\d+(\.0)?$/s.exec(String(nodes.idOf(from))));
  const spellings = [...new Set(numbered.flatMap((parts) => (parts ? `${parts[1]}1${parts[2] ?? ''}` : [])))];
  return { ids: nodes.count, otherNegatives, likeComments: between('#') + between('%'), spellings };
}

export const SHARED_MINUS_ONE =
  'would join records. If -1 marks a missing value, say --missing-mark=-1. If it is a value, say --no-missing-marks.';

/** Refuses records that share -1, unless other values of their keys are negative too. */
export function checkSharedValues(mostShared: SharedKey[] = [], { missingMarks }: Pick<Request, 'missingMarks'>): void {
  const shared = mostShared.find(({ key, ignored }) => !ignored && /^[^:]*:-1$/.test(key));
  if (!shared || missingMarks === false || mostShared.some(({ key }) => /^[^:]*:-(?!1$)\d/.test(key))) return;
  throw new CcfError('input', `${quotation(shared.key)} ${SHARED_MINUS_ONE}`);
}
