// Parquet: the main thread reads the footer and picks the columns, and each task reads one row group.
import { resolve } from 'node:path';
import { type FileMetaData, parquetMetadataAsync, parquetSchema } from 'hyparquet';
import { sharedBytes } from '../../../workers/arrays.js';
import { asyncBufferOf, type ParquetFile } from '../../../workers/read/parquet-file.js';
import { quotation } from '../../../workers/read/quotation.js';
import type { Job } from '../../engine/job.js';
import { inputError } from '../../errors.js';
import type { Source } from '../bytes/source.js';
import { chooseColumns } from '../detect/columns.js';
import type { Context, Part, Plan } from '../plan.js';

/** Parquet is read from its end, so a stream of it has to be held whole. */
async function fileOf(job: Job, { input, layers, stream }: Source): Promise<ParquetFile> {
  if (input.size !== undefined && layers.length === 0) return { path: resolve(input.path), size: input.size };
  const parts: Buffer[] = [];
  let length = 0;
  for await (const part of stream) {
    parts.push(part);
    length += part.length;
    job.budget.require(2 * length, `Holding the Parquet data of ${input.name}`, 'Read it from a plain file.');
  }
  const bytes = sharedBytes(length);
  for (const part of parts.reverse()) {
    length -= part.length;
    bytes.set(part, length);
  }
  return bytes;
}

export async function planParquet(job: Job, source: Source, context: Context): Promise<Plan & { parts: Part[] }> {
  const file = await fileOf(job, source);
  let metadata: FileMetaData;
  let fields: ReturnType<typeof parquetSchema>['children'];
  try {
    metadata = await parquetMetadataAsync(asyncBufferOf(file));
    fields = parquetSchema(metadata).children;
  } catch (error) {
    throw inputError(
      context.name,
      `is not a whole Parquet file (${(error as Error).message}). It may be cut off or still being written.`,
    );
  }
  const names = fields.map(({ element }) => element.name);
  const { source: first, target, weight, notices } = chooseColumns({ names, width: names.length }, context);
  const ids = target === undefined ? [first] : [first, target];
  for (const { element, children } of ids.map((column) => fields[column])) {
    if (children.length === 0 && element.type !== 'FLOAT') continue;
    const what = children.length > 0 ? 'nested values' : '32-bit floats, which round large integers';
    throw inputError(
      context.name,
      `the column ${quotation(element.name)} holds ${what}. Choose columns of integers or strings with --source and --target.`,
    );
  }

  const nameOf = (column?: number): string | undefined => (column === undefined ? undefined : names[column]);
  const columns = { source: names[first], target: nameOf(target), weight: nameOf(weight) };
  const groups = metadata.row_groups.filter(({ num_rows }) => num_rows > 0);
  const parts = groups.map((group, i): Part => {
    const own = { ...metadata, key_value_metadata: undefined, row_groups: [group], num_rows: group.num_rows };
    return {
      position: ((source.input.size ?? source.input.position) * (i + 1)) / groups.length,
      parse: (running, rules, dictionary) =>
        running.task('parquet.parseRowGroup', { file, metadata: own, columns, rules, dictionary }),
    };
  });
  const description = `Parquet, ids in ${ids.map((column) => quotation(names[column])).join(' and ')}`;
  return { description, notices, linesBefore: 0, parts };
}
