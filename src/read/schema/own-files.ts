// Knows the tables that ccf has written.
import { HEADERS, isThresholdColumn } from '../../graph/index.js';
import type { TableShape } from './schema.js';

const { chain, weightedChain, keyedChain, ...ours } = HEADERS;

const isAmong = (headers: string[][], names: string[]): boolean =>
  headers.some((header) => String(header) === String(names));

/** Whether a header such as `source,target` is one that ccf writes, and that anyone else might too. */
export const isCommonHeader = (names: string[]): boolean => isAmong([chain, weightedChain, keyedChain], names);

/** Labels as TSV have no header. Each node comes once, and none before its label. */
function areLabels(rows: string[][]): boolean {
  const nodes = new Set<string>();
  const isNew = (node: string): boolean => nodes.size < nodes.add(node).size;
  return rows.length > 0 && rows.every((row) => row.length === 2 && isNew(row[0]) && nodes.has(row[1]));
}

export function isOurTable({ names, rows = [] }: TableShape): boolean {
  if (!names) return areLabels(rows);
  const [first, ...rest] = names;
  const hasLevels = first === HEADERS.labels[0] && rest.length > 0 && rest.every(isThresholdColumn);
  return hasLevels || isAmong(Object.values(ours), names);
}
