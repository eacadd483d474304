// A label of `--labels` is only a name. After `--previous`, it may be the id of no record, or that of a stranger.
import type { CodedRows } from '../../workers/read/layout.js';
import type { Job } from '../engine/index.js';
import { rankCodes } from '../graph/index.js';

/** Replaces the label in each pair with a node that has that label. */
export async function withMembersAsLabels(job: Job, parts: CodedRows[]): Promise<CodedRows[]> {
  const blocks = parts.map(({ edges }) => edges);
  const lowest = parts.reduce((least, { lowestCode }) => Math.min(least, lowestCode), 0);
  const highest = parts.reduce((most, { highestCode }) => Math.max(most, highestCode), 0);
  await job.memory.step(async () => {
    await job.task('earlierLabels.useMembers', { ...(await rankCodes(job, blocks, lowest, highest)), blocks });
  });
  return parts;
}
