// Writes Arrow back, batch by batch. Unless rows are dropped, a body is copied as it is, and the new column follows it.
import { DictionaryBatch } from 'apache-arrow/ipc/metadata/message';
import { withFile } from '../../../workers/engine/file.js';
import type { WrittenBody } from '../../../workers/write/arrow.js';
import { inputError } from '../../engine/index.js';
import { type BatchMessage, openArrow } from '../../read/scan/arrow/messages.js';
import { arraysIn } from '../../read/scan/arrow/types.js';
import { rangeIndexOf } from '../../read/scan/parquet/columns.js';
import { unlessDamaged } from '../../read/scan/parts.js';
import { ArrowOutput, batchHeader } from '../../write/arrow.js';
import { idType } from '../../write/types.js';
import type { Appender } from './appender.js';
import { withArrowField } from './schemas.js';

/** A batch is held as it is read, decoded and written. */
const BATCH_COPIES = 3;

function bodyOf({ file, body }: BatchMessage): Buffer {
  const bytes = Buffer.alloc(8 * Math.ceil((body.to - body.from) / 8));
  withFile(file, (read) => read(bytes.subarray(0, body.to - body.from), body.from));
  return bytes;
}

export const annotateArrow: Appender = async (job, source, table, target) => {
  const { columns, ids, names, lineRecords, dropsRows, bare } = table;
  const { name } = source.input;
  const { schema, isStream, messages } = await openArrow(job, source);
  if (dropsRows && !bare && rangeIndexOf(schema.metadata.get('pandas')))
    throw inputError(
      name,
      'has a named index of pandas that is not stored, so it would not fit fewer rows. Save it with that as a column.',
    );
  const stored = idType(ids);
  // Only a stream may replace a dictionary.
  const output = new ArrowOutput(columns.length > 0 ? withArrowField(schema, { ...columns[0], stored }) : schema, {
    ...target,
    isStream: isStream || target.isStream,
  });

  let next = 0;
  const rewrite = (message: BatchMessage): Promise<WrittenBody> => {
    const { header, body } = message;
    job.memory.require(BATCH_COPIES * (body.to - body.from), `Holding a batch of ${name}`);
    const isValues = 'data' in header;
    const types = isValues ? [schema.dictionaries.get(header.id) ?? []].flat() : schema.fields.map(({ type }) => type);
    const first = next;
    next += isValues ? 0 : header.length;
    const batch = { length: header.length, vectors: [{ values: names.subarray(first, next) }] };
    const added = {
      columns,
      ids,
      asText: [stored.type === 'BYTE_ARRAY'],
      piece: { batch, from: 0, to: header.length },
    };
    const task = {
      arrays: dropsRows ? arraysIn(message, types) : undefined,
      isCompressed: !dropsRows && Boolean((isValues ? header.data : header).compression),
      lineRecords: isValues ? undefined : lineRecords.subarray(2 * first, 2 * next),
      added: isValues || columns.length === 0 ? undefined : added,
      rows: header.length,
    };
    return unlessDamaged({ job, name }, 'Arrow', () => job.task('arrowRows.rewriteBatch', task));
  };

  await output.start();
  for await (const [message, written] of job.inOrder(messages, rewrite, job.threads)) {
    const { header } = message;
    const old = 'data' in header ? header.data : header;
    const copied = dropsRows ? Buffer.alloc(0) : bodyOf(message);
    const extended = {
      nodes: [...old.nodes, ...written.nodes],
      buffers: [
        ...old.buffers,
        ...written.buffers.map(({ offset, length }) => ({ offset: copied.length + offset, length })),
      ],
      variadicBufferCounts: old.variadicBufferCounts,
    };
    const data = dropsRows ? batchHeader(written.rows, written) : batchHeader(written.rows, extended, old.compression);
    await output.add(
      'data' in header ? new DictionaryBatch(data, header.id, header.isDelta) : data,
      copied,
      written.bytes,
    );
    job.progress('write', next, lineRecords.length / 2);
  }
  await output.end();
};
