import { rowFlags, runCommand } from './clustering.js';
import { type Command, toggle } from './command.js';
import { flagsOf, INPUT_EPILOGUE, readFlags, runFlags } from './options.js';
import { outputFlags, reportFlag } from './output.js';

export const components: Command = {
  name: 'components',
  operands: '<files..>',
  summary: 'Label every node with its connected component',
  flags: {
    Output: { ...outputFlags, ...flagsOf('annotate', 'unique', 'truth', 'clusterColumn'), ...reportFlag },
    Rows: rowFlags('component'),
    ...readFlags(['keys', 'maxKeySize', 'labels'], ['thresholds', 'distances']),
    Running: { ...flagsOf('algorithm', 'dedup'), verbose: toggle('Print each round as it ends'), ...runFlags },
  },
  examples: [
    ['edges.txt.gz -o labels.tsv', 'Label every node'],
    ['pairs.csv --min-weight 0.9 -o clusters.csv', 'Cluster the records whose match scores 0.9 or more'],
    ['pairs.csv --min-weight 0.9 --summary', 'Which clusters are large and thin'],
    ['people.csv --source id --keys email,phone', 'Cluster the records that share an address or a number'],
    ['new.tsv --labels labels.tsv -o labels.tsv', 'Update a result with new edges'],
    ['edges.tsv --algorithm ccf-offline --verbose --json', "Watch the paper's rounds"],
  ],
  epilogue: INPUT_EPILOGUE,
  run: (args) => runCommand(args, 'component'),
};
