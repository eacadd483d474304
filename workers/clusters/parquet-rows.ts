// Drops rows from the pages of one Parquet column, of any type. hyparquet decodes a page to its levels and physical
// values, and hyparquet-writer encodes those that stay. A dictionary stays whole, so that categories keep their order.

import type { DecodedArray, SchemaElement } from 'hyparquet';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { DROPPED_LINE } from '../assembly/constants.js';
import { type StoredFile, withFile } from '../engine/file.js';
import { bytesAt, Region, withHeap } from '../engine/index.js';
import { loadCodecs } from '../read/parquet/codecs.js';
import { type Page, usesDictionary } from '../read/parquet/layout.js';
import { loadPage } from '../read/parquet/pages.js';
import { type ChunkFacts, ChunkWriter } from '../write/chunk.js';
import { PieceBytes } from '../write/output.js';

/** The elements from the root of a schema down to one stored column. */
export type Leaf = SchemaElement[];

export interface FilterTask {
  file: StoredFile;
  leaf: Leaf;
  pages: Page[];
  dictionary?: Page;
  /** Whether these are the first pages of their chunk. */
  isFirst: boolean;
  /** Two words for each row of the row group, of which so many have started before these pages. */
  lineRecords: Int32Array;
  row: number;
}

const INT96_BYTES = 12;
const bitsOf = (most: number): number => 32 - Math.clz32(most);

/** The bytes of a page as version 1 has them, where the levels stand behind their length. */
function asVersion1(bytes: Buffer, { levelBytes }: Page, depths: number[]): Uint8Array {
  if (!levelBytes) return new Uint8Array(bytes);
  const ends = [0, levelBytes.repetition, levelBytes.repetition + levelBytes.definition];
  const levels = depths.flatMap((depth, i) =>
    depth > 0
      ? [new Uint8Array(Uint32Array.of(ends[i + 1] - ends[i]).buffer), bytes.subarray(ends[i], ends[i + 1])]
      : [],
  );
  return new Uint8Array(Buffer.concat([...levels, bytes.subarray(ends[2])]));
}

/** Gives the pages that are left, their cells, and how many rows have started by their end. */
export async function filterPages(
  task: FilterTask,
): Promise<{ bytes: Uint8Array; facts: ChunkFacts; cells: number; row: number }> {
  const { leaf, pages, dictionary, lineRecords } = task;
  const [{ readDataPage }, { writeRleBitPackedHybrid }, { writePlain }] = await Promise.all([
    import('hyparquet/src/datapage.js'),
    import('hyparquet-writer/src/encoding.js'),
    import('hyparquet-writer/src/plain.js'),
  ]);
  const codecs = await loadCodecs();
  const stored = leaf[leaf.length - 1];
  const element =
    stored.type === 'INT96' ? { ...stored, type: 'FIXED_LEN_BYTE_ARRAY' as const, type_length: INT96_BYTES } : stored;
  const { type = 'BYTE_ARRAY' } = element;
  const steps = leaf.slice(1).map(({ repetition_type }) => repetition_type);
  const depths = [
    steps.filter((step) => step === 'REPEATED').length,
    steps.filter((step) => step !== 'REQUIRED').length,
  ];
  const schemaPath = leaf.map((step, i) => ({
    element: i > 0 ? step : { name: step.name },
    children: [],
    count: 1,
    path: [],
  }));
  const output = await PieceBytes.of({});
  const chunk = new ChunkWriter(output, { name: stored.name, type: 'text' });
  let { row } = task;
  let cells = 0;

  const filter = (page: Page, load: (page: Page) => Buffer): void => {
    const isKept = (line: number): boolean => lineRecords[2 * line + 1] !== DROPPED_LINE;
    let next = row;
    while (depths[0] === 0 && next < row + page.count && !isKept(next)) next++;
    if (next === row + page.count) {
      row = next;
      return;
    }
    const header = { num_values: page.count, encoding: page.encoding } as Parameters<typeof readDataPage>[1];
    const decoder = { type, element, schemaPath } as unknown as Parameters<typeof readDataPage>[2];
    const {
      repetitionLevels,
      definitionLevels = [],
      dataPage,
    } = readDataPage(asVersion1(load(page), page, depths), header, decoder);
    const levels: number[][] = [[], []];
    const values: unknown[] = [];
    for (let cell = 0, value = 0; cell < page.count; cell++) {
      const repetition = depths[0] > 0 ? repetitionLevels[cell] : 0;
      const definition = definitionLevels.length > 0 ? definitionLevels[cell] : depths[1];
      row += +(repetition === 0);
      value += +(definition === depths[1]);
      if (!isKept(row - 1)) continue;
      levels[0].push(repetition);
      levels[1].push(definition);
      if (definition === depths[1]) values.push(dataPage[value - 1]);
    }
    if (levels[0].length === 0) return;
    const writer = new ByteWriter(page.bytes + 64);
    for (const [i, depth] of depths.entries()) {
      if (depth === 0) continue;
      const at = writer.offset;
      writer.appendUint32(0);
      const length = writeRleBitPackedHybrid(writer, levels[i], bitsOf(depth));
      writer.view.setUint32(at, length, true);
    }
    if (usesDictionary(page)) {
      const bits = bitsOf((dictionary?.count ?? 0) | 1);
      writer.appendUint8(bits);
      writeRleBitPackedHybrid(writer, values as DecodedArray, bits);
    } else {
      writePlain(writer, values as DecodedArray, type, element.type_length);
    }
    chunk.addEncoded(levels[0].length, usesDictionary(page), writer.getBytes());
    cells += levels[0].length;
  };

  withFile(task.file, (read) => {
    const load = (page: Page): Buffer => {
      const start = loadPage(page, { read, codecs, stored: new Region() }, new Region());
      return bytesAt(start, start + page.bytes);
    };
    if (dictionary && task.isFirst)
      withHeap(() => {
        const { byteOffset, length } = load(dictionary);
        chunk.addDictionary(dictionary.count, byteOffset, byteOffset + length);
      });
    for (const page of pages) withHeap(() => filter(page, load));
  });
  return { bytes: output.finish(), facts: chunk.facts, cells, row };
}
