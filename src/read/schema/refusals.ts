// What we do not read, and would misread as an edge list. Each is refused by name.
import { SPACE } from '../../../workers/assembly/constants.js';
import { HIVE_DELIMITER } from '../../../workers/read/layout.js';
import { foreignFormat, inputError } from '../../engine/index.js';
import { isThresholdColumn } from '../../graph/index.js';
import { codecOf } from '../bytes/codecs/index.js';
import type { Source } from '../bytes/inputs.js';
import type { TextSource } from '../bytes/source.js';
import { lineWithSpacedCell } from './ruled.js';
import { hasValue, isNumber, type SampleRow, sampleOf } from './sample.js';
import type { Context } from './schema.js';

const UNPACK = 'Unpack it first, or pipe it in unpacked.';
const OVERRIDE = 'If it really is an edge list, say --input-format delimited.';
const EXPORT = 'Export its edges as CSV or Parquet.';

/** Magic numbers, as hexadecimal digits from the first byte on. */
const BINARY: [magic: RegExp, what: string, wayOut: string][] = [
  [/^504b0[35]0[46]/, 'a zip archive inside another', UNPACK],
  [/^d0cf11e0/, 'an Excel workbook', 'Save the sheet as CSV.'],
  [/^04224d18/, 'an LZ4 archive', UNPACK],
  [/^377abcaf271c/, 'a 7-Zip archive', UNPACK],
  [/^526172211a07/, 'a RAR archive', UNPACK],
  [/^.{514}7573746172(00|202000)/, 'a tar archive', UNPACK],
  [/^255044462d3.2e/, 'a PDF document', EXPORT],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database', EXPORT],
  [/^934e554d5059/, 'a NumPy array', 'Write it with numpy.savetxt.'],
  [/^894844460d0a/, 'an HDF5 file', EXPORT],
  [/^46454131.{0,8}00/, 'a Feather file of version 1', 'Write it again as version 2.'],
  [/^4f626a01/, 'an Avro file', EXPORT],
  [/^(fffe0000|0000feff)/, 'UTF-32 text', 'Save it as UTF-8.'],
];

const TEXT: [pattern: RegExp, what: string, wayOut: string][] = [
  [/^version https:\/\/git-lfs\./, 'a Git LFS pointer', 'Fetch the data with git lfs pull.'],
  [
    /^\s*(<!--[\s\S]*?-->\s*)?<(!doctype html|html|head|body|table)[\s>]/i,
    'an HTML page',
    'A download may have failed.',
  ],
  [/^\s*<(\?xml|!--|!doctype|graphml|gexf|[a-z][\w-]*[\s>][\s\S]*<\/[a-z])/i, 'XML (such as GraphML or GEXF)', EXPORT],
  [
    /^\s*(\{\s*["}]|\[\s*([[{"\]]|-?\d+\s*[,\]]))/,
    'JSON',
    'Export its edges as CSV, as Parquet, or as JSON Lines with one object on each line.',
  ],
  [
    /^\s*((#|%|\/\/).*[\r\n]\s*)+\{\s*".*"\s*:.*\}[ \t]*([\r\n]|$)/,
    'JSON Lines below a comment line',
    'JSON has no comments, so remove that line.',
  ],
  [/^(.*[\r\n]+){0,3}[ ┌╭╔┏╒]*[─━═]+[┬┼╤╦┳]/, 'a table that is drawn for a terminal', EXPORT],
  [/^(%.*[\r\n]|\s)*\*(vertices\s+\d|network\s)/i, 'a Pajek network', EXPORT],
  [/^((#|creator |version ).*[\r\n]|\s)*graph\s*\[/i, 'a GML graph', EXPORT],
  [/^((#|\/\/).*[\r\n]|\s)*(strict\s+)?(di)?graph(\s+(\w+|".*"))?\s*\{/i, 'a Graphviz (DOT) graph', EXPORT],
  [/^\s*(dl[\s,]+n\s*=|nodedef>)/i, 'a UCINET or GDF network', EXPORT],
];

const CHECKED_BYTES = 4096;
/** Text has hardly any control characters. */
const MOST_CONTROL_SHARE = 0.05;

export function refuseOtherBinary({ start, input }: Source): void {
  const codec = codecOf(start);
  if (codec) throw foreignFormat(input.name, `${codec} data inside ${codec} data`, UNPACK);
  const hex = start.toString('hex', 0, 512);
  for (const [magic, what, wayOut] of BINARY) if (magic.test(hex)) throw foreignFormat(input.name, what, wayOut);
}

export function refuseControlBytes({ start, input }: TextSource, delimiter: number | undefined): void {
  const sample = start.subarray(0, CHECKED_BYTES);
  const controls = sample.filter(
    (byte) => byte < 32 && (byte < 9 || byte > 13) && byte !== (delimiter ?? HIVE_DELIMITER),
  );
  if (controls.includes(0) || controls.length > 2 + MOST_CONTROL_SHARE * sample.length) {
    throw inputError(
      input.name,
      `is binary data, not an edge list. ${EXPORT} If a control character separates its fields, give that as --delimiter. If it is UTF-16, say --encoding utf-16le.`,
    );
  }
}

export function refuseOtherText(source: TextSource, text: string, { request }: Context): void {
  if (/^%\s*bip\b/.test(text) && !request.bipartite) {
    const message =
      'is a bipartite KONECT network, whose two sides share numbers. Say --bipartite or, if equal numbers are one node, --input-format delimited.';
    throw inputError(source.input.name, message);
  }
  for (const [pattern, what, wayOut] of TEXT)
    if (pattern.test(text)) throw foreignFormat(source.input.name, what, `${wayOut} ${OVERRIDE}`);
}

/** A sample with this many rows below its first may not be the whole file. */
const MANY_ROWS = 15;
/** pandas numbers both the columns and the rows of an edge list, which has two or three columns. */
const LEAST_NUMBERED_COLUMNS = 4;

/** PHYLIP's matrix is the number of its rows, and then a name and its distances in each: all, or those of a triangle. */
function isPhylip(head: Buffer): boolean {
  if (!/^\s*\d+[ \t]*[\r\n]/.test(head.toString('utf8', 0, 64))) return false;
  const [first, ...rows] = sampleOf(head, { delimiter: SPACE }, '').rows.map(({ fields }) => fields);
  const size = Number(first[0]);
  const cells = rows.map((fields) => fields.slice(1));
  if (rows.length < 2 || !cells.flat().every((cell) => isNumber(cell) || /^(NA|-?nan)$/i.test(cell))) return false;
  const shapes = [() => size, (i: number) => i, (i: number) => i + 1, (i: number) => size - i - 1];
  const isShaped = shapes.some((lengthAt) => cells.every(({ length }, i) => length === lengthAt(i)));
  // An edge list may start with a count too, but its second column holds no fractions.
  return (isShaped && (size > 2 || !isNumber(rows[0][0]))) || cells.some(([cell = '']) => /\.\d*[1-9]/.test(cell));
}

/** Whether a square table of numbers has a header that repeats its first column. R puts no field over that. */
function hasNamedSides([first, ...rows]: SampleRow[]): boolean {
  if (rows.length < 2) return false;
  const names = first.fields.slice(first.count < rows[0].count ? 0 : 1);
  const isSquare = rows.length === names.length || (rows.length >= MANY_ROWS && rows.length < names.length);
  const repeats = rows.every(
    (row, i) =>
      row.fields[0] === names[i] &&
      row.fields.every((cell, column) => column === 0 || isNumber(cell) || !hasValue(row, column) || cell === '-'),
  );
  const couldBeEdges = names.every(isNumber) && (names.length < LEAST_NUMBERED_COLUMNS || isNumber(first.fields[0]));
  return isSquare && repeats && !couldBeEdges;
}

export function refuseMatrix(head: Buffer, rows: SampleRow[], { name, request }: Context): void {
  if ((request.inputFormat ?? request.source ?? request.target) !== undefined) return;
  const wayOut = `Write it with a row for each pair, as stack() of pandas does. ${OVERRIDE}`;
  if (isPhylip(head)) throw inputError(name, `is a matrix in PHYLIP's format. ${wayOut}`);
  if (request.header !== false && hasNamedSides(rows))
    throw inputError(name, `is a matrix, whose header repeats its first column. ${wayOut}`);
}

/** For a table whose rule has spaces between its columns. */
export function refuseSpacedCells(head: Buffer, { name, request }: Context): void {
  const line = (request.inputFormat ?? request.delimiter) === undefined ? lineWithSpacedCell(head) : undefined;
  if (line === undefined) return;
  const wayOut = 'Export the table as CSV. If the space does part two fields, say --delimiter space.';
  throw inputError(name, `a value has a space in it, and only spaces part the columns. ${wayOut}`, line);
}

export const ONE_COLUMN_OF_LABELS = 'ccf components FILE --source 1 --target N -o NEW keeps those of column N.';

/** Labels at several thresholds do not say which of them hold. */
export function refuseSeveralLabels(names: string[], file: string): void {
  if (names.filter(isThresholdColumn).length > 1)
    throw inputError(file, `has labels at several thresholds, and --labels takes one. ${ONE_COLUMN_OF_LABELS}`);
}
