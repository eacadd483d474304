// The batches of codes that one task makes with one dictionary, on the heap. Kernels and parsers add rows to the
// current batch. Ending it interns its names, and sends its rows to the task's pairs or singles.
import { copyBytes, sharedCopy, sharedDoubles } from '../engine/arrays.js';
import { bytesAt, Region, take, withHeap, wordsAt } from '../engine/heap.js';
import { configure, kernels } from '../engine/kernels.js';
import type { CodedRows, Coding } from '../graph/ids/codes.js';
import { Interner } from '../graph/ids/dictionary.js';
import { Logger } from '../graph/ids/log.js';
import { narrowed, shortened, type WeightRange, type Weights } from '../graph/weights.js';
import type { ScanSettings } from './layout.js';

export class Batches {
  /** Set once the dictionary is full, to the bytes of the name at which it stopped. */
  overflow: number | undefined;
  private readonly pairs: number;
  private readonly singles: number;
  private readonly weights: number;
  private names = new Region();
  private readonly interner: Interner | Logger;
  private namesRoom = 0;

  /** The task gives at most so many `rows`, each with `idCount` ids. */
  constructor(
    private readonly settings: ScanSettings,
    private readonly coding: Coding,
    rows: number,
    idCount: number,
  ) {
    const { policy, weightBits = 64 } = settings;
    const { declaredIds, minWeight = -Infinity, maxWeight = Infinity, keepsWeights = false } = policy;
    this.interner = coding.log ? new Logger(coding.log) : new Interner(coding.dictionary);
    this.pairs = take(8 * rows * (idCount - 1));
    this.singles = take(4 * rows * idCount);
    this.weights = keepsWeights ? take(8 * rows) : 0;
    configure({
      isPacking: coding.log !== undefined,
      codeLimit: declaredIds === undefined ? coding.codeLimit : declaredIds + 1,
      declared: declaredIds !== undefined,
      hasOneId: idCount === 1,
      hasWeights: policy.weight !== undefined,
      leastWeight: narrowed(minWeight, weightBits),
      mostWeight: narrowed(maxWeight, weightBits),
      dropsZeros: false,
      mayBeRough: !keepsWeights,
    });
    kernels.startBatches(take(4 * rows), take(4 * rows), take(8 * rows), this.pairs, this.singles, this.weights);
    kernels.startNames(this.names.reserve(0));
  }

  /** Makes room for this many more bytes of names, for which it may end the batch. */
  reserve(bytes: number): void {
    if (kernels.namesEnd() + bytes <= this.names.at + this.namesRoom) return;
    this.end();
    this.namesRoom = Math.max(this.namesRoom, bytes);
    kernels.startNames(this.names.reserve(this.namesRoom));
  }

  /** Ends the batch. The local codes in these further columns, of `count` rows, become those of the dictionary too. */
  end(columns: number[] = [], count = 0): void {
    const names = wordsAt(this.names.at, kernels.namesEnd());
    const hasNames = names.length > 0;
    if (hasNames) this.overflow ??= this.interner.intern(names);
    // After an overflow the codes mean nothing, and the task is run again. Packed ids have their codes already.
    const resolves = hasNames && this.overflow === undefined && !this.coding.log;
    kernels.endBatch(resolves);
    if (resolves) for (const codes of columns) kernels.resolveNames(codes, count);
    if (hasNames) kernels.startNames(this.names.at);
  }

  /** Runs `work`, ends its last batch, and takes back the heap that it took, to which the names may have moved. */
  readonly borrowingHeap = (work: () => void): void => {
    const { namesRoom } = this;
    const names = Object.assign(new Region(), this.names);
    withHeap(() => {
      try {
        work();
      } finally {
        this.end();
        Object.assign(this, { names, namesRoom });
        kernels.startNames(names.at);
      }
    });
  };

  /** Ends the last batch, and moves the codes of all to shared memory. */
  finish(): CodedRows {
    this.end();
    const { interner, settings } = this;
    const { spare } = this.coding;
    // Declared ids need no naming.
    const singlesEnd = settings.policy.declaredIds === undefined ? kernels.singlesEnd.value : this.singles;
    const codes = {
      pairs: sharedCopy(wordsAt(this.pairs, kernels.pairsEnd.value), spare?.pairs),
      singles: sharedCopy(wordsAt(this.singles, singlesEnd), spare?.singles),
    };
    return {
      ...codes,
      weights: settings.policy.keepsWeights ? this.keptWeights() : undefined,
      lowestCode: kernels.lowestCode.value,
      highestCode: kernels.highestCode.value,
      overflow: this.overflow,
      ...(interner instanceof Logger && interner.finish(codes, kernels.highestCode.value >= 0)),
    };
  }

  /** What the finished batches tell of their weights. */
  weightFacts(): { belowWeight: number; aboveWeight: number; weightRange?: WeightRange } {
    const [least, most] = [kernels.leastSeen, kernels.mostSeen].map(({ value }) =>
      shortened(value, this.settings.weightBits ?? 64),
    );
    const weightRange = least <= most ? { least, most, hasFraction: Boolean(kernels.hasFraction.value) } : undefined;
    return { belowWeight: kernels.belowWeight.value, aboveWeight: kernels.aboveWeight.value, weightRange };
  }

  private keptWeights(): Weights {
    const kept = bytesAt(this.weights, kernels.keptEnd.value);
    const values = sharedDoubles(kept.length / 8);
    copyBytes(kept, values, 0);
    return { values, bits: this.settings.weightBits ?? 64 };
  }
}
