// What a method of clustering gives.
import type { JudgedEdges } from '../../workers/clusters/cuts.js';
import type { Labelled } from '../components/index.js';
import type { Swept } from './best.js';
import type { ClusterInputs } from './inputs.js';
import type { ClusterPlan } from './plan.js';
import type { TrueClusters } from './truth.js';

/** What average linkage would give at one cut. */
export interface CutRow {
  cut: number;
  clusters: number;
  largest: number;
  silhouette: number;
}

/** Its `labels` are those of all vertices. */
export interface Division extends Partial<Labelled> {
  labels: Int32Array;
  /** Given if a best limit is sought. It can run beside the other figures. */
  sweep?(): Promise<Swept> | Swept;
  /** The edges that were judged by the rules of these names. */
  judged?: JudgedEdges;
  rules?: string[];
  /** Of average linkage: its cut, and the cuts that were compared, the strictest first. */
  cut?: number;
  cuts?: CutRow[];
}

/** The truth by which a best limit is sought, if one is. */
export const truthToSweep = ({ thresholds, known }: ClusterPlan, { truth }: ClusterInputs): TrueClusters | undefined =>
  !thresholds && !known && truth && 'values' in truth ? truth : undefined;
