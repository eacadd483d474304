// The memory budget of one job. Shared buffers count against no limit of Node's, so the job counts them itself:
// it hands out large arrays or refuses them, counts them while they are held, and takes them back.
import { sharedBytes, sharedDoubles, sharedInts } from '../../workers/engine/arrays.js';
import { memoryError } from './errors.js';
import { addGarbage } from './garbage.js';
import { availableMemory, ceilings } from './machine.js';
import { formatSize } from './units.js';

const MIB = 2 ** 20;
/** What Node holds before any graph is read: the main thread with its buffers, and each worker with its own. */
const PROCESS_BYTES = 110 * MIB;
const THREAD_BYTES = 24 * MIB;
/** A budget too small for Node itself still leaves this share to the data. */
const LEAST_DATA_SHARE = 1 / 4;
const DEFAULT_SHARE = 0.8;

/** The bytes that a step takes for each edge and each node of a graph. */
export interface Cost {
  edge: number;
  node: number;
}

/** The bytes that the whole job will need, going by this share of its input. */
export interface Estimate {
  bytes: number;
  share: number;
}

/** Bytes that count against the budget until they are released. */
export class Reservation {
  bytes = 0;
}

/** The typed arrays and reservations in a value, at any depth of its arrays and objects. */
function contentsOf(value: unknown): (ArrayBufferView | Reservation)[] {
  if (ArrayBuffer.isView(value) || value instanceof Reservation) return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(contentsOf) : [];
}

export class Memory {
  /** The bytes that arrays may take. */
  readonly allowance: number;
  /** The most that has been counted at once. */
  peak = 0;
  /** Set while input is read, so that a refusal can name a budget that is enough for all of it. */
  estimate: (() => Estimate | undefined) | undefined;
  private used = 0;
  /** What the innermost step that has a name is doing, as a refusal calls it. */
  private activity = 'This job';
  private readonly overhead: number;
  private readonly reservations = new Set<Reservation>();
  private readonly byBuffer = new WeakMap<ArrayBufferLike, Reservation>();

  constructor(
    private readonly threads: number,
    readonly limit = Math.min(DEFAULT_SHARE * availableMemory(), ceilings.memory),
  ) {
    this.overhead = PROCESS_BYTES + threads * THREAD_BYTES;
    this.allowance = Math.max(limit - this.overhead, LEAST_DATA_SHARE * limit);
  }

  get free(): number {
    return this.allowance - this.used;
  }

  /** Refuses `what` unless so many bytes fit beside all that is counted. Arrays from here need no such call. */
  require(bytes: number, what = this.activity, wayOut = 'Raise --memory if the machine has it.'): void {
    if (bytes <= this.free) return;
    const whole = this.estimate?.();
    const arrays = Math.max(this.used + bytes, whole?.bytes ?? 0);
    const needed = formatSize(Math.min(arrays + this.overhead, arrays / LEAST_DATA_SHARE));
    const basis =
      whole?.bytes === arrays
        ? ` That is an estimate for the whole job, from ${Math.ceil(100 * whole.share)}% of the input.`
        : '';
    const shortfall = `${what} needs ${needed} of memory or more, but the budget is ${formatSize(this.limit)}.`;
    throw memoryError(`${shortfall}${basis} ${wayOut}`);
  }

  /** How many threads at once can each take `bytes`. Refuses `what` if not even one can. */
  threadsFor(bytes: number, what: string): number {
    const excess = bytes - THREAD_BYTES;
    if (excess <= 0) return this.threads;
    this.require(excess, what);
    return Math.min(Math.floor(this.free / excess), this.threads);
  }

  /** A new array of zeros in shared memory, which is counted, or refused if it does not fit. */
  ints(length: number): Int32Array {
    this.require(4 * length);
    return this.hold(sharedInts(length));
  }

  bytes(length: number): Uint8Array {
    this.require(length);
    return this.hold(sharedBytes(length));
  }

  doubles(length: number): Float64Array {
    this.require(8 * length);
    return this.hold(sharedDoubles(length));
  }

  /** Counts the arrays in a value that a task or an earlier job has made. A buffer counts once, as far as it is viewed. */
  hold<T>(value: T): T {
    for (const view of contentsOf(value)) {
      if (view instanceof Reservation) continue;
      const reservation = this.byBuffer.get(view.buffer) ?? new Reservation();
      this.byBuffer.set(view.buffer, reservation);
      this.reserve(Math.max(reservation.bytes, view.byteOffset + view.byteLength), reservation);
    }
    return value;
  }

  /** Counts memory that is not a plain array, or not yet. Given a `reservation`, it changes the size of that. */
  reserve(bytes: number, reservation = new Reservation()): Reservation {
    this.reservations.add(reservation);
    this.used += bytes - reservation.bytes;
    this.peak = Math.max(this.peak, this.used);
    reservation.bytes = bytes;
    return reservation;
  }

  /** Takes back the arrays and reservations in a value that is no longer referred to. They are freed before long. */
  release(value: unknown): void {
    for (const reservation of this.reservationsIn(value)) {
      addGarbage(reservation.bytes);
      this.reservations.delete(this.reserve(0, reservation));
    }
  }

  /** Runs a step, and then takes back all that it has taken but for the arrays in its result. Steps may nest. */
  async step<T>(work: () => Promise<T>, what = this.activity): Promise<T> {
    const earlier = [...this.reservations];
    const outer = this.activity;
    this.activity = what;
    let result: T | undefined;
    try {
      result = await work();
      return result;
    } finally {
      this.activity = outer;
      const kept = new Set([...earlier, ...this.reservationsIn(result)]);
      this.release([...this.reservations].filter((reservation) => !kept.has(reservation)));
    }
  }

  private reservationsIn(value: unknown): Reservation[] {
    return contentsOf(value).flatMap((item) =>
      item instanceof Reservation ? item : (this.byBuffer.get(item.buffer) ?? []),
    );
  }
}
