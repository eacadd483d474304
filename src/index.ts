import type { Id } from './graph/index.js';
import type * as graphs from './library/graph.js';

// The classes are exported as types alone, because only the library makes graphs.
export type Graph<I extends Id = Id> = graphs.Graph<I>;
export type GraphInfo<I extends Id = Id> = graphs.GraphInfo<I>;

export type { Quality, ThresholdQuality } from '../workers/clusters/quality.js';
export type { MetricName } from '../workers/links/methods.js';
export type { BestLimit } from './clusters/best.js';
export type { CutRow } from './clusters/division.js';
export type { Linkage } from './clusters/plan.js';
export type { Review, ReviewedCluster } from './clusters/review.js';
export type { AlgorithmName, ComponentsOptions } from './components/algorithms.js';
export type { Round } from './components/rounds.js';
export { CcfError, type ErrorCode } from './engine/errors.js';
export type { Progress, RunOptions } from './engine/options.js';
export type { Id } from './graph/nodes.js';
export type { SharedKey } from './graph/records.js';
export * from './library/components.js';
export type { Tabular } from './library/content.js';
export * from './library/find-clusters.js';
export { graphFromEdges, readGraph } from './library/graph.js';
export * from './library/links.js';
export * from './library/path.js';
export type { AnnotatedTable } from './library/results.js';
export * from './library/write-result.js';
export type { Evaluation, MetricEvaluation } from './links/evaluate.js';
export type { MetricNodeEvaluation, NodeEvaluation } from './links/evaluate-nodes.js';
export type { GraphOptions } from './read/arrays.js';
export type { InputFormat, ReadOptions } from './read/options.js';
export type { Edges } from './read/scan/items.js';
export type { OutputFormat } from './write/index.js';
