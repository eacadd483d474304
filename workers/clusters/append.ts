// The steps of `--annotate` that threads take: the name of each line's cluster, and the lines with that added.
import { LF, QUOTE, RECORD_LINE, SPACE } from '../assembly/constants.js';
import {
  bytesAt,
  configure,
  copyBytes,
  heap,
  kernels,
  putText,
  putWords,
  type Range,
  take,
  withHeap,
} from '../engine/index.js';
import type { Layout } from '../read/layout.js';
import { encoded } from '../write/encoding.js';
import { PieceBytes, type PieceTask, type WrittenPiece } from '../write/output.js';
import { delimitedBy, type Style, styles } from '../write/styles.js';
import { formatPiece } from '../write/text.js';

export interface LineNamesTask extends Range {
  lineRecords: Int32Array;
  labels: Int32Array;
  ofLabels?: Int32Array;
  /** Filled with the name for each line, or -1. */
  names: Int32Array;
}

/** Returns how many of the lines are records. */
export function nameLines({ lineRecords, labels, ofLabels, names, from, to }: LineNamesTask): number {
  let records = 0;
  for (let line = from; line < to; line++) {
    names[line] = labels[lineRecords[2 * line]] ?? -1;
    records += +(lineRecords[2 * line + 1] > RECORD_LINE / 2);
  }
  for (let line = from; ofLabels && line < to; line++) names[line] = ofLabels[names[line]] ?? -1;
  return records;
}

export interface AppendTask extends PieceTask {
  /** Whole lines as UTF-8, and two words for each. The piece has their names, in its one column. */
  text: Uint8Array;
  lineRecords: Int32Array;
  layout: Layout;
  encoding?: string;
}

export interface Appended extends WrittenPiece {
  /** A name that the table's syntax or encoding cannot hold. */
  unwritable?: string;
}

/** Each cell starts with what parts it from the one before, and ends in a NUL. */
function appendingStyle(
  { parser, delimiter, plainQuotes, ...layout }: Layout,
  refuse: (text: string) => string,
): Style {
  if (parser === 'jsonl') return { ...styles.jsonl, glue: ([name]) => [`,${JSON.stringify(name)}:`, '\0'] };
  const separator = String.fromCharCode(delimiter);
  const escaper = String.fromCharCode(layout.escape ?? QUOTE);
  const quoted = (text: string): string =>
    `"${Array.from(text, (sign) => (sign === '"' || sign === escaper ? escaper + sign : sign)).join('')}"`;
  const bare = (text: string): string => (text.includes(separator) || /[\r\n]/.test(text) ? refuse(text) : text);
  const nullText = delimiter === SPACE && !plainQuotes ? '""' : '';
  return { ...delimitedBy(delimiter, plainQuotes ? bare : quoted), glue: () => [separator, '\0'], nullText };
}

function putLines(text: Uint8Array): Range {
  const from = take(text.length);
  copyBytes(text, heap.bytes, from);
  heap.bytes[from + text.length] = LF;
  return { from, to: from + text.length };
}

export const countLines = (text: Uint8Array): number =>
  withHeap(() => {
    const { from, to } = putLines(text);
    return kernels.countLines(from, to);
  });

/** The cells of a piece as text. Those outlive the heap on which they are formatted. */
const cellBytes = new PieceBytes();

export async function appendNames(task: AppendTask): Promise<Appended> {
  const { text, lineRecords, layout, columns, encoding } = task;
  const output = await PieceBytes.of(task);
  let unwritable: string | undefined;
  const refuse = (name: string): string => (unwritable ??= name);
  const style = appendingStyle(layout, refuse);
  const { rows } = formatPiece(task, style, (cells) => cellBytes.append(cells));
  const [lead] = style.glue([columns[0].name]);
  const name = Buffer.from(columns[0].name);
  const cells = cellBytes.finish();
  const header = lead + (style.escapeText(name, 0, name.length) ?? name);
  const empty = lead + style.nullText;
  let added = 0;
  for (let at = 1; at < lineRecords.length; at += 2)
    added +=
      lineRecords[at] < RECORD_LINE / 2 ? 3 * header.length : empty.length * Math.max(lineRecords[at] - RECORD_LINE, 0);
  withHeap(() => {
    const { from, to } = putLines(text);
    const start = take(text.length + cells.length + added);
    configure({ headerCell: putText(header), emptyCell: putText(empty) });
    const delimiter = layout.parser === 'jsonl' ? 0 : layout.delimiter;
    const lines = bytesAt(
      start,
      kernels.appendCells(from, to, putWords(lineRecords), putLines(cells).from, delimiter, start),
    );
    output.append(encoding ? encoded(String(lines), encoding, refuse) : lines);
  });
  return { bytes: output.finish(), rows, unwritable };
}
