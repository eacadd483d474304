// The steps of writing records back that threads take: which lines stay, the name of each one's cluster, and the lines with that added.
import { CONTINUED_LINE, DROPPED_LINE, LF, QUOTE, RECORD_LINE, SPACE } from '../assembly/constants.js';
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

/** Fills `names` with that of each line's cluster, or -1. */
export function nameLines(
  task: Range & Record<'lineRecords' | 'labels' | 'names', Int32Array> & { ofLabels?: Int32Array },
): void {
  const { lineRecords, labels, ofLabels, names, from, to } = task;
  for (let line = from; line < to; line++) names[line] = labels[lineRecords[2 * line]] ?? -1;
  for (let line = from; ofLabels && line < to; line++) names[line] = ofLabels[names[line]] ?? -1;
}

/** The nodes whose rows are kept. Rows without a node and other lines stay too, unless they are `bare`. */
export interface KeptRecords {
  isKept: Uint8Array;
  bare?: boolean;
}

/** Copies the two words of each line, and marks those that are dropped. Returns how many rows are left. */
export function selectLines(
  task: Range & Record<'lineRecords' | 'selected', Int32Array> & Partial<KeptRecords>,
): number {
  const { lineRecords, selected, isKept, bare, from, to } = task;
  let rows = 0;
  for (let line = from, last = from; line < to; line++) {
    for (last = Math.max(last, line); lineRecords[2 * last + 1] === CONTINUED_LINE; ) last++;
    const node = lineRecords[2 * last];
    const stays = node < 0 || !isKept ? !bare : isKept[node] === 1;
    selected[2 * line] = lineRecords[2 * line];
    selected[2 * line + 1] = stays ? lineRecords[2 * line + 1] : DROPPED_LINE;
    rows += +(selected[2 * line + 1] > RECORD_LINE / 2);
  }
  return rows;
}

/** Marks one record of each cluster among those on some lines: its label, or else its smallest. */
export function chooseRepresentatives(task: { lines: Int32Array[]; labels: Int32Array; isKept: Uint8Array }): void {
  const { labels, isKept } = task;
  for (const lineRecords of task.lines)
    for (let at = 0; at < lineRecords.length; at += 2) if (lineRecords[at] >= 0) isKept[lineRecords[at]] = 1;
  const isTaken = isKept.slice();
  for (let node = 0; node < labels.length; node++) {
    if (labels[node] === node || isKept[node] === 0) continue;
    isKept[node] = 1 - isTaken[labels[node]];
    isTaken[labels[node]] = 1;
  }
}

export interface AppendTask extends PieceTask {
  /** Whole lines as UTF-8, and two words for each. The piece has their names, if it has a column. */
  text: Uint8Array;
  lineRecords: Int32Array;
  layout: Layout;
  encoding?: string;
}

export interface Appended extends Pick<WrittenPiece, 'bytes'> {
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
  const [column] = columns;
  if (column) formatPiece(task, style, (cells) => cellBytes.append(cells));
  const name = Buffer.from(column?.name ?? '');
  const [lead] = style.glue([String(name)]);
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
      kernels.appendCells(from, to, putWords(lineRecords), column ? putLines(cells).from : 0, delimiter, start),
    );
    output.append(encoding ? encoded(String(lines), encoding, refuse) : lines);
  });
  return { bytes: output.finish(), unwritable };
}
