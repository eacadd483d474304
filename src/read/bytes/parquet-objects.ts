// A small Parquet file of nested values, as objects. hyparquet assembles them, with our codecs.
import type { CompressionCodec } from 'hyparquet';
import { parquetMetadata } from 'hyparquet/src/metadata.js';
import { parquetReadObjects } from 'hyparquet/src/read.js';
import { bytesAt, heap, take, withHeap } from '../../../workers/engine/index.js';
import { loadCodecs } from '../../../workers/read/parquet/codecs.js';

/** Each row with those of the `wanted` columns that the file has. */
export async function objectsIn(bytes: Buffer, wanted: string[]): Promise<Record<string, unknown>[]> {
  const file = Uint8Array.from(bytes).buffer;
  const metadata = parquetMetadata(file);
  const chunks = metadata.row_groups.flatMap(({ columns }) => columns.flatMap(({ meta_data: chunk }) => chunk ?? []));
  const codecs = await loadCodecs();
  const decompressor = (codec: CompressionCodec) => (packed: Uint8Array, length: number) =>
    withHeap(() => {
      const [input, output] = [take(packed.length), take(length)];
      heap.bytes.set(packed, input);
      if (!codecs.decompress(codec, input, packed.length, output, length)) throw new Error('a page is damaged');
      return new Uint8Array(bytesAt(output, output + length));
    });
  const compressors = Object.fromEntries(chunks.map(({ codec }) => [codec, decompressor(codec)]));
  const columns = wanted.filter((name) => chunks.some(({ path_in_schema: [first] }) => first === name));
  return parquetReadObjects({ file, metadata, columns, compressors });
}
