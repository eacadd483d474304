// Writes delimited text or JSON Lines back. The first reading has noted what each line is, so none is parsed again.
import { COMMA, DROPPED_LINE, HEADER_LINE, OTHER_LINE } from '../../../workers/assembly/constants.js';
import { type AppendTask, countLines } from '../../../workers/clusters/append.js';
import type { Layout } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { encoded } from '../../../workers/write/encoding.js';
import { CcfError, inputError } from '../../engine/index.js';
import { toUtf8 } from '../../read/bytes/source.js';
import { CHUNK_BYTES, streamChunks } from '../../read/scan/chunks.js';
import { writeBytes } from '../../write/writer.js';
import type { Appender, Rewriting } from './appender.js';

/** So many words for each of the lines `from` to `to` of the file. `below` has those below the header. */
function wordsOf(
  below: Int32Array,
  width: number,
  { linesBefore, bare }: Rewriting,
  from: number,
  to: number,
): Int32Array {
  const own = below.subarray(width * Math.max(from - linesBefore, 0), width * Math.max(to - linesBefore, 0));
  if (from >= linesBefore) return own;
  const words = new Int32Array(width * (to - from)).fill(width === 1 ? -1 : bare ? DROPPED_LINE : OTHER_LINE);
  words.set(own, words.length - own.length);
  return words;
}

/** A list of one column is read line by line, so an id there may have a comma that would part it from a second column. */
function checkOneColumn(text: Buffer, file: string): void {
  const [line] = (text.includes(COMMA) && /^ *[^ "#%\r\n][^\r\n]*,.*/m.exec(text.toString())) || [];
  if (line === undefined) return;
  const wayOut = 'Put such ids in quotes, or give the list a name that ends in .tsv.';
  throw inputError(file, `the id ${quotation(line)} has a comma, so a column cannot be added as CSV. ${wayOut}`);
}

export const annotateText: Appender = async (job, { stream, start, input }, table, target) => {
  const { linesBefore, columns, ids, names, bare } = table;
  const encoding = bare ? undefined : table.encoding;
  const layout = table.layout as Layout;
  // Decoding drops a byte-order mark.
  if (encoding?.startsWith('utf-16') && /^(fffe|feff)/.test(start.toString('hex', 0, 2)))
    await writeBytes(target, encoded('\ufeff', encoding, String));

  const spares: Uint8Array[] = [];
  let line = 0;
  const taskFor = (text: Buffer): AppendTask => {
    const [from, length] = [line, countLines(text)];
    line += length;
    if (columns.length > 0 && layout.delimiter === COMMA && layout.headerFields === 1) checkOneColumn(text, input.name);
    const lineRecords = wordsOf(table.lineRecords, 2, table, from, line);
    if (!bare && layout.headerFields !== undefined && from < linesBefore && linesBefore <= line)
      lineRecords[2 * (linesBefore - from) - 1] = HEADER_LINE;
    if (lineRecords.length !== 2 * length) throw new Error('The table has more lines than were read.');
    const batch = { length, vectors: [{ values: wordsOf(names, 1, table, from, line) }] };
    const piece = { batch, from: 0, to: length };
    return {
      piece,
      columns,
      ids,
      text,
      lineRecords,
      layout,
      encoding,
      compression: target.compression,
      spare: spares.pop(),
    };
  };
  const chunks = streamChunks(table.encoding ? toUtf8(stream, table.encoding, input.name) : stream, 0, CHUNK_BYTES);
  for await (const [[, release], { bytes, unwritable }] of job.inOrder(chunks, ([text]) =>
    job.task('append.appendNames', taskFor(text)),
  )) {
    if (unwritable !== undefined) {
      const how = encoding && [...unwritable].length === 1 ? `in ${encoding}` : 'without quotes';
      throw new CcfError('output', `a name with ${quotation(unwritable)} cannot be written ${how}, as this table is.`, {
        file: input.name,
      });
    }
    await target.destination.write(bytes);
    spares.push(bytes);
    release();
    job.progress('write', input.position, input.size);
  }
};
