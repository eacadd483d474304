// What `ccf components` and `ccf cluster` do: one clustering, its summary, and its files.

import { checkWritingBack, writtenBack } from '../clusters/annotate/index.js';
import { refusedTable } from '../clusters/cuts.js';
import { changesTable } from '../clusters/names.js';
import { type ClusterPlan, DEFAULT_REVIEW_TOP, type Noun, planClustering } from '../clusters/plan.js';
import { type Review, reviewOf, sheetOf } from '../clusters/review.js';
import { edgeRows, labelRows, SUMMARY_WITH_LABELS, summaryOf, summaryRows } from '../clusters/rows.js';
import { type ClusterRun, hasEdges, runClustering } from '../clusters/run.js';
import { SUMMARY_COST } from '../clusters/summary.js';
import { type ComponentFilter, checkFilter } from '../clusters/tables.js';
import { statsAt } from '../clusters/thresholds.js';
import type { Round } from '../components/rounds.js';
import { formatCount, formatTime, type Phases, usageError } from '../engine/index.js';
import { LABELLING_COST } from '../graph/index.js';
import type { Writable } from '../write/stage.js';
import { type Args, type Flags, toggle } from './command.js';
import { clusterFacts, printClusters } from './found.js';
import { flagsOf, optionsOf } from './options.js';
import { Output } from './output.js';
import { terminal } from './terminal.js';

/** The flags that choose the rows. */
export function rowFlags(noun: Noun): Flags {
  const flags = {
    summary: toggle('Write size, edges and density for each group'),
    ...flagsOf('edges', 'largest', 'component', 'minSize'),
  };
  for (const flag of Object.values(flags)) flag.describe = flag.describe?.replaceAll('group', noun);
  return flags;
}

function roundPrinter(): (round: Round) => void {
  let number = 0;
  return ({ newPairs, pairs, ms }) => {
    const [found, left] = [newPairs, pairs].map((count) => formatCount(count).padStart(13));
    terminal.say(
      `round ${String(++number).padStart(2)} ${found} new pairs ${left} pairs ${formatTime(ms).padStart(9)}`,
    );
  };
}

async function rowsOf(run: ClusterRun, filter: ComponentFilter, summary?: boolean): Promise<Writable> {
  const { graph, plan, results } = run;
  if (summary) return summaryRows(run, await summaryOf(run, plan.labelling), filter);
  if (plan.reading.tableUse === 'written')
    return writtenBack(graph.tables ?? [], results[0], { ...plan.reading, unique: plan.unique });
  return filter.edges ? edgeRows(run, filter, plan.labelling) : labelRows(plan.noun, results, filter);
}

async function pageOf(run: ClusterRun, { ms }: Phases, review?: Review): Promise<string> {
  const isOfClusters = !run.plan.thresholds && (run.plan.noun === 'cluster' || run.inputs.truth);
  if (isOfClusters) return (await import('../report/clusters.js')).clustersReport(run, review);
  return (await import('../report/components.js')).componentsReport(run, ms);
}

export function planOf(args: Args, noun: Noun): { plan: ClusterPlan; filter: ComponentFilter } {
  const options = optionsOf(args);
  if (options.distances && noun === 'component' && (options.thresholds ?? options.truth) === undefined)
    throw usageError('--distances turns --thresholds into upper limits. For a single one, say --max-weight.');
  const isReviewed = args.has('review') || (noun === 'cluster' && args.has('report') && !options.thresholds);
  if (options.reviewTop && !isReviewed)
    throw usageError('--review-top limits --review and --report, which are missing.');
  const reviewTop = isReviewed ? (options.reviewTop ?? DEFAULT_REVIEW_TOP) : undefined;
  const onRound = args.toggle('verbose') ? roundPrinter() : undefined;
  return { plan: planClustering({ ...options, onRound, reviewTop }, noun), filter: options };
}

export async function runCommand(args: Args, noun: Noun): Promise<void> {
  const { plan, filter } = planOf(args, noun);
  const { reading, thresholds, labelling } = plan;
  const summary = args.toggle('summary');
  checkFilter(filter, { keys: reading.keys, thresholds, summary, writesBack: reading.tableUse === 'written' });
  if (summary && reading.labels) throw usageError(SUMMARY_WITH_LABELS);
  if (args.has('changes') && plan.previous === undefined)
    throw usageError('--changes compares the names with those of --previous, which is missing.');
  const output = new Output(args);
  const [refused, changes, sheet] = ['refused', 'changes', 'review'].map((flag) => output.beside(flag));

  const run = await runClustering(
    args.files,
    {
      ...plan,
      reading: output.apartFrom(reading),
      comparesCuts: args.has('report'),
      skipsRefusals: !['report', 'refused', 'json'].some((flag) => args.has(flag)),
    },
    {
      next: summary ? SUMMARY_COST : filter.edges ? LABELLING_COST : undefined,
      onGraph(graph) {
        if (reading.tableUse === 'written') checkWritingBack(graph.tables ?? [], output.plan);
        output.noteGraph(graph, reading);
      },
      onInputs(inputs) {
        output.phases.end('read');
        output.noteFiles(inputs);
        output.notice(inputs.notices);
      },
    },
  );
  const { graph, results } = run;
  const { phases } = output;
  const [first] = results;
  const rows = await rowsOf(run, filter, summary);
  phases.end(`${noun}s`);
  printClusters(run);
  output.notice(first.refusals.notices);
  const writing = { ...labelling, held: [graph, results] };
  await refused?.(refusedTable(graph, first.refusals), writing);
  if (first.changes) await changes?.(changesTable(first.changes), writing);
  const review = plan.reviewTop ? await reviewOf(run, plan.reviewTop, writing) : undefined;
  output.notice(review?.notices ?? []);
  if (review) await sheet?.(sheetOf(review), writing);
  // The page of components has the time of the writing, and that of clusters appears together with their rows.
  if (noun === 'cluster') await output.report?.(await pageOf(run, phases, review), true);
  await output.write(rows, writing);
  if (noun === 'component') await output.report?.(await pageOf(run, phases));
  const stats = first.edges !== undefined && hasEdges(graph) ? statsAt(graph, first.edges) : graph.stats;
  await output.finish({ ...graph, stats }, clusterFacts(run));
}
