// Decodes the headers of Arrow IPC. `Message.decode` of apache-arrow trusts the length of every list, so that one damaged
// byte can fill the heap. Its decoders get a buffer here that checks those.
import { DictionaryBatch as FlatDictionary } from 'apache-arrow/fb/dictionary-batch';
import { Footer } from 'apache-arrow/fb/footer';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { RecordBatch as FlatBatch } from 'apache-arrow/fb/record-batch';
import { Schema as FlatSchema } from 'apache-arrow/fb/schema';
import { FileBlock } from 'apache-arrow/ipc/metadata/file';
import { DictionaryBatch, RecordBatch } from 'apache-arrow/ipc/metadata/message';
import { Schema } from 'apache-arrow/schema';
import { ByteBuffer } from 'flatbuffers';

/** A message starts with a word of ones and the length of its header. */
export const FRAME_BYTES = 8;

class CheckedBuffer extends ByteBuffer {
  private items = 0;

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    this.items += Math.abs(length);
    if (this.items > this.capacity()) throw new Error('a header lists more than it holds');
    return length;
  }
}

export interface MessageHead {
  header: Schema | RecordBatch | DictionaryBatch;
  bodyLength: number;
}

export function headerIn(bytes: Uint8Array): MessageHead {
  const message = Message.getRootAsMessage(new CheckedBuffer(bytes));
  const version = message.version();
  const decoders: Partial<Record<MessageHeader, () => MessageHead['header']>> = {
    [MessageHeader.Schema]: () => Schema.decode(message.header(new FlatSchema()), new Map(), version),
    [MessageHeader.RecordBatch]: () => RecordBatch.decode(message.header(new FlatBatch()), version),
    [MessageHeader.DictionaryBatch]: () => DictionaryBatch.decode(message.header(new FlatDictionary()), version),
  };
  const header = decoders[message.headerType()]?.();
  if (!header) throw new Error('a message is neither a schema nor a batch');
  return { header, bodyLength: Number(message.bodyLength()) };
}

/** Before version 0.15, a frame had only the length. */
export const framedHeaderIn = (bytes: Buffer): MessageHead =>
  headerIn(bytes.subarray(bytes.readInt32LE() === -1 ? FRAME_BYTES : 4));

/** The blocks of the dictionaries come first. */
export function footerIn(bytes: Uint8Array): { schema: Schema; blocks: FileBlock[] } {
  const footer = Footer.getRootAsFooter(new CheckedBuffer(bytes));
  const schema = footer.schema();
  if (!schema) throw new Error('it has no schema');
  const blocks = [
    ...Array.from({ length: footer.dictionariesLength() }, (_, i) => footer.dictionaries(i)),
    ...Array.from({ length: footer.recordBatchesLength() }, (_, i) => footer.recordBatches(i)),
  ];
  return {
    schema: Schema.decode(schema, new Map(), footer.version()),
    blocks: blocks.flatMap((block) => (block ? FileBlock.decode(block) : [])),
  };
}
