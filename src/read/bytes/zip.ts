// A zip archive that holds one table. yauzl reads it.
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { bufferOf, CcfError, counted, foreignFormat, inputError, type Job } from '../../engine/index.js';
import { Damage } from './codecs/codec.js';
import type { Input, Source } from './inputs.js';
import { wholeFile } from './whole.js';

const LISTED_MEMBERS = 10;
/** Folders, hidden files and documents. */
const NO_TABLE = /\/$|(^|\/)[_.][^/]*$|^__MACOSX\/|\.(md|rst|rtf|docx?|html?|pdf|cff|bib)$/i;
const README = /(^|\/)read_?me[^/]*$/i;
/** A table may have such a name too, as `citations.csv` does. */
const LEGAL_NAME = /(^|\/)(licen[cs]e|citation|copying)[^/]*$/i;
const TABLE_EXTENSION = /\.(csv|tsv|parquet|jsonl|ndjson|mtx|edges|edgelist|gz|zst|bz2|xz)$/i;
const SAMPLE_BYTES = 2 ** 12;
/** Lines of more words than this are prose, even if they have one length. */
const MOST_SPACED_FIELDS = 4;

/** yauzl's own names are checked for unpacking to disk, which refuses `../edges.txt`. */
const nameOf = ({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string =>
  yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);

/** Whether most of a member's first lines have one number of fields, which the lines of prose do not. */
async function hasRows(archive: ZipFile, entry: Entry): Promise<boolean> {
  if (!entry.canDecodeFileData()) return false;
  let text = '';
  for await (const part of await archive.openReadStreamPromise(entry)) {
    text += part;
    if (text.length >= SAMPLE_BYTES) break;
  }
  const lines = text.match(/^[^#%\r\n].*/gm) ?? [];
  const areRegular = (separator: RegExp, mostFields: number): boolean => {
    const widths = lines.map((line) => line.trim().split(separator).length).sort((a, b) => a - b);
    const usual = widths[widths.length >> 1];
    return usual > 1 && usual <= mostFields && widths.filter((width) => width === usual).length > 0.6 * widths.length;
  };
  return lines.length > 1 && (areRegular(/[\t,;|](?! )/, Infinity) || areRegular(/ +/, MOST_SPACED_FIELDS));
}

async function isTable(archive: ZipFile, entry: Entry): Promise<boolean> {
  const name = nameOf(entry);
  if (NO_TABLE.test(name) || README.test(name)) return false;
  return !LEGAL_NAME.test(name) || TABLE_EXTENSION.test(name) || hasRows(archive, entry);
}

async function tableIn(archive: ZipFile, name: string): Promise<Entry> {
  const members: Entry[] = [];
  for await (const entry of archive.eachEntry()) members.push(entry);
  if (members.some((entry) => /^(\[Content_Types\]\.xml|mimetype)$/.test(nameOf(entry))))
    throw foreignFormat(name, 'an Excel workbook or another office document', 'Save the sheet as CSV.');
  const tables: Entry[] = [];
  for (const entry of members) if (await isTable(archive, entry)) tables.push(entry);
  if (tables.length === 1) return tables[0];
  const names = (tables.length > 0 ? tables : members).map(nameOf);
  const list = [...names.slice(0, LISTED_MEMBERS), ...(names.length > LISTED_MEMBERS ? ['…'] : [])].join(', ');
  throw inputError(
    name,
    `is a zip archive with ${counted(tables.length, 'table')}, not one${list && `: ${list}`}. Unpack it, or pipe a member in with unzip -p.`,
  );
}

async function* contents(archive: ZipFile, entry: Entry, input: Input): AsyncGenerator<Buffer> {
  if (!entry.canDecodeFileData())
    throw new Damage('unsupported', `it is ${entry.isEncrypted() ? 'encrypted' : 'not packed by deflate'}`);
  let checksum = 0;
  input.position = 0;
  try {
    for await (const part of await archive.openReadStreamPromise(entry)) {
      checksum = crc32(part, checksum);
      input.position += (part.length * entry.compressedSize) / entry.uncompressedSize;
      yield part;
    }
  } catch (error) {
    throw new Damage('damaged', (error as Error).message);
  }
  if (checksum !== entry.crc32) throw new Damage('damaged', 'it fails its checksum');
}

export async function unzip(job: Job, source: Source): Promise<{ member: string; bytes: AsyncGenerator<Buffer> }> {
  const { name } = source.input;
  const { file, size, fetch } = await wholeFile(job, source, 'zip');
  await fetch({ from: 0, to: size });
  try {
    const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
    const archive = await ('path' in file
      ? yauzl.openPromise(file.path, options)
      : yauzl.fromBufferPromise(bufferOf(file), options));
    source.input.onClose(() => archive.close());
    const entry = await tableIn(archive, name);
    return { member: nameOf(entry), bytes: contents(archive, entry, source.input) };
  } catch (error) {
    if (error instanceof CcfError) throw error;
    const reason = (error as Error).message.split('. ')[0];
    throw inputError(name, `the zip archive is cut off or damaged (${reason}). Get the file again.`);
  }
}
