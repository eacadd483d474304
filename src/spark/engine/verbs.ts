// The requests that an engine process answers.
import { readAll } from './driver.js';
import { searchGroups, searchWhole } from './search.js';
import { searchShare } from './search-task.js';
import { readShare } from './task.js';

/** Each takes its request, and a folder that is for this process alone. Those for a share run on the executors. */
export const verbs = { readAll, readShare, searchWhole, searchGroups, searchShare };
