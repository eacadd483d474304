// What a clustering has found: as lines for the terminal, and as keys of the JSON summary.
import type { ClusterPlan } from '../clusters/plan.js';
import { type ClusterRun, type Found, hasEdges } from '../clusters/run.js';
import { counted, formatCount } from '../engine/index.js';
import { terminal } from './terminal.js';

function describe(
  { count, largest, labels, algorithm, rounds, threshold, cut }: Found,
  { noun, cut: given }: ClusterPlan,
): string {
  const at = threshold === undefined ? '' : `at ${threshold}: `;
  const how =
    noun === 'component'
      ? ` by ${algorithm}${rounds.length > 0 ? ` in ${counted(rounds.length, 'round')}` : ''}`
      : cut === undefined
        ? ''
        : ` by average linkage at ${given === undefined ? 'the chosen ' : ''}--cut ${cut}`;
  // Rounded down, so that 100% means all.
  const share = Math.floor((1000 * largest) / labels.length) / 10;
  const size = `; the largest has ${counted(largest, noun === 'component' ? 'node' : 'record')} (${share || '<0.1'}%)`;
  return `${at}${counted(count, noun)}${how}${count > 1 ? size : ''}`;
}

const shares = (...[precision, recall, f1]: (number | undefined)[]): string =>
  `precision ${precision?.toFixed(3)}, recall ${recall?.toFixed(3)}, F1 ${f1?.toFixed(3)}`;

export function printClusters({ graph, plan, results }: ClusterRun): void {
  for (const found of results) {
    const { refusals, quality, changes } = found;
    terminal.say(`found  ${describe(found, plan)}`);
    const counts = refusals.byRule.map(({ rule, edges }) => `${formatCount(edges)} by ${rule}`);
    const refused = counted(refusals.count, graph.sharedValues ? 'key value' : 'edge');
    if (plan.rule || plan.known || plan.method === 'direct')
      terminal.say(
        `rules  refused ${refused}${counts.length > 1 ? `: ${counts.join(', ')}` : ` by ${refusals.byRule[0].rule}`}`,
      );
    const totals = Object.entries(changes?.totals ?? {}).map(([kind, records]) => `${formatCount(records)} ${kind}`);
    if (totals.length > 0) terminal.say(`names  of the records: ${totals.join(', ')}`);
    if (!quality) continue;
    terminal.say(`truth  pairwise ${shares(quality.precision, quality.recall, quality.f1)}`);
    if (quality.bcubedF1 !== undefined)
      terminal.say(`       B-cubed  ${shares(quality.bcubedPrecision, quality.bcubedRecall, quality.bcubedF1)}`);
  }
  const [{ quality, best, cut }] = results;
  const weights = hasEdges(graph) ? graph.edges.weights : undefined;
  if (quality?.bcubedF1 !== undefined && !weights && !graph.sharedValues)
    terminal.say('best   a threshold needs scores: name their column with --weight');
  if (!best) return;
  const [limit, lower] = weights?.sign === 1 ? ['min-weight', 'lower'] : ['max-weight', 'higher'];
  const doubt = best.isLowest ? `; a ${lower} one may be better, but was not tried` : '';
  terminal.say(
    `best   pairwise F1 ${best.f1.toFixed(3)} at --${cut === undefined ? limit : 'cut'} ${best.shortest}${doubt}`,
  );
}

/** The results at several thresholds, as JSON lists them. */
export const thresholdFacts = ({ plan, results }: ClusterRun): object[] | undefined =>
  plan.thresholds &&
  results.map(({ threshold, cut, count, largest, singletons, quality }) => ({
    threshold,
    cut,
    [`${plan.noun}s`]: count,
    largest,
    singletons,
    quality,
  }));

export function clusterFacts(run: ClusterRun): { threads: number } {
  const [{ count, largest, algorithm, threads, rounds, refusals, quality, best, changes, cut }] = run.results;
  const own =
    run.plan.noun === 'component'
      ? { components: count, largest, algorithm, rounds }
      : {
          linkage: run.plan.method === 'direct' ? undefined : run.plan.method,
          cut,
          clusters: count,
          largest,
          refused: refusals.count,
          refusedBy: refusals.byRule,
          changes: changes?.totals,
        };
  return { ...own, ...{ quality, best, thresholds: thresholdFacts(run) }, threads };
}
