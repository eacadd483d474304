// `--annotate`: writes the table of records back, with the cluster of each in a new last column.
import { extname } from 'node:path';
import { COMMA, TAB } from '../../../workers/assembly/constants.js';
import { canEncode } from '../../../workers/write/encoding.js';
import { Job, sumOf, usageError, workOfReading } from '../../engine/index.js';
import type { Clustering, Column } from '../../graph/index.js';
import { Input } from '../../read/bytes/inputs.js';
import { openSource } from '../../read/bytes/source.js';
import type { RecordTable } from '../../read/records.js';
import { type OwnFormat, planWriting, type WritePlan } from '../../write/index.js';
import { annotateText } from './text.js';

/** A list of one column has no delimiter of its own, so its file's name gives one. */
function withDelimiter(table: RecordTable): RecordTable {
  const { layout, found } = table;
  const isList = layout?.parser === 'delimited' && layout.delimiter === TAB && layout.headerFields === 1;
  return isList && planWriting(found.path).format === 'csv'
    ? { ...table, layout: { ...layout, delimiter: COMMA } }
    : table;
}

function formatOf({ layout }: RecordTable): WritePlan['format'] {
  if (!layout) return 'parquet';
  return layout.parser === 'jsonl' ? 'jsonl' : layout.delimiter === TAB ? 'tsv' : 'csv';
}

/** Refuses an output that would not be in the table's own format and encoding. */
export function checkAnnotation(given: RecordTable, { askedFormat }: Pick<WritePlan, 'askedFormat'>): void {
  const table = withDelimiter(given);
  const format = formatOf(table);
  const { path } = table.found;
  // Many files named .csv have tabs.
  const isNamedSo = table.layout?.parser === 'delimited' && askedFormat === planWriting(path).askedFormat;
  if (askedFormat && askedFormat !== format && !isNamedSo)
    throw usageError(
      `--annotate keeps the format of ${path}, which is ${format} and not ${askedFormat}. Give -o a name that ends in ${extname(path.replace(/\.(gz|zst|bz2|xz|zip)$/i, '')) || `.${format}`}.`,
    );
  if (table.encoding && !canEncode(table.encoding))
    throw usageError(`--annotate cannot write ${table.encoding}. Save ${path} as UTF-8.`);
}

export function annotation(given: RecordTable, { nodes, labels, names }: Clustering): OwnFormat {
  const table = withDelimiter(given);
  const { found, lineRecords } = table;
  const column: Column = { name: table.column, type: 'id', isNullable: true };
  const write: OwnFormat['write'] = (destination, plan) => {
    checkAnnotation(table, plan);
    const work = workOfReading([{ path: found.path, length: found.size }]);
    return Job.run({ ...plan, held: [plan.held, lineRecords] }, work, async (job) => {
      const lineNames = job.memory.ints(lineRecords.length / 2);
      const task = { lineRecords, labels, ofLabels: names?.ofLabels, names: lineNames };
      const rows = sumOf(await job.overRanges('append.nameLines', lineNames.length, task));
      const input = new Input(found);
      try {
        const append = table.layout ? annotateText : (await import('./parquet.js')).annotateParquet;
        const added = { column, ids: (names?.names ?? nodes).ids, names: lineNames };
        await append(job, await openSource(job, input), table, added, { ...plan, destination });
        return { rows, escapedFormula: false };
      } finally {
        input.close();
      }
    });
  };
  return { format: formatOf(table), source: found.path, write };
}
