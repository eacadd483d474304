// Edits structures in Thrift's compact protocol. What is not edited keeps its bytes, whether or not its meaning is known.
import { readVarInt, readZigZagBigInt } from 'hyparquet/src/thrift.js';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js';
import { STRUCT, ThriftReader } from '../../../workers/read/parquet/thrift.js';
import { bufferOf } from '../../engine/index.js';

/** A list of this many items or more has its length behind its first byte. */
const LONG_LIST = 15;

type Edit = (value: Uint8Array) => Uint8Array;

function written(write: (writer: ByteWriter) => void): Uint8Array {
  const writer = new ByteWriter(64);
  write(writer);
  return writer.getBytes();
}

/** The structure with other values in some fields, which must keep their types. A field that it lacks stays absent. */
export function edited(structure: Uint8Array, edits: Record<number, Edit>): Uint8Array {
  const reader = new ThriftReader(structure);
  const parts: Uint8Array[] = [];
  let copied = 0;
  reader.structure((field, skip) => {
    const start = reader.offset;
    skip();
    if (!edits[field]) return;
    parts.push(structure.subarray(copied, start), edits[field](structure.subarray(start, reader.offset)));
    copied = reader.offset;
  });
  return Buffer.concat([...parts, structure.subarray(copied, reader.offset)]);
}

export function fieldIn(structure: Uint8Array, field: number): Uint8Array | undefined {
  let found: Uint8Array | undefined;
  edited(structure, { [field]: (value) => (found = value) });
  return found;
}

export function structuresIn(list: Uint8Array): Uint8Array[] {
  const reader = new ThriftReader(list);
  const items = [] as Uint8Array[];
  reader.list(() => {
    const start = reader.offset;
    reader.structure();
    items.push(list.subarray(start, reader.offset));
  });
  return items;
}

export const listOf = (structures: Uint8Array[]): Uint8Array =>
  written((writer) => {
    writer.appendUint8((Math.min(structures.length, LONG_LIST) << 4) | STRUCT);
    if (structures.length >= LONG_LIST) writer.appendVarInt(structures.length);
    for (const structure of structures) writer.appendBytes(structure);
  });

export const serialized = (structure: Parameters<typeof serializeTCompactProtocol>[1]): Uint8Array =>
  written((writer) => serializeTCompactProtocol(writer, structure));

export const adding =
  (amount: number): Edit =>
  (value) =>
    written((writer) => writer.appendZigZag(readZigZagBigInt(new ThriftReader(value)) + BigInt(amount)));

export function textIn(value: Uint8Array): string {
  const reader = new ThriftReader(value);
  readVarInt(reader);
  return bufferOf(value).toString('utf8', reader.offset);
}

export const textOf = (text: string): Uint8Array =>
  written((writer) => {
    writer.appendVarInt(Buffer.byteLength(text));
    writer.appendBytes(Buffer.from(text));
  });
