// Writes Arrow IPC. The threads encode the body of a record batch for each piece, and this thread adds the headers.
import { MetadataVersion } from 'apache-arrow/enum';
import { FileBlock, Footer } from 'apache-arrow/ipc/metadata/file';
import { type BodyCompression, DictionaryBatch, Message, RecordBatch } from 'apache-arrow/ipc/metadata/message';
import { Field, Schema } from 'apache-arrow/schema';
import { Bool, Float64, Int32, Int64, Uint64, Utf8 } from 'apache-arrow/type';
import type { BodyFacts } from '../../workers/write/arrow.js';
import type { PieceTask } from '../../workers/write/output.js';
import { totalLength } from '../engine/index.js';
import { cutTable } from './pieces.js';
import { type StoredColumn, storedColumns } from './types.js';
import { type Target, type Writer, writeBytes, writePieces } from './writer.js';

const BATCH_ROWS = 2 ** 17;
const MAGIC = Buffer.from('ARROW1');
const TYPES = { BOOLEAN: Bool, INT32: Int32, INT64: Int64, DOUBLE: Float64, BYTE_ARRAY: Utf8 };

/** The note `ccf:ids` says which column of the input has such ids, so that a client can give them that one's type. */
export function arrowField({ name, type, isNullable, stored, isTarget }: StoredColumn): Field {
  const Type = stored.converted_type === 'UINT_64' ? Uint64 : TYPES[stored.type];
  const notes = new Map(type === 'id' ? [['ccf:ids', isTarget ? 'target' : 'source']] : []);
  return new Field(name, new Type(), isNullable ?? false, notes);
}

const wordsOf = (...words: number[]): Buffer => Buffer.from(Int32Array.from(words).buffer);

export const batchHeader = (
  rows: number,
  { nodes, buffers, variadicBufferCounts }: BodyFacts,
  compression: BodyCompression | null = null,
): RecordBatch => new RecordBatch(rows, nodes, buffers, compression, variadicBufferCounts);

/** A stream is its messages. A file has a magic number before them, and a footer that lists them. */
export class ArrowOutput {
  private position = 0;
  private readonly batches: FileBlock[] = [];
  private readonly dictionaries: FileBlock[] = [];

  constructor(
    private readonly schema: Schema,
    private readonly target: Target,
  ) {}

  async start(): Promise<void> {
    if (!this.target.isStream) await this.write(Buffer.concat([MAGIC], 8));
    await this.writeHeader(Message.from(this.schema));
  }

  /** Each part of the body has a multiple of eight bytes. */
  async add(header: RecordBatch | DictionaryBatch, ...body: Uint8Array[]): Promise<void> {
    const offset = this.position;
    const length = totalLength(body);
    await this.writeHeader(Message.from(header, length));
    (header instanceof DictionaryBatch ? this.dictionaries : this.batches).push(
      new FileBlock(this.position - offset, length, offset),
    );
    for (const part of body) await this.write(part);
  }

  async end(): Promise<void> {
    await this.write(wordsOf(-1, 0));
    if (this.target.isStream) return;
    const footer = Footer.encode(new Footer(this.schema, MetadataVersion.V5, this.batches, this.dictionaries));
    await this.write(Buffer.concat([footer, wordsOf(footer.length), MAGIC]));
  }

  private writeHeader(message: Message): Promise<void> {
    const header = Message.encode(message);
    const length = 8 * Math.ceil(header.length / 8);
    return this.write(Buffer.concat([wordsOf(-1, length), header], 8 + length));
  }

  private write(bytes: Uint8Array): Promise<void> {
    this.position += bytes.length;
    return writeBytes(this.target, bytes);
  }
}

export const writeArrow: Writer = async (job, table, target) => {
  const columns = storedColumns(table);
  const asText = columns.map(({ stored }) => stored.type === 'BYTE_ARRAY');
  const output = new ArrowOutput(new Schema(columns.map(arrowField)), target);
  const encode = (task: PieceTask) => job.task('recordBatch.encode', { ...task, asText });
  // A body is written here, behind its header.
  const nowhere = { destination: { write: async () => {} } };
  let rows = 0;
  await output.start();
  for await (const body of writePieces(job, table, nowhere, await cutTable(job, table, BATCH_ROWS), encode)) {
    if (body.rows > 0) await output.add(batchHeader(body.rows, body), body.bytes);
    rows += body.rows;
  }
  await output.end();
  return { rows };
};
