// The batches of one parsing task, on the heap. Kernels and parsers add rows to the current batch. Ending it interns
// its names, and sends its rows to the task's edges or loners.
import { copyBytes, sharedCopy, sharedDoubles } from '../arrays.js';
import { bytesAt, Region, take, wordsAt } from '../engine/heap.js';
import { kernels } from '../engine/kernels.js';
import { type Dictionary, Interner } from '../ids/dictionary.js';
import type { Keys, Parsed, Rules, Spare, Weights } from './layout.js';
import { narrowed } from './weight.js';

/** What every parsing task is given. */
export interface Intake {
  rules: Rules;
  dictionary: Dictionary;
  spare?: Spare;
  /** Whether the budget has no room for every thread to keep the memory that this task takes. */
  isTight?: boolean;
  /** The bits of the weights, where the file holds floats. */
  weightBits?: Weights['bits'];
}

/** The most that an id adds to the names beyond its own bytes. */
export const NAME_BYTES = 24;

export class Batches {
  /** Set once the dictionary is full, to the bytes of the name at which it stopped. */
  overflow: number | undefined;
  private readonly edges: number;
  private readonly loners: number;
  private readonly weights: number;
  private readonly names = new Region();
  private readonly interner: Interner;
  private namesRoom = 0;

  /** The task gives at most `rows` rows. */
  constructor(
    private readonly intake: Intake,
    rows: number,
  ) {
    const { rules, weightBits = 64 } = intake;
    const { keyLimit, declared, minWeight = -Infinity, maxWeight = Infinity, keepsWeights = false } = rules;
    this.interner = new Interner(intake.dictionary);
    this.edges = take(8 * rows);
    this.loners = take(8 * rows);
    this.weights = keepsWeights ? take(8 * rows) : 0;
    kernels.startBatches(take(4 * rows), take(4 * rows), take(8 * rows), this.edges, this.loners, this.weights);
    kernels.setKeys(keyLimit, declared);
    kernels.setLimits(narrowed(minWeight, weightBits), narrowed(maxWeight, weightBits), keepsWeights);
    kernels.startNames(this.names.reserve(0));
  }

  /** Makes room for this many more bytes of names, for which it may end the batch. */
  reserve(bytes: number): void {
    if (kernels.namesEnd() + bytes <= this.names.at + this.namesRoom) return;
    this.end();
    this.namesRoom = Math.max(this.namesRoom, bytes);
    kernels.startNames(this.names.reserve(this.namesRoom));
  }

  /** Ends the batch. The local keys in these further columns, of `count` rows, become those of the dictionary too. */
  end(columns: number[] = [], count = 0): void {
    const names = wordsAt(this.names.at, kernels.namesEnd());
    const hasNames = names.length > 0;
    if (hasNames) this.overflow ??= this.interner.intern(names);
    // After an overflow the keys mean nothing, and the task is run again.
    const resolves = hasNames && this.overflow === undefined;
    kernels.endBatch(resolves);
    if (resolves) for (const keys of columns) kernels.resolveNames(keys, count);
    if (hasNames) kernels.startNames(this.names.at);
  }

  /** Ends the last batch, and moves the keys of all to shared memory. */
  finish(): Keys & Pick<Parsed, 'belowWeight' | 'aboveWeight' | 'overflow'> {
    this.end();
    const { spare, rules } = this.intake;
    // Declared nodes need no naming.
    const lonersEnd = rules.declared ? this.loners : kernels.lonersEnd.value;
    return {
      edges: sharedCopy(wordsAt(this.edges, kernels.edgesEnd.value), spare?.edges),
      weights: rules.keepsWeights ? this.keptWeights() : undefined,
      loners: sharedCopy(wordsAt(this.loners, lonersEnd), spare?.loners),
      lowestKey: kernels.lowestKey.value,
      highestKey: kernels.highestKey.value,
      belowWeight: kernels.lightRows.value,
      aboveWeight: kernels.heavyRows.value,
      overflow: this.overflow,
    };
  }

  private keptWeights(): Weights {
    const kept = bytesAt(this.weights, kernels.keptEnd.value);
    const values = sharedDoubles(kept.length / 8);
    copyBytes(kept, values, 0);
    return { values, bits: this.intake.weightBits ?? 64 };
  }
}
