// What the pages of components and of clusters share. `group` and `member` are the words for those and for their nodes.
import { formatCount } from '../engine/index.js';
import { nameOf, type ReadStats, type SizedClustering } from '../graph/index.js';
import { countAxis } from './axes.js';
import type { Section } from './page.js';
import { type Figure, linePlot } from './plots.js';

const LISTED_SIZES = 10;
const LISTED_FILES = 5;

export function filesIn({ files }: ReadStats): string {
  const more = files.length > LISTED_FILES ? ` and ${files.length - LISTED_FILES} more` : '';
  const names = files.slice(0, LISTED_FILES).map(({ name }) => name);
  return names.join(', ') + more;
}

export const sizeFigure = ({ sizeTally }: SizedClustering, group: string, member: string): Figure =>
  linePlot(
    `${group[0].toUpperCase()}${group.slice(1)} sizes`,
    `How many ${group}s have each size. Both axes are logarithmic.`,
    countAxis(`${member}s in the ${group}`, true),
    countAxis(`${group}s`, true),
    [{ name: '', points: sizeTally.map(({ value, count }) => ({ x: value, y: count })), style: 'dots' }],
  );

export function largestSizes(clustering: SizedClustering, group: string, member: string): Section {
  const rows = clustering.sizeTally
    .slice(-LISTED_SIZES)
    .reverse()
    .map(({ value, count, first }) => [formatCount(value), formatCount(count), String(nameOf(clustering, first))]);
  return { title: 'The largest sizes', rows: [[`${member}s`, `${group}s`, 'first label'], ...rows] };
}
