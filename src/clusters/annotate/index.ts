// Writes the tables of records back: with the cluster of each in a new last column, or with one record of each cluster.

import { basename, extname, relative, resolve, sep } from 'node:path';
import { COMMA, TAB } from '../../../workers/assembly/constants.js';
import type { KeptRecords } from '../../../workers/clusters/append.js';
import { canEncode } from '../../../workers/write/encoding.js';
import { Job, sumOf, usageError, workOfReading } from '../../engine/index.js';
import type { Clustering, Column } from '../../graph/index.js';
import { type FoundFile, Input } from '../../read/bytes/inputs.js';
import { openSource } from '../../read/bytes/source.js';
import type { RecordTable } from '../../read/records.js';
import { planWriting, type WritePlan } from '../../write/index.js';
import { goToFolder, type OwnFile, type OwnFormat } from '../../write/stage.js';
import type { Target } from '../../write/writer.js';
import { annotateText } from './text.js';

/** A list of one column has no delimiter of its own, so its file's name gives one. */
function withDelimiter(table: RecordTable): RecordTable {
  const { layout, found } = table;
  const isList = layout?.parser === 'delimited' && layout.delimiter === TAB && layout.headerFields === 1;
  return isList && planWriting(found.path).format === 'csv'
    ? { ...table, layout: { ...layout, delimiter: COMMA } }
    : table;
}

const formatOf = ({ layout, columnar }: RecordTable): WritePlan['format'] =>
  columnar ?? (layout?.parser === 'jsonl' ? 'jsonl' : layout?.delimiter === TAB ? 'tsv' : 'csv');

const columnarAppenders = {
  parquet: async () => (await import('./parquet.js')).annotateParquet,
  arrow: async () => (await import('./arrow.js')).annotateArrow,
};

/** Why a table cannot be read again row by row, if it cannot. */
export function obstacleTo({ layout, found }: RecordTable): string | undefined {
  if (found.size === undefined) return `${found.path === '-' ? 'stdin' : found.path} is a pipe, or empty`;
  const isPlain =
    !layout ||
    (['delimited', 'jsonl'].includes(layout.parser) &&
      layout.decoration !== 'rules' &&
      !layout.tags &&
      !layout.hasColons);
  return isPlain ? undefined : `${found.path} is not CSV or the like, JSON Lines, Parquet or Arrow`;
}

/** Refuses an output that would not be in the tables' own format and encoding. */
export function checkWritingBack(tables: RecordTable[], { askedFormat, path: output }: WritePlan): void {
  const places = placesOf(tables);
  goToFolder(places, output);
  for (const { table, format, source: path } of places.files) {
    if (obstacleTo(table))
      throw usageError(
        `The records are read twice to write them back, but ${obstacleTo(table)}. Save them as such a file.`,
      );
    // Many files named .csv have tabs.
    const isNamedSo = table.layout?.parser === 'delimited' && askedFormat === planWriting(path).askedFormat;
    if (askedFormat && askedFormat !== format && !isNamedSo)
      throw usageError(
        `The output keeps the format of ${path}, which is ${format} and not ${askedFormat}. Give -o a name that ends in ${extname(path.replace(/\.(gz|zst|bz2|xz|zip)$/i, '')) || `.${format}`}.`,
      );
    if (table.encoding && !canEncode(table.encoding))
      throw usageError(`ccf cannot write ${table.encoding}. Save ${path} as UTF-8.`);
  }
}

/** Writes one table back, with a `column` if one is named, and with only some records if they are given. Returns its rows. */
export async function rewrite(
  job: Job,
  table: RecordTable,
  { nodes, labels, names }: Clustering,
  { column, ...kept }: { column?: string } & Partial<KeptRecords>,
  target: Target,
): Promise<number> {
  const { lineRecords } = table;
  const lines = lineRecords.length / 2;
  const lineNames = job.memory.ints(column === undefined ? 0 : lines);
  const selected = kept.isKept ? job.memory.ints(2 * lines) : lineRecords;
  await job.overRanges('append.nameLines', lineNames.length, {
    lineRecords,
    labels,
    ofLabels: names?.ofLabels,
    names: lineNames,
  });
  const rows = sumOf(await job.overRanges('append.selectLines', lines, { ...kept, lineRecords, selected }));
  const input = new Input(table.found);
  try {
    const append = table.columnar ? await columnarAppenders[table.columnar]() : annotateText;
    const columns: Column[] = column === undefined ? [] : [{ name: column, type: 'id', isNullable: true }];
    const changes = {
      columns,
      ids: (names?.names ?? nodes).ids,
      names: lineNames,
      dropsRows: Boolean(kept.isKept),
      bare: kept.bare,
    };
    await append(job, await openSource(job, input), { ...table, ...changes, lineRecords: selected }, target);
    return rows;
  } finally {
    input.close();
    job.memory.release([lineNames, kept.isKept && selected]);
  }
}

export const workOnTables = (tables: RecordTable[]): number =>
  workOfReading(tables.map(({ found }) => ({ path: found.path, length: found.size })));

/** The path of a table within a folder of outputs. Beside other inputs, the files of a folder keep its name in front. */
function placeOf({ path, folder }: FoundFile, isOnlyInput: boolean): Pick<OwnFile, 'place' | 'shardsAt'> {
  const shardsAt = folder === undefined ? undefined : isOnlyInput ? '' : basename(resolve(folder)) + sep;
  const place = folder === undefined ? basename(path) : shardsAt + relative(folder, path);
  return { place: place.replace(/\.(bz2|xz|zip|deflate)$/i, ''), shardsAt };
}

function placesOf(tables: RecordTable[]): { files: (OwnFile & { table: RecordTable })[]; needsFolder: boolean } {
  const isOnlyInput = new Set(tables.map(({ found }) => found.folder ?? found.path)).size === 1;
  const files = tables.map(withDelimiter).map((table) => ({
    table,
    source: table.found.path,
    ...placeOf(table.found, isOnlyInput),
    format: formatOf(table),
  }));
  return { files, needsFolder: files.length !== 1 || files[0].place !== basename(files[0].place) };
}

export function writtenBack(
  tables: RecordTable[],
  clustering: Clustering,
  { annotate: column, unique }: WritingBack,
): OwnFormat {
  const { files, needsFolder } = placesOf(tables);
  return {
    files,
    needsFolder,
    write(plan, open) {
      checkWritingBack(tables, plan);
      return Job.run({ ...plan, held: [plan.held, tables[0]?.lineRecords] }, workOnTables(tables), async (job) => {
        const isKept = unique ? job.memory.bytes(clustering.labels.length) : undefined;
        if (isKept)
          await job.task('append.chooseRepresentatives', {
            lines: tables.map(({ lineRecords }) => lineRecords),
            labels: clustering.labels,
            isKept,
          });
        const start = (file: (typeof files)[number]): Promise<number> =>
          open(file, (target) => rewrite(job, file.table, clustering, { column, isKept }, target));
        let rows = 0;
        for await (const [, own] of job.inOrder(files, start, job.threads)) rows += own;
        return rows;
      });
    },
  };
}

export interface WritingBack {
  /** The name of the column with which the tables of records can be written back. */
  annotate?: string;
  /** They can be written back with only the record that represents each cluster. */
  unique?: boolean;
}
