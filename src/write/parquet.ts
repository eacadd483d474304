// Writes Parquet. The threads encode a row group for each piece, and this thread adds the footer.
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import type { IdTable } from '../../workers/graph/ids/table.js';
import { EntryCursor } from '../../workers/graph/ids/table.js';
import type { ExtraKind } from '../../workers/graph/table.js';
import type { ChunkFacts } from '../../workers/write/parquet.js';
import { sumOf } from '../engine/shards.js';
import type { Writer } from './writer.js';
import { writeBytes, writePieces } from './writer.js';

// The writer has its own version of these types.
type Footer = Parameters<typeof writeMetadata>[1];
type SchemaElement = Footer['schema'][number];
type RowGroup = Footer['row_groups'][number];
type ColumnChunk = RowGroup['columns'][number];

const GROUP_ROWS = 2 ** 17;
const MAGIC = 'PAR1';

interface ColumnType {
  element: Required<Pick<SchemaElement, 'type'>> & Pick<SchemaElement, 'converted_type'>;
  /** The value that the statistics give for a node or a number, if it can stand there. */
  bound(number: number): string | number | bigint | undefined;
}

const STRINGS = { type: 'BYTE_ARRAY', converted_type: 'UTF8' } as const;
const extraTypes: Record<ExtraKind, ColumnType> = {
  count: { element: { type: 'INT64' }, bound: BigInt },
  number: { element: { type: 'DOUBLE' }, bound: Number },
  text: { element: STRINGS, bound: () => undefined },
};

/** Integers are 64-bit: signed where that holds them all, else unsigned, else strings. */
export function idType({ kind, values, words }: IdTable): ColumnType {
  const cursor = words && new EntryCursor(words);
  const idOf = (node: number) => (cursor ? cursor.idAt(values[node]) : values[node]);
  const bound = (node: number): bigint => BigInt(idOf(node));
  if (kind === 'text') return { element: STRINGS, bound: idOf };
  if (values.length === 0 || bound(values.length - 1) < 2n ** 63n) return { element: { type: 'INT64' }, bound };
  if (bound(0) >= 0n) return { element: { type: 'INT64', converted_type: 'UINT_64' }, bound };
  // As strings, integers have another order than their nodes.
  return { element: STRINGS, bound: () => undefined };
}

function chunkOf(
  name: string,
  { element, bound }: ColumnType,
  facts: ChunkFacts,
  rows: number,
  at: number,
): ColumnChunk {
  return {
    file_offset: BigInt(at),
    meta_data: {
      type: element.type,
      encodings: ['PLAIN'],
      path_in_schema: [name],
      codec: 'SNAPPY',
      num_values: BigInt(rows),
      total_uncompressed_size: BigInt(facts.bytes),
      total_compressed_size: BigInt(facts.storedBytes),
      data_page_offset: BigInt(at),
      statistics: { null_count: 0n, min_value: bound(facts.least), max_value: bound(facts.most) },
    },
  };
}

export const writeParquet: Writer = async (job, table, target) => {
  const { columns, extraKinds = [] } = table;
  const ids = idType(table.ids);
  const types = [...columns.slice(extraKinds.length).map(() => ids), ...extraKinds.map((kind) => extraTypes[kind])];
  const asText = ids.element.type === 'BYTE_ARRAY';
  await writeBytes(target, MAGIC);

  const groups: RowGroup[] = [];
  let position = MAGIC.length;
  let total = 0;
  const pieces = writePieces(job, table, target, GROUP_ROWS, (task) =>
    job.task('rowGroup.encode', { ...task, asText, extraKinds }),
  );
  for await (const { rows, chunks } of pieces) {
    if (rows === 0) continue;
    const start = position;
    groups.push({
      columns: chunks.map((facts, i) => {
        position += facts.storedBytes;
        return chunkOf(columns[i], types[i], facts, rows, position - facts.storedBytes);
      }),
      num_rows: BigInt(rows),
      total_byte_size: BigInt(sumOf(chunks.map(({ bytes }) => bytes))),
      total_compressed_size: BigInt(position - start),
    });
    total += rows;
  }

  const fields = columns.map((name, i): SchemaElement => ({ name, repetition_type: 'REQUIRED', ...types[i].element }));
  const footer = new ByteWriter();
  writeMetadata(footer, {
    version: 2,
    created_by: 'ccf',
    schema: [{ name: 'root', num_children: fields.length }, ...fields],
    num_rows: BigInt(total),
    row_groups: groups,
    metadata_length: 0,
  });
  footer.appendBytes(Buffer.from(MAGIC));
  await writeBytes(target, footer.getBytes());
  return { rows: total, escapedFormula: false };
};
