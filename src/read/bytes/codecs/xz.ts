// xz, by xz-decompress. It stops in silence after one stream, so it is given one at a time.
import { ReadableStream } from 'node:stream/web';
import { crc32 } from 'node:zlib';
import decoder from 'xz-decompress';
import type { ByteStream } from '../stream.js';
import { cutOff, Damage, type Unpack } from './codec.js';

const FOOTER_BYTES = 12;
/** A stream ends in a checksum, the six bytes that it covers, and these letters. */
const FOOTER_END = 'YZ';
/** The codes of XZ Embedded for a kind of check, a filter or a size that it does not take. */
const UNSUPPORTED = /error code [2346]$/;

function footerEnd(bytes: Buffer): number | undefined {
  for (let at = bytes.indexOf(FOOTER_END, FOOTER_BYTES - 2); at >= 0; at = bytes.indexOf(FOOTER_END, at + 1)) {
    if (crc32(bytes.subarray(at - 6, at)) === bytes.readUInt32LE(at - 10)) return at + 2;
  }
  return undefined;
}

async function* oneStream(stream: ByteStream): AsyncGenerator<Buffer> {
  let before: Buffer = Buffer.alloc(0);
  for await (const part of stream) {
    const bytes = Buffer.concat([before, part]);
    const end = footerEnd(bytes);
    if (end !== undefined) stream.unshift(bytes.subarray(end));
    yield bytes.subarray(before.length, end);
    if (end !== undefined) return;
    before = bytes.subarray(1 - FOOTER_BYTES);
  }
  throw cutOff();
}

export const xz: Unpack = async function* (stream) {
  const packed = ReadableStream.from(oneStream(stream)) as globalThis.ReadableStream<Uint8Array>;
  try {
    for await (const { buffer } of new decoder.XzReadableStream(packed)) yield Buffer.from(buffer);
  } catch (error) {
    const { message } = error as Error;
    if (UNSUPPORTED.test(message)) throw new Damage('unsupported', 'it has a rare filter, check or size');
    throw /error code/.test(message) ? new Damage('damaged', 'a block is not valid') : error;
  }
};
