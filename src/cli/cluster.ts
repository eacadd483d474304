import { annotation, checkAnnotation } from '../clusters/annotate/index.js';
import { refusedTable } from '../clusters/cuts.js';
import { clusterGraph, clustersTable, type FoundClusters, summarizeClusters } from '../clusters/find.js';
import { type ClusterInputs, inputsOf, loadForClusters } from '../clusters/inputs.js';
import { idsCompared } from '../clusters/known.js';
import { changesTable } from '../clusters/names.js';
import { type ClusterPlan, planClusters } from '../clusters/plan.js';
import { summaryTable } from '../clusters/summary.js';
import { checkFilter, leavesOutRecords } from '../clusters/tables.js';
import { counted, formatCount, inputError, Phases, usageError } from '../engine/index.js';
import { type GraphParts, HEADERS } from '../graph/index.js';
import { isSameFile, isStandardOutput } from '../write/destination.js';
import { type Args, type Command, toggle, valued } from './command.js';
import { distancesFlag, INPUT_EPILOGUE, keyFlags, readFlags, readOptionsOf, runFlags, runOptionsOf } from './input.js';
import { Output, outputFlags, reportFlag } from './output.js';
import { filterOf, rowFlags, sizeOfLargest } from './rows.js';
import { tellFiles, told } from './tell.js';
import type { Terminal } from './terminal.js';

function planOf(args: Args, terminal: Terminal): ClusterPlan<never> {
  return planClusters<never>({
    ...readOptionsOf(args),
    ...runOptionsOf(args, terminal),
    maxSize: args.number('max-size'),
    onePerSource: args.toggle('one-per-source'),
    oneFrom: args.texts('one-from'),
    never: args.text('never'),
    agree: args.texts('agree'),
    direct: args.toggle('direct'),
    prefer: args.text('prefer'),
    truth: args.text('truth'),
    previous: args.text('previous'),
    onlyNodes: args.toggle('only-nodes'),
    annotate: args.text('annotate'),
  });
}

/** Labels may replace the edges or the earlier result, and an annotated table may replace itself. */
function checkKeepsInputs(output: string | undefined, { reading, truth, never }: ClusterPlan<never>): void {
  const inputs = { truth, never, nodes: reading.annotate === undefined ? reading.nodes : [] };
  for (const [flag, paths] of Object.entries(inputs))
    if (
      !isStandardOutput(output) &&
      [paths].flat().some((path) => typeof path === 'string' && isSameFile(output, path))
    )
      throw usageError(`-o would replace ${output}, which is the file of --${flag}. Give it another name.`);
}

const replacesPrevious = (output: string | undefined, { previous }: ClusterPlan<never>): boolean =>
  !isStandardOutput(output) && typeof previous === 'string' && isSameFile(output, previous);

/** A failed export must not erase the names. */
function checkKeepsNames({ previous }: ClusterInputs, graph: GraphParts): void {
  if (!previous || previous.records === 0 || previous.present > 0) return;
  const wayOut = `${idsCompared(previous, graph)} If that is meant, give -o another name.`;
  throw inputError(
    previous.name,
    `none of its records is in the graph, so replacing it would erase every name. ${wayOut}`,
  );
}

function tellClusters(found: FoundClusters, terminal: Terminal): void {
  const { refusals, quality, best, graph } = found;
  terminal.say(`found  ${counted(found.count, 'cluster')}${sizeOfLargest(found, 'record')}`);
  const counts = refusals.byRule.map(({ rule, edges }) => `${formatCount(edges)} by ${rule}`);
  if (counts.length > 0)
    terminal.say(
      `rules  refused ${counted(refusals.pairs.length / 2, graph.sharedValues ? 'key value' : 'edge')}${counts.length > 1 ? `: ${counts.join(', ')}` : ` by ${refusals.byRule[0].rule}`}`,
    );
  const totals = Object.entries(found.changes?.totals ?? {}).map(
    ([kind, records]) => `${formatCount(records)} ${kind}`,
  );
  if (totals.length > 0) terminal.say(`names  of the records: ${totals.join(', ')}`);
  if (!quality) return;
  const shares = (...[precision, recall, f1]: number[]): string =>
    `precision ${precision.toFixed(3)}, recall ${recall.toFixed(3)}, F1 ${f1.toFixed(3)}`;
  terminal.say(`truth  pairwise ${shares(quality.precision, quality.recall, quality.f1)}`);
  terminal.say(`       B-cubed  ${shares(quality.bcubedPrecision, quality.bcubedRecall, quality.bcubedF1)}`);
  const flag = graph.edges.weights?.sign === 1 ? '--min-weight' : '--max-weight';
  if (!graph.edges.weights && !graph.sharedValues)
    terminal.say('best   a threshold needs scores: name their column with --weight');
  if (best) terminal.say(`best   pairwise F1 ${best.f1.toFixed(3)} at ${flag} ${best.threshold}`);
}

export const cluster: Command = {
  name: 'cluster',
  operands: '<files..>',
  summary: 'Cluster matched records under rules, and score the result',
  flags: {
    Rules: {
      'max-size': valued('No cluster has more records than this'),
      'one-per-source': toggle('No cluster has two records of one source: the first part of an id, or its side'),
      'one-from': valued('No cluster has two records of this source; may be repeated'),
      never: valued('No cluster has both ids of a row of this file'),
      agree: valued('No cluster has two values in this column of the records; may be repeated'),
      direct: toggle('In place of rules: every member matches the record that names its cluster'),
    },
    Names: {
      prefer: valued('The record with the highest value in this column names its cluster'),
      previous: valued('Keep the names of this earlier result'),
      changes: valued('Write how the names have changed since then to this file'),
    },
    Quality: {
      truth: valued('Score the clusters by the true ones in this file, and find the best threshold'),
      refused: valued('Write the edges that the rules have cut to this file'),
      ...reportFlag,
    },
    Output: {
      ...outputFlags,
      annotate: valued('Write the table of records back, with the cluster in a new column of this name'),
    },
    Rows: rowFlags('cluster', 'source, target, cluster and weight for each edge within one'),
    ...readFlags(
      { 'only-nodes': toggle('Leave out the records that --nodes does not list, with their edges'), ...keyFlags },
      distancesFlag,
    ),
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

  async run(args, terminal) {
    const [plan, filter, summary, { files }] = [planOf(args, terminal), filterOf(args), args.toggle('summary'), args];
    const { reading, run } = plan;
    checkFilter(filter, { keys: reading.keys, summary, annotate: reading.annotate });
    if (args.has('changes') && plan.previous === undefined)
      throw usageError('--changes compares the names with those of --previous, which is missing.');
    checkKeepsInputs(args.text('output'), plan);
    const isReplacing = replacesPrevious(args.text('output'), plan);
    if (isReplacing && (summary || leavesOutRecords(filter)))
      throw usageError(
        `-o would replace the names of --previous with ${summary ? 'a summary' : 'only some of them'}. Give it another name.`,
      );
    const output = new Output(args, terminal);
    const read = [...files, ...reading.nodes, plan.never, plan.truth, plan.previous].filter(
      (path) => typeof path === 'string',
    );
    const [refused, changes] = ['refused', 'changes'].map((flag) => output.beside(flag, read));

    const { graph, table } = await loadForClusters(files, plan);
    if (table) checkAnnotation(table, output.plan);
    const phases = new Phases(told(graph, reading, terminal).stats.ms);
    const inputs = await inputsOf(graph, plan);
    if (isReplacing) checkKeepsNames(inputs, graph);
    phases.end('read');
    tellFiles(inputs, terminal);
    output.notice(inputs.notices);
    const found = await clusterGraph(graph, plan, inputs);
    const rows = summary
      ? summaryTable(await summarizeClusters(found, run), filter, HEADERS.clusterSummary)
      : table
        ? annotation(table, found)
        : await clustersTable(found, filter, run);
    phases.end('clusters');
    tellClusters(found, terminal);
    const writing = { ...run, held: found };
    await refused?.(refusedTable(graph, found.refusals), writing);
    if (found.changes) await changes?.(changesTable(found.changes), writing);
    await output.report?.((await import('../report/clusters.js')).clustersReport(found, inputs.notices));
    await output.write(rows, writing);
    phases.end('write');

    const { count: clusters, largest, refusals, quality, best, threads } = found;
    const facts = {
      clusters,
      largest,
      refused: refusals.pairs.length / 2,
      refusedBy: refusals.byRule,
      quality,
      best,
      changes: found.changes?.totals,
      threads,
    };
    await output.finish(graph, facts, phases);
  },
};
