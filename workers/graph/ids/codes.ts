// Ids as codes: what a task needs to make them, and what it gives back.
import type { Weights } from '../weights.js';
import type { Dictionary } from './dictionary.js';
import type { IdLog, LoggedIds, PartCodes, Stem } from './log.js';

export interface Coding {
  /** Integers below this are their own codes. */
  codeLimit: number;
  dictionary: Dictionary;
  /** If given, it takes the other ids in place of the dictionary. */
  log?: IdLog;
  /** Codes that are no longer needed, whose memory may be used again. */
  spare?: PartCodes;
}

/** The codes of some rows, in shared memory. */
export interface CodedRows extends PartCodes {
  /** One for each pair, if they are kept. */
  weights?: Weights;
  /** Given if the codes are those of these ids in the log. */
  logged?: LoggedIds;
  /** Whether the codes are nodes already. If so, those of all parts are. */
  areNodes?: boolean;
  /** All codes lie between these. The lowest is at most 0, and the highest at least -1. */
  lowestCode: number;
  highestCode: number;
  /** The dictionary had no room for a name of this many bytes, so the codes mean nothing. 0 says that of the log. */
  overflow?: number;
  /** If they did not fit the log: a stem with which they might. */
  stem?: Stem;
}
