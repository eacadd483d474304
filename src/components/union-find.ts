// One lock-free forest that all threads share, and no rounds: the yardstick for the default.
import { counted } from '../engine/units.js';
import { combine, flatten, newForest } from './forest.js';
import type { Algorithm } from './rounds.js';

export const unionFind: Algorithm = async ({ job, nodes, blocks, star, heldBytes }) => {
  job.budget.require(heldBytes + 8 * nodes, `Labelling ${counted(nodes, 'node')}`);
  const forest = await newForest(job, nodes, star);
  await combine(job, blocks, [forest], { alwaysAtomic: true });
  return flatten(job, forest);
};
