// What the rules, the names and the table of `ccf cluster` cost, and the one rule that Splink has too.
import { join } from 'node:path';
import { pythonPeer } from '../contenders.js';
import { file } from '../graphs.js';
import { type Contender, ccf, flags, outputOf, peerScript, race } from '../harness.js';
import { memory, ratio, seconds, table, timeOrMissing } from '../table.js';

const scratch = (name: string): string => join(flags.dir, name);

/** It writes Parquet, unless `args` name another output. */
const job = (name: string, ...args: string[]): Contender => ({
  name,
  command: [...ccf, ...args, '-q', ...(args.includes('-o') ? [] : ['-o', scratch('clusters.parquet')])],
  read: () => ({}),
});

function costs(): void {
  const from = (limit: string): string[] => [
    file('matches.parquet'),
    '--weight',
    'match_probability',
    '--min-weight',
    limit,
  ];
  const [likely, all, earlier] = [from('0.9'), from('0.01'), scratch('earlier.parquet')];
  outputOf([...ccf, 'cluster', ...from('0.95'), '-q', '-o', earlier]);
  const stored = ['cluster', ...likely, '--nodes', file('records.parquet')];
  const text = ['cluster', ...likely, '--nodes', file('records.csv'), '-o', scratch('clusters.csv')];
  const groups = [
    [
      job('components from 0.9', 'components', ...likely),
      job('`--max-size 10`', 'cluster', ...likely, '--max-size', '10'),
      job('`--direct`', 'cluster', ...likely, '--direct'),
      job('`--truth` on every record', 'cluster', ...likely, '--truth', earlier),
    ],
    [
      job('components from 0.01, with a giant', 'components', ...all),
      job('`--max-size 10`', 'cluster', ...all, '--max-size', '10'),
      job('`--never`, 100,000 pairs', 'cluster', ...all, '--never', file('never-100k.parquet')),
      job('`--never`, 1,000,000 pairs', 'cluster', ...all, '--never', file('never-1M.parquet')),
    ],
    [
      job('clusters from 0.9', 'cluster', ...likely),
      job(
        '`--previous` and `--changes`',
        'cluster',
        ...likely,
        '--previous',
        earlier,
        '--changes',
        scratch('changes.parquet'),
      ),
    ],
    [
      job('with `--nodes` records.parquet', ...stored),
      job('`--annotate`', ...stored, '--annotate', 'cluster'),
      job('`--unique`', ...stored, '--unique'),
      job('`--only-nodes`', ...stored, '--only-nodes'),
      job('`--agree` on a year', ...stored, '--agree', 'born'),
      job('`--prefer` on a fraction', ...stored, '--prefer', 'quality'),
    ],
    [job('with `--nodes` records.csv, to CSV', ...text), job('`--annotate`', ...text, '--annotate', 'cluster')],
  ];
  const row = table(['on matches.parquet', 'and', 'time', 'times as long', 'peak memory'], 2);
  for (const group of groups) {
    const results = race(group);
    for (const [i, { name }] of group.entries()) {
      const names = i > 0 ? ['', name] : [name, ''];
      row(...names, seconds(results[i]?.seconds), i > 0 ? ratio(results[i], results[0]) : '', memory(results[i]));
    }
  }
}

function besideSplink(): void {
  const [path, ours, theirs] = [file('sources.parquet'), scratch('clusters.parquet'), scratch('splink.parquet')];
  const ids = ['--source', 'source_dataset_l,unique_id_l', '--target', 'source_dataset_r,unique_id_r'];
  const contenders = [
    job('ccf', 'cluster', path, ...ids, '--weight', 'match_probability', '--one-per-source'),
    pythonPeer('Splink', 'splink', 'best_links.py', 'cluster', path, theirs),
  ];
  const row = table(
    ['one record of each source, on sources.parquet', 'time', 'times as long as ccf', 'peak memory'],
    1,
  );
  const results = race(contenders);
  for (const [i, { name }] of contenders.entries())
    row(name, timeOrMissing(results[i]), i > 0 ? ratio(results[i], results[0]) : '', memory(results[i]));
  if (results[1])
    console.log(`\nClusters: ${outputOf([flags.python, peerScript('best_links.py'), 'compare', theirs, ours])}`);
}

export function rules(): void {
  costs();
  console.log();
  besideSplink();
}
