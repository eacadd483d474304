import { combine, flatten, newForest } from './forest.js';
import type { Algorithm } from './rounds.js';

export const unionFind: Algorithm = async ({ job, nodes, blocks, star }) => {
  const forest = await newForest(job, nodes, star);
  await combine(job, blocks, [forest], { alwaysAtomic: true });
  return flatten(job, forest);
};
