// The edges that an evaluation tests with, and the graph that it may see.

import type { MetricName } from '../../workers/links/methods.js';
import { byteCount, CcfError, counted, Job, sharedInts, usageError } from '../engine/index.js';
import { type EdgeList, type GraphParts, nodesAtEnds, rankedLists, workOn } from '../graph/index.js';
import { unknownNotice } from '../graph/translation.js';
import { type EvaluationPlan, twoStepNames } from './plan.js';
import { taskFor } from './prepare.js';
import { listsOf, type Search } from './search.js';
import { allowedIn, type SidedGraph, type SidedPairs, sidedGraph, sidedPairs } from './sides.js';
import { WHOLE } from './top.js';

export interface LinkTrial extends SidedGraph {
  job: Job;
  /** The graph without its test edges. */
  edges: EdgeList;
  /** Both are pairs as workers/links/trial.ts orders them. The `strays` have an end that the graph lacks, beyond its vertices. */
  tests: Int32Array;
  strays: Int32Array;
  /** Whether a vertex gets candidates, or would if the graph had it. To recommend, only the users do. */
  isAsked(vertex: number): boolean;
  notices: string[];
}

type TestEdges = Omit<LinkTrial, 'job' | 'sides' | 'isAsked'>;

async function laterEdges(job: Job, edges: EdgeList, later: SidedPairs, { stats }: GraphParts): Promise<TestEdges> {
  const graph = job.memory.hold(await listsOf(job, edges));
  const { blocks } = later.edges;
  job.memory.require(byteCount(blocks), `Testing with ${counted(stats.edges, 'edge')}`);
  const { known, unknown: ids, examples } = later;
  const { tests, strays } = job.memory.hold(await job.task('trial.testsAmong', { graph, blocks, known }));
  const unknown = strays.length / 2;
  if (tests.length === 0) {
    const cause =
      unknown > 0
        ? `each new one has an id that the graph lacks, such as ${JSON.stringify(String(examples[0]))}`
        : stats.edges > 0
          ? 'each is a self-loop, or is in the graph already'
          : 'there are none';
    const advice =
      unknown > 0 && later.sides.length > 1
        ? 'An id counts only on its own side, so check that the users come first.'
        : 'Give edges that came later, or let --holdout hide some.';
    throw new CcfError('input', `No test edge can be used: ${cause}. ${advice}`, { file: stats.files[0]?.name });
  }
  const effect = `That leaves ${counted(unknown, 'test edge')} that no metric can find.`;
  return { edges, tests, strays, notices: unknown > 0 ? unknownNotice('to test with', ids, examples, effect) : [] };
}

/** Parts the distinct edges into those to test with and those that are kept. */
async function hiddenEdges(job: Job, all: EdgeList, { holdout: share = 0, seed }: EvaluationPlan): Promise<TestEdges> {
  const whole = await rankedLists(job, all);
  const edges = whole.neighbors.length / 2;
  const count = Math.round(share * edges);
  if (count === 0 || count === edges) {
    const outcome = count === 0 ? 'hides none' : 'leaves none';
    throw usageError(`--holdout ${share} of ${counted(edges, 'distinct edge')} ${outcome}.`);
  }
  const { tests, kept } = job.memory.hold(await job.task('trial.hide', { graph: whole, count, seed }));
  return { edges: { vertices: all.vertices, blocks: [kept] }, tests, strays: sharedInts(0), notices: [] };
}

export async function withTrial<T>(
  graph: GraphParts,
  plan: EvaluationPlan,
  judge: (trial: LinkTrial) => Promise<T>,
): Promise<T> {
  const { test } = plan;
  const sided = await sidedGraph(graph, plan);
  const later = test && (await sidedPairs(graph, sided, test, plan));
  const { edges } = sided;
  const isAsked = (vertex: number): boolean =>
    vertex < edges.vertices
      ? vertex < sided.sides[0].nodes.count
      : vertex - edges.vertices < (later?.sides[0].nodes.count ?? 0);
  const work = workOn(graph, graph.stats.edges + (test?.stats.edges ?? 0));
  return Job.run({ ...plan, held: [graph, edges, test, later] }, work, async (job) => {
    job.progress('links', 0);
    const found = await (test && later
      ? laterEdges(job, edges, later, test)
      : job.memory.step(() => hiddenEdges(job, edges, plan)));
    const allowed = allowedIn(sided, plan.candidates, found.notices);
    return judge({ ...found, seen: later && sided.seen, sides: sided.sides, allowed, job, isAsked });
  });
}

/** The search by each metric in turn, which has an equal share of the progress. */
export async function* searchesOf(trial: LinkTrial, plan: EvaluationPlan): AsyncGenerator<Search> {
  const { job } = trial;
  for (const [i, metric] of plan.metrics.entries()) {
    const onProgress = (done: number, total: number): void =>
      job.progress('links', WHOLE * i + Math.floor((WHOLE * done) / total), WHOLE * plan.metrics.length);
    yield { job, task: await taskFor(job, trial, { ...plan, metric }), onProgress };
  }
}

/** The notice for metrics of two steps that have found no test edge, if that is because no source is a target too. */
export function twoSidesNotices(graph: GraphParts, rows: { metric: MetricName; recall: number }[]): string[] {
  const ofTwoSteps = rows.filter(({ metric }) => twoStepNames.includes(metric));
  if (ofTwoSteps.length === 0 || ofTwoSteps.some(({ recall }) => recall > 0)) return [];
  const [sources, targets] = nodesAtEnds(graph);
  const isSource = new Uint8Array(graph.nodes.count);
  for (const node of sources) isSource[node] = 1;
  if (targets.some((node) => isSource[node])) return [];
  return [
    'the edges run between two sides, and two steps never lead from one to the other. To suggest items to users, say --recommend.',
  ];
}
