// What may be wrong with a reading, by the rows that it has seen. Each doubt is a pure function of the logs.
import { joinRanges, type WeightRange } from '../../../workers/graph/weights.js';
import { columnsOf, type Sighting, type Sightings } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { counted, firstWhere } from '../../engine/index.js';
import type { Nodes, SharedKey } from '../../graph/index.js';
import type { ColumnRef } from '../options.js';
import { forShell } from '../schema/given.js';
import { isList, type Notice } from '../schema/schema.js';
import { ESCAPE_ADVICE, type FileLog } from './file-log.js';

/** How many ids have been numbered, and how many of them are of some kinds. */
export const noIds = () => ({ ids: 0, integers: 0, minusOnes: 0, otherNegatives: 0 });

export interface Totals {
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

/** A doubt about the first line on which something was seen. */
const onSight =
  (kind: keyof Sightings, advice: (text: string, log: FileLog, totals: Totals) => string | false): FileDoubt =>
  (log, totals) => {
    const sighting = log.seen[kind];
    const text = sighting && advice(sighting.text, log, totals);
    return text ? { text, line: sighting.line } : undefined;
  };

/** `+49` may be a telephone number, and `2.000` is two thousand in some countries. */
const MAYBE_NO_INTEGER = /^"(\+|-?[1-9]\d{0,2}\.000")/;

/** `split` leaves the header in the first part, and the others would take their first two columns as the ids. */
const headerlessPart: FileDoubt = ({ file: { layout }, request }, { inputs }) => {
  if (!layout || layout.header || !request.isInput) return undefined;
  const headed = inputs.find(({ file }) => file.layout?.header);
  const other = headed?.file.layout;
  if (!other || (layout.width !== other.width && layout.fields.length === 0)) return undefined;
  if (JSON.stringify([layout.ids, layout.fields]) === JSON.stringify([other.ids, other.fields])) return undefined;
  const text =
    String(columnsOf(layout.ids)) === String(columnsOf(other.ids))
      ? `its columns have other names than those of ${headed.name}, so their values get other prefixes. Give it that header.`
      : `its ids come from other columns than those of ${headed.name}. Number them with --source and --target.`;
  return { text: `has no header, so ${text}` };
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
  respelled: onSight('respelled', (text, { isJoined, policy }, { idsAreText }) =>
    isJoined && policy.ids !== 'text'
      ? `kept ${text} in its id as it is spelled, so that it differs from the plain integer. --ids text says that this is meant.`
      : !idsAreText &&
        MAYBE_NO_INTEGER.test(text) &&
        `read ${text} as a plain integer. If its plus sign or its point matters, say --ids text.`,
  ),
  nameAmongText: onSight(
    'nameAmongText',
    (text) =>
      `among integers, ${text}. Among these text ids it was read as a name; --ids text says that it is one${text.startsWith('"NA"') ? ', and --missing-mark NA that it is none' : ''}.`,
  ),
  markAsId: onSight(
    'markAsId',
    (text) =>
      `read ${text} as a name. If it marks a missing value, it joins strangers: say --missing-mark ${text} --missing-ok. --ids text says that it is a name.`,
  ),
  markAsKey: onSight(
    'markAsKey',
    (text) =>
      `read ${text} as a value that records share. If it marks a missing one, it joins strangers: say --missing-mark ${text}.`,
  ),
  listAsKey: onSight(
    'listAsKey',
    (text) =>
      `read ${text} as one value of a key, though it looks like a list. Write a row for each of its values, or keep the list in Parquet or JSON Lines.`,
  ),
  escapedQuote: onSight(
    'escapedQuote',
    () => `a backslash stands before a quote here, and was read as any other character. ${ESCAPE_ADVICE}`,
  ),
  sign: onSight(
    'sign',
    (text) =>
      `read ${text} as a name. If it stands for no partner, it joins strangers: say --missing-mark '${JSON.parse(text).replace("'", "'\\''")}' --missing-ok. --ids text says that it is a name.`,
  ),
  groupedWeight: onSight(
    'groupedWeight',
    (text) => `read the comma in the weight ${text} as a decimal comma. If it separates thousands, remove it.`,
  ),
  swallowedRows: onSight(
    'swallowedRows',
    () => 'a quoted field runs over lines that look like rows. If they are rows, say --no-quotes.',
  ),
  shortRecord: onSight(
    'shortRecord',
    () => 'a row ends before its keys do, and they count as empty. Check that it is a record, and whole.',
  ),
  ragged: onSight(
    'ragged',
    () =>
      'rows differ in length, and only two fields of each were read. If each line is a node and its neighbours, say --input-format adjacency.',
  ),
  rowLikeComment: onSight('rowLikeComment', (text, { counts, file }, { idsAreText }) => {
    const isAlone = counts.edges === 0 || (file.layout?.header !== undefined && !/^"[#%]+ /.test(text));
    return (idsAreText || isAlone) && `passed over ${text} as a comment. If such lines are edges, say --no-comments.`;
  }),
  headerlessPart,
  // Beside joined ids, those of a list of nodes or of labels must be whole.
  unjoinedIds({ isJoined, seen, hasValidRow }, { logs }) {
    const joined = !isJoined && hasValidRow && !seen.text?.text.includes(':') && logs.find((log) => log.isJoined);
    if (!joined) return undefined;
    return {
      text: `its ids were read as they stand, but those of ${joined.name} are joined with a colon, so they are other nodes.`,
    };
  },
};

/** The notices of all files as sentences, one for each kind in the input and one for each in the lists beside it. */
function fileNotices(totals: Totals): string[] {
  const byKind = new Map<string, { sentence: string; others: number }>();
  for (const log of totals.logs) {
    const ofRows = Object.entries(FILE_DOUBTS).flatMap(([kind, doubt]): Notice[] => {
      const found = doubt(log, totals);
      return found ? [{ kind, ...found }] : [];
    });
    for (const notice of [...log.file.notices, ...ofRows]) {
      if (notice.ifText && !totals.idsAreText) continue;
      const kind = `${notice.kind} ${isList(log.request)}`;
      const known = byKind.get(kind);
      // What is said of a file's schema holds for those that are like it.
      const others = ofRows.includes(notice) ? 0 : log.alike.length;
      if (known) known.others += 1 + others;
      else byKind.set(kind, { sentence: `${log.name}${notice.line ? `:${notice.line}` : ''}: ${notice.text}`, others });
    }
  }
  return [...byKind.values()].map(({ sentence, others }) =>
    others > 0 ? `${sentence} (Likewise in ${counted(others, 'more file')}.)` : sentence,
  );
}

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

function weightNotices({ inputs, limits }: Totals): (string | false | undefined)[] {
  const [first, ...others] = inputs.filter(({ hasValidRow }) => hasValidRow);
  const column = first?.file.weight;
  const range = weightRangeOf(inputs);
  if (!column || !range) return [];
  const name = columnText(column.name);
  if (column.isWatched) {
    const isVerdict =
      range.least === 0 && range.most === 1 && !range.hasFraction && others.every(({ file }) => file.weight);
    const text = `every row counts as an edge, though ${name} holds only 0 and 1. If only the 1s are edges, say --weight ${forShell(column.name)} --min-weight 1.`;
    return [isVerdict && `${first.name}: ${text}`];
  }
  const limit = limits.find((each) => isOnOtherScale(each, range));
  const isOtherName = (other?: ColumnRef): boolean =>
    typeof other === 'string' && typeof column.name === 'string' && other.toLowerCase() !== column.name.toLowerCase();
  const other = others.find(({ file }) => isOtherName(file.weight?.name));
  return [
    limit !== undefined &&
      `the weights in ${name} run from ${range.least} to ${range.most}, so the limit ${limit} may be meant for another scale.`,
    other?.file.weight &&
      `${other.name}: its weight is ${columnText(other.file.weight.name)}, but that of ${first.name} is ${name}. --weight names one column for all.`,
  ];
}

function fewTextIds({ logs, counts }: Totals): string | false {
  const first = logs.find(({ seen, isJoined }) => (seen.text ?? seen.nameAmongText) && !isJoined);
  if (!first?.seen.text || first.request.ids || 2 * counts.integers <= counts.ids) return false;
  const { line, text } = first.seen.text;
  return `${first.name}:${line}: most ids are integers, but ${text} is not, so all are text. With --ids integer such a row is invalid.`;
}

function onlySelfLoops({ inputs }: Totals): string | false {
  const first = inputs.find(({ counts, request }) => counts.edges > 0 && request.idCount === 2);
  if (!first || inputs.some(({ seen, file }) => seen.twoIds || file.declaredNodes !== undefined)) return false;
  return `${first.name}: every row is a self-loop. If the ids are in other columns, name them with --source and --target.`;
}

function minusOne({ logs, counts }: Totals): string | false {
  if (counts.minusOnes === 0 || counts.otherNegatives > 0 || logs[0].request.ids === 'text') return false;
  return 'read -1 as an id, and no other is negative. If it stands for no partner, it joins strangers: say --missing-mark=-1 --missing-ok.';
}

const unmatchedList = ({ name, file }: FileLog): string =>
  `${name}: none of its nodes is in any edge. If its ids are in another column${file.idNames?.[0] ? ` than ${quotation(file.idNames[0])}` : ''}, name that with --node-column.`;

export const noticesOf = (totals: Totals): string[] =>
  [
    ...fileNotices(totals),
    fewTextIds(totals),
    ...weightNotices(totals),
    onlySelfLoops(totals),
    minusOne(totals),
    ...totals.unmatched.map(unmatchedList),
  ].filter((notice) => typeof notice === 'string');

/** Only so many sides or sources are searched for -1. */
const SEARCHED_SOURCES = 8;

/** How many of the ids are -1, and how many others are negative. Of a joined id, the second part counts. */
export function negativeIds(nodes: Nodes): { minusOnes: number; otherNegatives: number } {
  const isText = nodes.ids.kind === 'text';
  let minusOnes = 0;
  let negatives = 0;
  for (const { prefix } of [{ prefix: '' }, ...(nodes.areJoined ? nodes.sources(SEARCHED_SOURCES) : [])]) {
    negatives += isText
      ? nodes.startingWith(`${prefix}-9`).to - nodes.startingWith(`${prefix}-0`).from
      : firstWhere(nodes.count, (node) => Number(nodes.idOf(node)) >= 0);
    for (const spelling of isText ? ['-1', '-1.0'] : ['-1']) minusOnes += Number(nodes.nodeOf(prefix + spelling) >= 0);
  }
  return { minusOnes, otherNegatives: negatives - minusOnes };
}

/** Only a value that many records share does much harm. */
export function minusOneKeyNotices(mostShared: SharedKey[] = []): string[] {
  const shared = mostShared.find(({ key, ignored }) => !ignored && /^[^:]*:-1$/.test(key));
  if (!shared || mostShared.some(({ key }) => /^[^:]*:-(?!1$)\d/.test(key))) return [];
  return [
    `records share the value ${quotation(shared.key)}. If -1 marks a missing one, it joins strangers: say --missing-mark=-1.`,
  ];
}
