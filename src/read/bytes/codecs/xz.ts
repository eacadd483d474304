// xz, by xz-decompress. It stops after one stream and does not say where, so it is given one at a time.
// Blocks that state their sizes, as `xz --threads` writes them, go to all threads.
import { crc32 } from 'node:zlib';
import { unpackedXz } from '../../../../workers/read/xz.js';
import type { Job } from '../../../engine/index.js';
import type { ByteStream } from '../stream.js';
import { type Codec, cutOff, Damage } from './codec.js';
import { type Cut, lookAhead, mostPieceBytes, unpackCuts } from './frames.js';
import {
  type BlockSizes,
  FOOTER_BYTES,
  FOOTER_END,
  findBlock,
  HEADER_BYTES,
  streamOf,
  withoutBlocks,
} from './xz-blocks.js';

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

async function* blocksIn(job: Job, stream: ByteStream, header: Buffer): AsyncGenerator<Cut & { sizes: BlockSizes }> {
  const most = mostPieceBytes(job);
  const next = () => lookAhead(stream, (bytes) => findBlock(header, bytes, most), most);
  for (let block = await next(); block; block = await next()) {
    const { length, sizes } = block;
    const taken = stream.read(length);
    yield { codec: 'xz', parts: streamOf(header, taken, [sizes]), taken: [taken], mostBytes: sizes[1], sizes };
  }
}

/** What is left of a stream behind the blocks that are `done`, as a stream of its own. Mostly that is only its index. */
async function restOf(job: Job, stream: ByteStream, done: BlockSizes[]): Promise<Uint8Array[]> {
  const parts: Buffer[] = [];
  let length = 0;
  for await (const part of oneStream(stream)) {
    length += parts[parts.push(part) - 1].length;
    job.memory.require(2 * length, 'Unpacking xz', 'Raise --memory, or pipe the file in unpacked.');
  }
  const rest = withoutBlocks(Buffer.concat(parts), done);
  if (!rest) throw new Damage('damaged', 'its index is not valid');
  return rest;
}

export const xz: Codec = async (job) =>
  async function* (stream) {
    if ((await stream.peek(HEADER_BYTES)).length < HEADER_BYTES) throw cutOff();
    const [header, done]: [Buffer, BlockSizes[]] = [stream.read(HEADER_BYTES), []];
    yield* unpackCuts(job, stream, blocksIn(job, stream, header), ({ sizes }) => done.push(sizes));
    stream.unshift(header);
    try {
      yield* unpackedXz(done.length > 0 ? await restOf(job, stream, done) : oneStream(stream));
    } catch (error) {
      const { message } = error as Error;
      if (UNSUPPORTED.test(message)) throw new Damage('unsupported', 'it has a rare filter, check or size');
      throw /error code/.test(message) ? new Damage('damaged', 'a block is not valid') : error;
    }
  };
