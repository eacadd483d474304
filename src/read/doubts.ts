// The notices that only all rows of all files can give: about the weights, and about the ids.
import { joinRanges, type WeightRange } from '../../workers/graph/weights.js';
import { quotation } from '../../workers/read/quotation.js';
import { firstWhere } from '../engine/index.js';
import type { Nodes, SharedKey } from '../graph/index.js';
import { forShell } from './detect/given.js';
import type { FileLog } from './file-log.js';
import type { ColumnRef } from './options.js';

/** A limit this many times beyond all weights is meant for another scale. */
const SCALE_FACTOR = 5;
/** Only so many sides or sources are searched for -1. */
const SEARCHED_SOURCES = 8;

const columnText = (name: ColumnRef): string => (typeof name === 'string' ? quotation(name) : `column ${name}`);

export const weightRangeOf = (logs: FileLog[]): WeightRange | undefined =>
  logs.map(({ weightRange }) => weightRange).reduce(joinRanges, undefined);

/** 0.7 against 160 to 910, or 90 against 0 to 1. A limit of 0.01 on scores from 0.5 just keeps them all. */
function isOnOtherScale(limit: number, { least, most, hasFraction }: WeightRange): boolean {
  if (limit >= SCALE_FACTOR * Math.max(most, -least, 1)) return true;
  const isCoarse = least >= 1 || (least >= 0 && !hasFraction);
  return limit > 0 && isCoarse && most > 2 * SCALE_FACTOR && (limit < 1 || least > SCALE_FACTOR * limit);
}

/** `logs` are those of the edges. */
export function weightNotices(logs: FileLog[], limits: number[]): string[] {
  const [first, ...others] = logs.filter(({ hasValidRow }) => hasValidRow);
  const [column, range] = [first?.file.weight, weightRangeOf(logs)];
  if (!column || !range) return [];
  const name = columnText(column.name);
  if (column.isWatched) {
    const isVerdict =
      range.least === 0 && range.most === 1 && !range.hasFraction && others.every(({ file }) => file.weight);
    const text = `every row counts as an edge, though ${name} holds only 0 and 1. If only the 1s are edges, say --weight ${forShell(column.name)} --min-weight 1.`;
    return isVerdict ? [`${first.input.name}: ${text}`] : [];
  }
  const notices: string[] = [];
  const limit = limits.find((each) => isOnOtherScale(each, range));
  if (limit !== undefined)
    notices.push(
      `the weights in ${name} run from ${range.least} to ${range.most}, so the limit ${limit} may be meant for another scale.`,
    );
  const isOtherName = (other?: ColumnRef): boolean =>
    typeof other === 'string' && typeof column.name === 'string' && other.toLowerCase() !== column.name.toLowerCase();
  const other = others.find(({ file }) => isOtherName(file.weight?.name));
  if (other?.file.weight)
    notices.push(
      `${other.input.name}: its weight is ${columnText(other.file.weight.name)}, but that of ${first.input.name} is ${name}. --weight names one column for all.`,
    );
  return notices;
}

/** `logs` are those of the edges. */
export function selfLoopNotices(logs: FileLog[]): string[] {
  const first = logs.find(({ counts }) => counts.edges > 0);
  if (!first || logs.some(({ remarks, rules }) => remarks.twoIds || rules.declared)) return [];
  return [
    `${first.input.name}: every row is a self-loop. If the ids are in other columns, name them with --source and --target.`,
  ];
}

/** How many of the ids are -1, and how many others are negative. Of a joined id, the second part counts. */
export function negativeIds(nodes: Nodes): { minusOnes: number; otherNegatives: number } {
  const firstParts = nodes.sources(SEARCHED_SOURCES).map(({ from }) => String(nodes.idOf(from)).replace(/:.*/s, ':'));
  let [minusOnes, negatives] = [0, 0];
  for (const prefix of ['', ...firstParts]) {
    const isText = nodes.ids.kind === 'text';
    negatives += isText
      ? nodes.startingWith(`${prefix}-9`).to - nodes.startingWith(`${prefix}-0`).from
      : firstWhere(nodes.count, (node) => Number(nodes.idOf(node)) >= 0);
    for (const spelling of isText ? ['-1', '-1.0'] : ['-1']) minusOnes += Number(nodes.nodeOf(prefix + spelling) >= 0);
  }
  return { minusOnes, otherNegatives: negatives - minusOnes };
}

export const MINUS_ONE =
  'read -1 as an id, and no other is negative. If it stands for no partner, it joins strangers: say --missing-mark=-1 --missing-ok.';

/** Only a value that many records share does much harm. */
export function minusOneKeyNotices(mostShared: SharedKey[] = []): string[] {
  const shared = mostShared.find(({ key, ignored }) => !ignored && /^[^:]*:-1$/.test(key));
  if (!shared || mostShared.some(({ key }) => /^[^:]*:-(?!1$)\d/.test(key))) return [];
  return [
    `records share the value ${quotation(shared.key)}. If -1 marks a missing one, it joins strangers: say --missing-mark=-1.`,
  ];
}

export const unmatchedList = ({ input, file }: FileLog): string =>
  `${input.name}: none of its nodes is in any edge. If its ids are in another column${file.idNames?.[0] ? ` than ${quotation(file.idNames[0])}` : ''}, name that with --node-column.`;
