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
import { bindMetis } from './metis.js';
import { bindMtx, hasMtxBanner } from './mtx.js';
import { bindNetworkx } from './networkx.js';
import type { AlikeFiles, Part } from './parts.js';

type ColumnarFormat = 'parquet' | 'arrow';

type LineFormat = Exclude<InputFormat, ColumnarFormat>;

const binders: Record<LineFormat, (head: Buffer, context: Context) => TextSchema | Promise<TextSchema>> = {
  delimited: async (head, context) => (await bindNetworkx(head, context)) ?? bindDelimited(head, context),
  adjacency: bindAdjacency,
  mtx: bindMtx,
  dimacs: bindDimacs,
  jsonl: bindJsonLines,
  metis: bindMetis,
};

const EXTENSION = /\.(\w+)(\.(gz|zst|bz2|xz))?$/i;
const RECOGNIZED_BYTES = 2 ** 15;
/** Our own labels start with a root and itself, whatever that id looks like. */
const OUR_LABELS = /^([^\t\0]+)\t\1\r?\n/;
/** After the magic number comes a Thrift structure or, in an encrypted file, a length. Neither is text. */
const PARQUET_START = /^PAR1[^\t\r\n -~]|^PAR[1E][^\0]{0,64}\0/;
/** A file has a magic number, and a stream starts with a word of ones and the length of its schema. */
const ARROW_START = /^(ARROW1\0\0|\xff{4}...\0)/s;

/** The format of some text, by its first lines or its extension. */
function formatOf(source: TextSource, context: Context): LineFormat {
  const { inputFormat } = context.request;
  if (inputFormat && inputFormat !== 'parquet' && inputFormat !== 'arrow') return inputFormat;
  const extension = EXTENSION.exec(source.member ?? source.input.path)?.[1].toLowerCase() ?? '';
  const text = source.head.toString('utf8', 0, RECOGNIZED_BYTES).replace(/^\ufeff/, '');
  if (isJsonLines(source.head, extension)) return 'jsonl';
  if (!OUR_LABELS.test(text)) refuseOtherText(source, text, context);
  if (isList(context.request)) return 'delimited';
  if (extension === 'adjlist') return 'adjacency';
  if (extension === 'mtx' || hasMtxBanner(text)) return 'mtx';
  if (isDimacs(text)) return 'dimacs';
  return extension === 'graph' || extension === 'metis' ? 'metis' : 'delimited';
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
    if (input.found.isLoose && !inputFormat) {
      const text =
        "is a file of a Delta table, and may hold deleted rows. Give the table's folder or, to read just this file, say --input-format parquet.";
      throw inputError(input.name, text);
    }
    return { ...schema, columnar: 'parquet', layers: source.layers, isDivisible: source.layers.length === 0 };
  }
  if (inputFormat === 'arrow' || ARROW_START.test(start)) {
    const schema = await (await import('./arrow/index.js')).bindArrow(source, context);
    return { ...schema, columnar: 'arrow', layers: source.layers, isDivisible: false };
  }

  if (!OUR_LABELS.test(start)) refuseOtherBinary(source);
  const text = await openText(context.job, source, context.request.encoding);
  if (!OUR_LABELS.test(start)) refuseControlBytes(text, delimiter);
  const bind = context.request.isLabels ? bindLabels : binders[formatOf(text, context)];
  const schema = await bind(text.head, context);
  return {
    ...schema,
    layers: text.layers,
    encoding: text.encoding,
    parts: textParts(context, text, schema),
    alike: alikeText(context.job, text, schema),
    isDivisible: isDivisible(text, schema),
  };
}
