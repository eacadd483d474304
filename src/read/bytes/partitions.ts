// The columns that folders such as `day=7` give to the files below them.
import { normalize, sep } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import type { FoundFile, PathColumn } from './inputs.js';

const PARTITION = /^([^=]+)=(.*)$/s;
const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

export const isPartition = (folder: string): boolean => PARTITION.test(folder);

export function columnOf(folder: string): PathColumn[] {
  const [, name, value] = PARTITION.exec(folder) ?? [];
  return name ? [{ name: percentDecoded(name), value: value === NULL_PARTITION ? '' : percentDecoded(value) }] : [];
}

/** The columns that an absolute path gives, from the top down. They count as incidental until they are seen to vary. */
export function columnsAbove(folder: string): PathColumn[] {
  const columns = normalize(folder).split(sep).flatMap(columnOf);
  return columns.map((column) => ({ ...column, isIncidental: true }));
}

/** A column that has several values among the files is a partition, as when a shell's glob has named them. */
export function markVaryingColumns(files: Pick<FoundFile, 'columns'>[]): void {
  const columns = files.flatMap((file) => file.columns ?? []);
  const lastValues = new Map(columns.map(({ name, value }) => [name, value]));
  const varying = new Set(columns.filter(({ name, value }) => lastValues.get(name) !== value).map(({ name }) => name));
  for (const column of columns) if (varying.has(column.name)) column.isIncidental = false;
}
