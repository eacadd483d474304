// Chooses the method of a task.
import { type PopularityTask, popularity } from './items.js';
import type { LinkMethod, NodeMethod } from './method.js';
import { type NearestTask, nearest } from './nearest.js';
import { threeSteps } from './three-steps/index.js';
import type { ThreeStepTask } from './three-steps/tables.js';
import { twoSteps } from './two-steps/index.js';
import type { TwoStepTask } from './two-steps/scorer.js';

export type ScoreTask = TwoStepTask | ThreeStepTask | NearestTask | PopularityTask;
export type MetricName = ScoreTask['metric'];

export function methodOf(task: ScoreTask): NodeMethod {
  if (task.metric === 'nearest') return nearest(task);
  if (task.metric === 'popularity') return popularity(task);
  return task.metric === 'l3' ? threeSteps(task) : twoSteps(task);
}

/** No plan asks a metric for items about the whole graph. */
export const wholeMethodOf = (task: ScoreTask): LinkMethod => methodOf(task) as LinkMethod;
