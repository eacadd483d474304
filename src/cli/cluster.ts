import { rowFlags, runCommand } from './clustering.js';
import { type Command, valued } from './command.js';
import { flagsOf, INPUT_EPILOGUE, readFlags, runFlags } from './options.js';
import { outputFlags, reportFlag } from './output.js';

export const cluster: Command = {
  name: 'cluster',
  operands: '<files..>',
  summary: 'Cluster matched records, by their scores or under rules',
  flags: {
    Method: flagsOf('linkage', 'cut', 'direct'),
    Rules: flagsOf('maxSize', 'onePerSource', 'oneFrom', 'never', 'agree'),
    Names: {
      ...flagsOf('prefer', 'previous'),
      changes: valued('Write how the names have changed since then to this file'),
    },
    Quality: {
      ...flagsOf('truth', 'clusterColumn'),
      refused: valued('Write the edges between clusters to this file'),
      ...reportFlag,
    },
    Review: {
      review: valued('Write the records of the most doubtful clusters to this CSV file, to be corrected'),
      ...flagsOf('reviewTop', 'known'),
    },
    Output: { ...outputFlags, ...flagsOf('annotate', 'unique') },
    Rows: rowFlags('cluster'),
    ...readFlags(['onlyNodes', 'keys', 'maxKeySize'], ['thresholds', 'distances']),
    Running: runFlags,
  },
  examples: [
    ['pairs.parquet -o clusters.parquet', 'Cluster scored pairs, with no threshold to guess'],
    ['pairs.csv --min-weight 0.8 --max-size 20 -o clusters.csv', 'Keep one wrong match from joining two people'],
    ['pairs.csv --bipartite --weight score --one-per-source', 'Match two lists one to one'],
    [
      'pairs.csv --min-weight 0.8 --nodes people.csv --agree born --refused cut.csv',
      'One year of birth in each cluster',
    ],
    ['pairs.csv --truth known.csv --report quality.html', 'Score the result, and find the best cut'],
    ['pairs.csv --previous clusters.csv --changes changes.csv -o clusters.csv', "Keep last night's names"],
    ['pairs.csv --nodes people.parquet --annotate person -o linked.parquet', 'Get the table back with one more column'],
    ['pairs.csv --nodes people.csv --prefer updated --unique -o clean.csv', 'Keep the newest record of each cluster'],
    [
      'pairs.csv --nodes people.csv --known corrected.csv --review sheet.csv',
      'Obey corrections, and get the next doubts',
    ],
    ['similar.csv --direct --nodes documents.csv --prefer length', 'Keep the longest of near-duplicates'],
  ],
  epilogue: INPUT_EPILOGUE,
  run: (args) => runCommand(args, 'cluster'),
};
