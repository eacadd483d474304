// The memory budget. Shared buffers count against no limit of Node's, so each stage states what it will hold.
import { totalmem } from 'node:os';
import { CcfError } from './errors.js';
import { formatSize } from './units.js';

const MIB = 2 ** 20;
/** What Node holds before any graph is read: the main thread with its buffers, and each worker with its own. */
const PROCESS_BYTES = 110 * MIB;
const THREAD_BYTES = 24 * MIB;
/** A budget too small for Node itself still leaves this share to the data. */
const LEAST_DATA_SHARE = 1 / 4;
const DEFAULT_SHARE = 0.8;

const defaultLimit = (): number => DEFAULT_SHARE * Math.min(totalmem(), process.constrainedMemory() || Infinity);

export class Budget {
  /** The bytes that arrays may take. */
  readonly allowance: number;
  /** The most that any stage has required. */
  peak = 0;
  private readonly overhead: number;

  constructor(
    private readonly threads: number,
    readonly limit = defaultLimit(),
  ) {
    if (typeof limit !== 'number' || !(limit >= 1))
      throw new CcfError('usage', `memory must be a number of bytes, not ${limit}.`);
    this.overhead = PROCESS_BYTES + threads * THREAD_BYTES;
    this.allowance = Math.max(limit - this.overhead, LEAST_DATA_SHARE * limit);
  }

  /** Says that arrays of this size are held, though they are no reason to refuse. */
  note(bytes: number): void {
    this.peak = Math.max(this.peak, Math.min(bytes, this.allowance));
  }

  /** Refuses `what` if its arrays, with all that is already held, take more than the allowance. */
  require(bytes: number, what: string, wayOut = 'Raise --memory if the machine has it.'): void {
    this.note(bytes);
    if (bytes <= this.allowance) return;
    const needed = formatSize(Math.min(bytes + this.overhead, bytes / LEAST_DATA_SHARE));
    throw new CcfError(
      'memory',
      `${what} needs ${needed} of memory or more, but the budget is ${formatSize(this.limit)}. ${wayOut}`,
    );
  }

  /** How many threads at once can each take `bytes`, beside the `heldBytes` of arrays. Refuses `what` if not even one. */
  threadsFor(bytes: number, heldBytes: number, what: string): number {
    const excess = bytes - THREAD_BYTES;
    if (excess <= 0) return this.threads;
    this.require(heldBytes + excess, what);
    return Math.min(Math.floor((this.allowance - heldBytes) / excess), this.threads);
  }
}
