// The messages of Arrow IPC. A file lists them in its footer, and a stream has them one after the other.
import type { DictionaryBatch, RecordBatch } from 'apache-arrow/ipc/metadata/message';
import { Schema } from 'apache-arrow/schema';
import { type StoredFile, withFile } from '../../../../workers/engine/file.js';
import { bufferOf, type Job, type Range, sharedBytes } from '../../../engine/index.js';
import type { Source } from '../../bytes/inputs.js';
import { wholeFile } from '../../bytes/whole.js';
import { FRAME_BYTES, footerIn, framedHeaderIn, headerIn, type MessageHead } from './headers.js';

const ARROW_MAGIC = 'ARROW1';

export interface BatchMessage {
  header: RecordBatch | DictionaryBatch;
  file: StoredFile;
  body: Range;
  /** How much of the input has been read with it. */
  position: number;
}

export interface ArrowInput {
  schema: Schema;
  isStream: boolean;
  /** Each dictionary comes before the batches that use it. */
  messages: AsyncGenerator<BatchMessage>;
}

function batchOf({ header }: MessageHead): BatchMessage['header'] {
  if (header instanceof Schema) throw new Error('it has a second schema');
  return header;
}

async function openFile(job: Job, source: Source): Promise<ArrowInput> {
  const { file, size, fetch } = await wholeFile(job, source, 'Arrow');
  const bytesAt = async (from: number, to: number): Promise<Buffer> => {
    if (!(from >= 0 && from <= to && to <= size)) throw new Error('it is shorter than it says');
    const bytes = Buffer.alloc(to - from);
    await fetch({ from, to });
    withFile(file, (read) => read(bytes, from));
    return bytes;
  };
  const footerEnd = size - ARROW_MAGIC.length - 4;
  const tail = await bytesAt(footerEnd, size);
  if (tail.toString('latin1', 4) !== ARROW_MAGIC) throw new Error(`it does not end in ${ARROW_MAGIC}`);
  const footer = footerIn(await bytesAt(footerEnd - tail.readInt32LE(), footerEnd));
  async function* messages(): AsyncGenerator<BatchMessage> {
    for (const { offset, metaDataLength, bodyLength } of footer.blocks) {
      const body = { from: offset + metaDataLength, to: offset + metaDataLength + bodyLength };
      const framed = await bytesAt(offset, body.from);
      if (body.to > size) throw new Error('it is shorter than it says');
      await fetch(body);
      yield {
        header: batchOf(framedHeaderIn(framed)),
        file,
        body,
        position: Math.round(((source.input.size ?? size) * body.to) / size),
      };
    }
  }
  return { schema: footer.schema, isStream: false, messages: messages() };
}

async function openStream(job: Job, { stream, input }: Source): Promise<ArrowInput> {
  const next = async (length: number, allocate: (length: number) => Uint8Array = Buffer.alloc): Promise<Buffer> => {
    job.memory.require(length, `Holding a batch of ${input.name}`);
    const bytes = bufferOf(allocate(length));
    let filled = 0;
    for await (const part of length > 0 ? stream.borrowed() : []) {
      const copied = part.copy(bytes, filled);
      stream.unshift(part.subarray(copied));
      filled += copied;
      if (filled === length) break;
    }
    if (filled < length) throw new Error('it stops before its end mark');
    return bytes;
  };
  const nextMessage = async (): Promise<MessageHead | undefined> => {
    const frame = await next(FRAME_BYTES);
    if (frame.readInt32LE() !== -1 || frame.readInt32LE(4) < 0)
      throw new Error('a message does not start as it should');
    return frame.readInt32LE(4) > 0 ? headerIn(await next(frame.readInt32LE(4))) : undefined;
  };
  async function* messages(): AsyncGenerator<BatchMessage> {
    for (let message = await nextMessage(); message; message = await nextMessage()) {
      const header = batchOf(message);
      const file = await next(message.bodyLength, sharedBytes);
      yield { header, file, body: { from: 0, to: file.length }, position: input.position };
    }
    if ((await stream.peek(1)).length > 0) throw new Error('it goes on behind its end mark');
  }
  const first = await nextMessage();
  if (!(first?.header instanceof Schema)) throw new Error('it starts without a schema');
  return { schema: first.header, isStream: true, messages: messages() };
}

export const openArrow = (job: Job, source: Source): Promise<ArrowInput> =>
  (source.start.toString('latin1', 0, ARROW_MAGIC.length) === ARROW_MAGIC ? openFile : openStream)(job, source);
