// Opens a file, recognises its format, and has that bind its schema.
import { inputError } from '../../engine/index.js';
import type { Input } from '../bytes/inputs.js';
import { openSource, openText, type TextSource } from '../bytes/source.js';
import type { InputFormat } from '../options.js';
import { refuseControlBytes, refuseOtherBinary, refuseOtherText } from '../schema/refusals.js';
import { type Context, type FileSchema, isList, type TextSchema } from '../schema/schema.js';
import { bindAdjacency } from './adjacency.js';
import { alikeText, isDivisible, textParts } from './chunks.js';
import { bindDelimited } from './delimited.js';
import { bindDimacs, isDimacs } from './dimacs.js';
import { bindJsonLines, isJsonLines } from './jsonl.js';
import { bindLabels } from './labels.js';
import { bindMetis, isMetis } from './metis.js';
import { bindMtx, isMtx } from './mtx.js';
import { bindNetworkx } from './networkx.js';
import type { AlikeFiles, Part } from './parts.js';

type ColumnarFormat = 'parquet' | 'arrow';

interface TextReader {
  /** Whether a file is in this format, by its first lines or its extension. */
  recognizes?(text: string, extension: string): boolean;
  bind(head: Buffer, context: Context): TextSchema | Promise<TextSchema>;
}

const textFormats: Record<Exclude<InputFormat, ColumnarFormat>, TextReader> = {
  delimited: { bind: async (head, context) => (await bindNetworkx(head, context)) ?? bindDelimited(head, context) },
  adjacency: { bind: bindAdjacency, recognizes: (_text, extension) => extension === 'adjlist' },
  mtx: { bind: bindMtx, recognizes: isMtx },
  dimacs: { bind: bindDimacs, recognizes: isDimacs },
  jsonl: { bind: bindJsonLines },
  metis: { bind: bindMetis, recognizes: isMetis },
};

const EXTENSION = /\.(\w+)(\.(gz|zst|bz2|xz))?$/i;
const RECOGNIZED_BYTES = 2 ** 15;
/** Our own labels start with a root and itself, whatever that id looks like. */
const OUR_LABELS = /^([^\t\0]+)\t\1\r?\n/;
/** After the magic number comes a Thrift structure or, in an encrypted file, a length. Neither is text. */
const PARQUET_START = /^PAR1[^\t\r\n -~]|^PAR[1E][^\0]{0,64}\0/;
/** A file has a magic number, and a stream starts with a word of ones and the length of its schema. */
const ARROW_START = /^(ARROW1\0\0|\xff{4}...\0)/s;

async function bindText(source: TextSource, context: Context, extension: string): Promise<TextSchema> {
  const { head } = source;
  const { inputFormat } = context.request;
  if (context.request.isLabels) return bindLabels(head, context);
  if (inputFormat && inputFormat !== 'parquet' && inputFormat !== 'arrow')
    return textFormats[inputFormat].bind(head, context);
  const text = head.toString('utf8', 0, RECOGNIZED_BYTES).replace(/^\ufeff/, '');
  if (isJsonLines(head, extension)) return bindJsonLines(head, context);
  if (!OUR_LABELS.test(text)) refuseOtherText(source, text, context);
  const known =
    !isList(context.request) && Object.values(textFormats).find((format) => format.recognizes?.(text, extension));
  return (known || textFormats.delimited).bind(head, context);
}

export interface OpenFile extends FileSchema {
  /** What lies between the file and its format: compression, an encoding. */
  layers: string[];
  /** Whether the parts are those of the input's share. Otherwise they are the whole file. */
  isDivisible: boolean;
  parts: AsyncIterable<Part> | Iterable<Part>;
  alike?: AlikeFiles;
  /** Given for text that is not UTF-8. */
  encoding?: string;
  /** Given unless it is text. */
  columnar?: ColumnarFormat;
}

/** Opens an input and decides how to read it. */
export async function openFile(input: Input, context: Context): Promise<OpenFile> {
  const { inputFormat, delimiter } = context.request;
  const source = await openSource(context.job, input);
  const start = source.start.toString('latin1', 0, RECOGNIZED_BYTES);
  if (inputFormat === 'parquet' || PARQUET_START.test(start)) {
    const schema = await (await import('./parquet/index.js')).bindParquet(source, context);
    const isPlain = source.layers.length === 0;
    if (input.found.isLoose && !inputFormat) {
      const text =
        "is a file of a Delta table, and may hold deleted rows. Give the table's folder or, to read just this file, say --input-format parquet.";
      throw inputError(input.name, text);
    }
    return {
      ...schema,
      columnar: 'parquet',
      layers: source.layers,
      isDivisible: isPlain,
      alike: isPlain ? schema.alike : undefined,
    };
  }
  if (inputFormat === 'arrow' || ARROW_START.test(start)) {
    const schema = await (await import('./arrow/index.js')).bindArrow(source, context);
    return { ...schema, columnar: 'arrow', layers: source.layers, isDivisible: false };
  }

  if (!OUR_LABELS.test(start)) refuseOtherBinary(source);
  const text = await openText(context.job, source, context.request.encoding);
  if (!OUR_LABELS.test(start)) refuseControlBytes(text, delimiter);
  const schema = await bindText(text, context, EXTENSION.exec(source.member ?? input.path)?.[1].toLowerCase() ?? '');
  const parts = textParts(context, text, schema);
  return {
    ...schema,
    layers: text.layers,
    encoding: text.encoding,
    parts,
    alike: alikeText(context.job, text, schema),
    isDivisible: isDivisible(text, schema),
  };
}
