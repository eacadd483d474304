// What the questions about clusters cost, beside plain labels of the same file.
import { join } from 'node:path';
import { ccfComponents, pythonPeer, unchecked } from '../contenders.js';
import { file, LIKELY } from '../graphs.js';
import { ccf, flags, outputOf, race } from '../harness.js';
import { memory, printRaces, ratio, seconds, table } from '../table.js';

const THRESHOLDS = '0.5,0.55,0.6,0.65,0.7,0.75,0.8,0.85,0.9,0.95';

export function clusters(): void {
  const path = file('matches.parquet');
  const members = outputOf([...ccf, 'components', path, ...LIKELY, '--largest']).match(/^\S+/gm) ?? [];
  const ends = ['--from', members[0] ?? '', '--to', members[members.length - 1]];
  const jobs = {
    'labels at 0.9': ccfComponents(path, ...LIKELY),
    'ten `--thresholds`': ccfComponents(path, '--weight', 'match_probability', '--thresholds', THRESHOLDS),
    '`--summary`': ccfComponents(path, ...LIKELY, '--summary'),
    '`--keys`, with one id column as the key': ccfComponents(path, '--source', 'unique_id_l', '--keys', 'unique_id_r'),
    '`ccf path`': { name: 'ccf', command: [...ccf, 'path', path, ...LIKELY, ...ends], read: () => ({}) },
  };
  const row = table(['job on matches.parquet', 'time', 'times as long as labels', 'peak memory'], 1);
  const results = race(Object.values(jobs).map(unchecked));
  for (const [i, name] of Object.keys(jobs).entries())
    row(name, seconds(results[i]?.seconds), i > 0 ? ratio(results[i], results[0]) : '', memory(results[i]));
}

/** Average linkage with the cut that ccf chooses, beside what an expert would run without it. */
export function linkage(): void {
  const path = file('matches.parquet');
  const out = join(flags.dir, 'clusters.parquet');
  const contenders = [
    { name: 'ccf', command: [...ccf, 'cluster', path, '-o', out], read: () => ({}) },
    pythonPeer("igraph's Leiden", 'igraph, polars', 'leiden.py', path, out),
  ];
  printRaces([['matches.parquet', contenders]]);
}
