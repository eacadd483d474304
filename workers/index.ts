// The entry of the pool's threads.

import { collectGarbage } from './engine/garbage.js';
import { releaseHeap } from './engine/heap.js';
import { packViews, unpackViews } from './engine/views.js';
import { runTasks, type Tasks } from './tasks.js';

export interface Message extends Tasks {
  /** How often the main thread has collected its garbage. A thread follows suit before its next task. */
  collections: number;
  /** Whether so much of the budget is taken that the thread then gives back its heap too. */
  releasesHeap: boolean;
}

let collections = 0;

export default async function handle(message: Message): Promise<unknown> {
  if (message.collections > collections) (message.releasesHeap ? releaseHeap : collectGarbage)();
  collections = message.collections;
  return packViews(await runTasks(unpackViews(message) as Tasks));
}
