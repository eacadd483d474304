// Reads the footer of a Parquet file. workers/read/parquet/footer.ts steps over its row groups.
import type { FileMetaData } from 'hyparquet';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { withFile } from '../../../../workers/engine/file.js';
import { type FooterParts, partsOfFooter, TAIL_BYTES } from '../../../../workers/read/parquet/footer.js';
import { STRUCT } from '../../../../workers/read/parquet/thrift.js';
import { type CcfError, foreignFormat, type Job } from '../../../engine/index.js';
import type { WholeFile } from '../../bytes/whole.js';

export interface Footer extends FooterParts {
  /** Without its row groups. */
  metadata: FileMetaData;
  /** They end in the tail, and threads share them. */
  bytes: Buffer;
  stored: WholeFile;
}

function parseFooter(bytes: Buffer, stored: WholeFile): Footer {
  const parts = partsOfFooter(bytes);
  const { from, to } = parts.groupBytes;
  const rest =
    to === 0 ? Buffer.from(bytes) : Buffer.concat([bytes.subarray(0, from), Buffer.of(STRUCT), bytes.subarray(to)]);
  rest.writeUInt32LE(rest.length - TAIL_BYTES, rest.length - TAIL_BYTES);
  return { ...parts, metadata: parquetMetadata(rest), bytes, stored };
}

export const encrypted = (name: string): CcfError =>
  foreignFormat(name, 'encrypted Parquet', 'Write it again without encryption, with a program that has its keys.');

export async function readFooter(job: Job, stored: WholeFile, name: string): Promise<Footer> {
  const { file, size, fetch } = stored;
  const last = async (length: number): Promise<Buffer> => {
    if (length > size) throw new Error('it is shorter than its footer');
    job.memory.require(length, `Holding the footer of ${name}`);
    const bytes = Buffer.from(new SharedArrayBuffer(length));
    await fetch({ from: size - length, to: size });
    withFile(file, (read) => read(bytes, size - length));
    return bytes;
  };
  const tail = await last(Math.min(TAIL_BYTES, size));
  if (tail.toString('latin1', 4) === 'PARE') throw encrypted(name);
  if (tail.toString('latin1', 4) !== 'PAR1') throw new Error('it does not end in PAR1');
  return parseFooter(await last(tail.readUInt32LE() + TAIL_BYTES), stored);
}
