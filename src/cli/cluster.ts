import { rowFlags, runCommand } from './clustering.js';
import { type Command, valued } from './command.js';
import { flagsOf, INPUT_EPILOGUE, readFlags, runFlags } from './options.js';
import { outputFlags, reportFlag } from './output.js';

export const cluster: Command = {
  name: 'cluster',
  operands: '<files..>',
  summary: 'Cluster matched records under rules, and score the result',
  flags: {
    Rules: flagsOf('maxSize', 'onePerSource', 'oneFrom', 'never', 'agree', 'direct'),
    Names: {
      ...flagsOf('prefer', 'previous'),
      changes: valued('Write how the names have changed since then to this file'),
    },
    Quality: {
      ...flagsOf('truth', 'clusterColumn'),
      refused: valued('Write the edges that the rules have cut to this file'),
      ...reportFlag,
    },
    Output: { ...outputFlags, ...flagsOf('annotate') },
    Rows: rowFlags('cluster'),
    ...readFlags(['onlyNodes', 'keys', 'maxKeySize'], ['thresholds', 'distances']),
    Running: runFlags,
  },
  examples: [
    ['pairs.csv --min-weight 0.8 --max-size 20 -o clusters.csv', 'Keep one wrong match from joining two people'],
    ['pairs.csv --bipartite --weight score --one-per-source', 'Match two lists one to one'],
    [
      'pairs.csv --min-weight 0.8 --nodes people.csv --agree born --refused cut.csv',
      'One year of birth in each cluster',
    ],
    ['pairs.csv --weight score --truth known.csv --report quality.html', 'Find the best threshold'],
    ['pairs.csv --previous clusters.csv --changes changes.csv -o clusters.csv', "Keep last night's names"],
    ['pairs.csv --nodes people.parquet --annotate person -o linked.parquet', 'Get the table back with one more column'],
    ['similar.csv --direct --nodes documents.csv --prefer length', 'Keep the longest of near-duplicates'],
  ],
  epilogue: `Edges are taken strongest first, if --weight or a limit is given. ${INPUT_EPILOGUE}`,
  run: (args, terminal) => runCommand(args, terminal, 'cluster'),
};
