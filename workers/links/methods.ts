// Chooses the method of a task.
import type { LinkMethod } from './method.js';
import { threeSteps } from './three-steps/index.js';
import type { ThreeStepTask } from './three-steps/tables.js';
import { twoSteps } from './two-steps/index.js';
import type { TwoStepTask } from './two-steps/scorer.js';

export type ScoreTask = TwoStepTask | ThreeStepTask;
export type MetricName = ScoreTask['metric'];

export const methodOf = (task: ScoreTask): LinkMethod => (task.metric === 'l3' ? threeSteps(task) : twoSteps(task));
