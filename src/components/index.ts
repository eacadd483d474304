// Connected components: from a graph, or from files, to a clustering.
import { counted, Job } from '../engine/index.js';
import type { SizedClustering } from '../graph/index.js';
import { countSizes, withFigures, workOn } from '../graph/index.js';
import { EdgeSink, type GraphWithTable, type SinkMaker } from '../read/edges.js';
import type { ReadPlan } from '../read/plan.js';
import { type AlgorithmName, algorithms, type Method, needsRows } from './algorithms.js';
import type { Connections, Round } from './rounds.js';
import { type CombinedGraph, CombiningSink } from './sink.js';

/** What an algorithm finds: for each node the smallest node of its component, and how it was found. */
export interface Labelled {
  labels: Int32Array;
  algorithm: AlgorithmName;
  threads: number;
  rounds: Round[];
}

export type Labelling = Labelled & SizedClustering;

/** A graph that can be labelled. */
export type Labellable = GraphWithTable | CombinedGraph;

export const connectionsOf = (graph: Labellable): Connections =>
  'connections' in graph
    ? graph.connections
    : { nodes: graph.edges.vertices, blocks: [...graph.edges.blocks, ...graph.earlierLabels] };

/** The sink that keeps no more of the edges than this method needs. */
export function sinkForLabels(plan: ReadPlan, method: Method): SinkMaker<Labellable> {
  return (job) => (needsRows(method) || plan.keys !== undefined ? new EdgeSink(job) : new CombiningSink(job));
}

/** Runs `body` on as many threads as labelling this graph is worth. */
export const labellingJob = <T>(graph: Labellable, method: Method, body: (job: Job) => Promise<T>) =>
  Job.run({ ...method, held: [graph, method.held] }, workOn(graph, needsRows(method) ? graph.stats.edges : 0), body);

/** Runs the chosen algorithm. */
export async function label(job: Job, connections: Connections, method: Method): Promise<Labelled> {
  const { algorithm, dedup, onRound } = method;
  const what = `Labelling ${counted(connections.nodes, 'node')}`;
  const rounds: Round[] = [];
  const report = (round: Round): void => {
    rounds.push(round);
    onRound?.(round);
  };
  const labels = await job.memory.step(() => algorithms[algorithm].run({ ...connections, job, dedup, report }), what);
  return { labels, algorithm, threads: job.threads, rounds };
}

export async function componentsIn(job: Job, graph: Labellable, method: Method): Promise<Labelling> {
  const { nodes } = graph;
  const found = await label(job, connectionsOf(graph), method);
  // Shared values come after all nodes, so none of them is a node's label.
  const labels = found.labels.subarray(0, nodes.count);
  const sizes = await countSizes(job, labels);
  return { ...found, ...(await withFigures(job, { nodes, labels }, sizes)), sizes };
}

export const findComponents = (graph: Labellable, method: Method): Promise<Labelling> =>
  labellingJob(graph, method, (job) => componentsIn(job, graph, method));
