// What we do not read, and would misread as an edge list. Each is refused by name.
import { inputError } from '../../errors.js';
import { evidentEncoding, type Source, type TextSource } from '../bytes/source.js';

const UNPACK = 'Unpack it first, or pipe it in unpacked.';
const EXPORT = 'Export its edges as CSV or Parquet.';

/** Magic numbers, as hexadecimal digits from the first byte on. */
const BINARY: [magic: RegExp, what: string, wayOut: string][] = [
  [/^504b0[35]0[46]/, 'a ZIP archive or an Excel workbook', 'Unpack it, or save the sheet as CSV.'],
  [/^d0cf11e0/, 'an Excel workbook', 'Save the sheet as CSV.'],
  [/^1f8b/, 'gzip data inside gzip data', UNPACK],
  [/^425a683.(3141|1772)/, 'a bzip2 archive', UNPACK],
  [/^fd377a585a00/, 'an xz archive', UNPACK],
  [/^28b52ffd/, 'a Zstandard archive', UNPACK],
  [/^04224d18/, 'an LZ4 archive', UNPACK],
  [/^377abcaf271c/, 'a 7-Zip archive', UNPACK],
  [/^526172211a07/, 'a RAR archive', UNPACK],
  [/^.{514}7573746172(00|202000)/, 'a tar archive', UNPACK],
  [/^255044462d3.2e/, 'a PDF document', EXPORT],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database', EXPORT],
  [/^934e554d5059/, 'a NumPy array', 'Write it with numpy.savetxt.'],
  [/^894844460d0a/, 'an HDF5 file', EXPORT],
  [/^4152524f57310000/, 'an Arrow (Feather) file', EXPORT],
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
    `${EXPORT} Labels that ccf wrote as JSON Lines are read by --labels.`,
  ],
  [/^(%.*[\r\n]|\s)*\*(vertices\s+\d|network\s)/i, 'a Pajek network', EXPORT],
  [/^((#|creator |version ).*[\r\n]|\s)*graph\s*\[/i, 'a GML graph', EXPORT],
  [/^((#|\/\/).*[\r\n]|\s)*(strict\s+)?(di)?graph(\s+(\w+|".*"))?\s*\{/i, 'a Graphviz (DOT) graph', EXPORT],
  [/^\s*(dl[\s,]+n\s*=|nodedef>)/i, 'a UCINET or GDF network', EXPORT],
  [/^%\s*bip\b/, 'a bipartite KONECT network, whose two sides share numbers', 'Give the ids of one side a prefix.'],
];

const CHECKED_BYTES = 4096;
/** Text has hardly any control characters. */
const MOST_CONTROL_SHARE = 0.05;

export function refuseBinary({ start, input }: Source, delimiter: number | undefined): void {
  const hex = start.toString('hex', 0, 512);
  const [, what, wayOut] = BINARY.find(([magic]) => magic.test(hex)) ?? [];
  if (what) throw inputError(input.name, `is ${what}, which ccf does not read. ${wayOut}`);
  if (evidentEncoding(start)?.startsWith('utf-16')) return;
  const sample = start.subarray(0, CHECKED_BYTES);
  const controls = sample.filter((byte) => byte < 32 && (byte < 9 || byte > 13) && byte !== delimiter);
  if (controls.includes(0) || controls.length > 2 + MOST_CONTROL_SHARE * sample.length) {
    throw inputError(
      input.name,
      `is binary data, not an edge list. ${EXPORT} If a control character separates its fields, give that as --delimiter.`,
    );
  }
}

export function refuseOtherText(source: TextSource, text: string): void {
  const [, what, wayOut] = TEXT.find(([pattern]) => pattern.test(text)) ?? [];
  if (!what) return;
  const override = 'If it really is an edge list, say --input-format delimited.';
  throw inputError(source.input.name, `is ${what}, which ccf does not read. ${wayOut} ${override}`);
}
