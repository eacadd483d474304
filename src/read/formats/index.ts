import { isDivisible, textParts } from '../bytes/chunks.js';
import type { Input } from '../bytes/inputs.js';
import { openSource, openText, type TextSource } from '../bytes/source.js';
import { refuseControlBytes, refuseOtherBinary, refuseOtherText } from '../detect/refusals.js';
import type { Context, FilePlan, Part, TextPlan } from '../file-plan.js';
import type { InputFormat } from '../options.js';
import { planAdjacency } from './adjacency.js';
import { alikeText } from './alike-text.js';
import { planDelimited } from './delimited.js';
import { isDimacs, planDimacs } from './dimacs.js';
import { isJsonLines, planJsonLines } from './jsonl.js';
import { planLabels } from './labels.js';
import { isMetis, planMetis } from './metis.js';
import { isMtx, planMtx } from './mtx.js';
import { planNetworkx } from './networkx.js';

interface TextReader {
  /** Whether a file is in this format, by its first lines or its extension. */
  recognizes?(text: string, extension: string): boolean;
  plan(head: Buffer, context: Context): TextPlan | Promise<TextPlan>;
}

const textFormats: Record<Exclude<InputFormat, 'parquet'>, TextReader> = {
  delimited: { plan: async (head, context) => (await planNetworkx(head, context)) ?? planDelimited(head, context) },
  adjacency: { plan: planAdjacency, recognizes: (_text, extension) => extension === 'adjlist' },
  mtx: { plan: planMtx, recognizes: isMtx },
  dimacs: { plan: planDimacs, recognizes: isDimacs },
  jsonl: { plan: planJsonLines },
  metis: { plan: planMetis, recognizes: isMetis },
};

const EXTENSION = /\.(\w+)(\.(gz|zst|bz2|xz))?$/i;
const RECOGNIZED_BYTES = 2 ** 15;
/** Our own labels start with a root and itself, whatever that id looks like. */
const OUR_LABELS = /^([^\t\0]+)\t\1\r?\n/;
/** After the magic number comes a Thrift structure or, in an encrypted file, a length. Neither is text. */
const PARQUET_START = /^PAR1[^\t\r\n -~]|^PAR[1E][^\0]{0,64}\0/;

async function planText(source: TextSource, context: Context, extension: string): Promise<TextPlan> {
  const { head } = source;
  const { inputFormat } = context.options;
  if (context.role === 'labels') return planLabels(head, context);
  if (inputFormat && inputFormat !== 'parquet') return textFormats[inputFormat].plan(head, context);
  const text = head.toString('utf8', 0, RECOGNIZED_BYTES).replace(/^\ufeff/, '');
  if (isJsonLines(head, extension)) return planJsonLines(head, context);
  if (!OUR_LABELS.test(text)) refuseOtherText(source, text, context);
  const known =
    context.role !== 'nodes' && Object.values(textFormats).find((format) => format.recognizes?.(text, extension));
  return (known || textFormats.delimited).plan(head, context);
}

export interface OpenFile extends FilePlan {
  /** What lies between the file and its format: compression, an encoding. */
  layers: string[];
  /** Whether the parts are those of the input's share. Otherwise they are the whole file. */
  isDivisible: boolean;
  parts: AsyncIterable<Part> | Iterable<Part>;
  /** That of text which is not UTF-8. */
  encoding?: string;
}

/** Opens an input and decides how to read it. */
export async function openFile(input: Input, context: Context): Promise<OpenFile> {
  const { inputFormat, delimiter } = context.options;
  const source = await openSource(context.job, input);
  const start = source.start.toString('latin1', 0, RECOGNIZED_BYTES);
  if (inputFormat === 'parquet' || PARQUET_START.test(start)) {
    const plan = await (await import('./parquet/index.js')).planParquet(source, context);
    const isPlain = source.layers.length === 0;
    if (input.found.isLoose) {
      const text = "is a file of a Delta table, and may hold deleted rows. Give the table's folder instead.";
      plan.notices.push({ kind: 'delta', text });
    }
    return { ...plan, layers: source.layers, isDivisible: isPlain, alike: isPlain ? plan.alike : undefined };
  }

  if (!OUR_LABELS.test(start)) refuseOtherBinary(source);
  const text = await openText(context.job, source, context.options.encoding);
  if (!OUR_LABELS.test(start)) refuseControlBytes(text, delimiter);
  const plan = await planText(text, context, EXTENSION.exec(source.member ?? input.path)?.[1].toLowerCase() ?? '');
  const parts = textParts(context, text, plan);
  return {
    ...plan,
    layers: text.layers,
    encoding: text.encoding,
    parts,
    alike: alikeText(text, plan),
    isDivisible: isDivisible(text, plan),
  };
}
