// A zip archive that holds one table. yauzl reads its directory.
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { bufferOf, CcfError, counted, foreignFormat, inputError, type Job } from '../../engine/index.js';
import { Damage } from './codecs/codec.js';
import { inflate } from './codecs/inflate.js';
import type { Source } from './inputs.js';
import { ByteStream } from './stream.js';
import { wholeFile } from './whole.js';

const [STORED, DEFLATED] = [0, 8];
const LISTED_MEMBERS = 10;
/** Folders, hidden files, and what comes with a table. */
const BESIDE = /\/$|(^|\/)[_.][^/]*$|^__MACOSX\/|(^|\/)(read_?me|licen[cs]e|citation|copying)[^/]*$|\.(md|html?|pdf)$/i;

async function tableIn(archive: ZipFile, name: string): Promise<Entry> {
  const members: Entry[] = [];
  for await (const entry of archive.eachEntry()) members.push(entry);
  if (members.some(({ fileName }) => /^(\[Content_Types\]\.xml|mimetype)$/.test(fileName)))
    throw foreignFormat(name, 'an Excel workbook or another office document', 'Save the sheet as CSV.');
  const tables = members.filter(({ fileName }) => !BESIDE.test(fileName));
  if (tables.length === 1) return tables[0];
  const names = (tables.length > 0 ? tables : members).map(({ fileName }) => fileName);
  const list = [...names.slice(0, LISTED_MEMBERS), ...(names.length > LISTED_MEMBERS ? ['…'] : [])].join(', ');
  throw inputError(
    name,
    `is a zip archive with ${counted(tables.length, 'table')}, not one${list && `: ${list}`}. Unpack it, or pipe a member in with unzip -p.`,
  );
}

async function* slice(
  bytes: Iterable<Buffer> | AsyncIterable<Buffer>,
  from: number,
  to: number,
): AsyncGenerator<Buffer> {
  let position = 0;
  for await (const part of bytes) {
    yield part.subarray(Math.max(from - position, 0), to - position);
    position += part.length;
    if (position >= to) return;
  }
}

async function* contents(entry: Entry, packed: ByteStream): AsyncGenerator<Buffer> {
  if (entry.isEncrypted()) throw new Damage('unsupported', 'it is encrypted');
  const { compressionMethod: method } = entry;
  if (method !== STORED && method !== DEFLATED) throw new Damage('unsupported', `it is packed by method ${method}`);
  let size = 0;
  let checksum = 0;
  for await (const part of method === STORED ? packed : inflate(packed, 'deflate')) {
    size += part.length;
    checksum = crc32(part, checksum);
    yield part;
  }
  if (size !== entry.uncompressedSize || checksum !== entry.crc32) throw new Damage('damaged', 'it fails its checksum');
}

export async function unzip(job: Job, source: Source): Promise<{ member: string; bytes: AsyncGenerator<Buffer> }> {
  const { name } = source.input;
  const { file, size, fetch } = await wholeFile(job, source, 'zip');
  await fetch({ from: 0, to: size });
  const held = typeof file === 'string' ? undefined : bufferOf(file);
  let archive: ZipFile | undefined;
  try {
    const options = { lazyEntries: true, autoClose: false };
    archive = await (held ? yauzl.fromBufferPromise(held, options) : yauzl.openPromise(String(file), options));
    const entry = await tableIn(archive, name);
    const { fileDataStart: start } = await archive.readLocalFileHeaderPromise(entry, { minimal: true });
    const packed = slice(held ? [held] : source.stream, start, start + entry.compressedSize);
    return { member: entry.fileName, bytes: contents(entry, new ByteStream(packed, job)) };
  } catch (error) {
    if (error instanceof CcfError) throw error;
    const reason = (error as Error).message.split('. ')[0];
    throw inputError(name, `the zip archive is cut off or damaged (${reason}). Get the file again.`);
  } finally {
    archive?.close();
  }
}
