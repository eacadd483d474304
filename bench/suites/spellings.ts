// The same rows in other spellings, beside the best table peer on the plain file.
import { ccfComponents, hasPython, tablePeers } from '../contenders.js';
import { type FileName, file } from '../graphs.js';
import { race } from '../harness.js';
import { ratio, table, timeOrMissing } from '../table.js';

const HALF = ['--min-weight', '0.5'];

/** The files with their flags, of which the first is the plain one, and what the peers are told of that. */
const GROUPS: [[FileName, ...flags: string[]][], columns: string[]][] = [
  [
    [
      ['plain.csv', ...HALF],
      ['percent.csv', ...HALF],
      ['verdicts.csv', ...HALF],
      ['escaped.csv', ...HALF, '--escape', '\\'],
      ['framed.md', ...HALF],
      ['networkx.txt', ...HALF],
    ],
    ['dense', 'src', 'dst', 'score', '0.5'],
  ],
  [
    [['web.parquet'], ['lz4.parquet']],
    ['dense', 'src', 'dst'],
  ],
];

export function spellings(): void {
  const row = table(['input', 'time', 'times as long as the plain file', 'Polars + SciPy on the plain file takes'], 1);
  const canMakeFiles = hasPython('numpy, pyarrow');
  if (!canMakeFiles) row('needs NumPy and PyArrow', 'missing', '', '');
  for (const [files, columns] of canMakeFiles ? GROUPS : []) {
    const [polars] = tablePeers(file(files[0][0]), columns);
    const [peer, ...results] = race([polars, ...files.map(([name, ...flags]) => ccfComponents(file(name), ...flags))]);
    for (const [i, result] of results.entries())
      row(files[i][0], timeOrMissing(result), i > 0 ? ratio(result, results[0]) : '', ratio(peer, result));
  }
}
