// The batches of one parsing task, on the heap. Kernels and parsers add rows to the current batch. Ending it interns
// its names, and sends its rows to the task's edges or lone nodes.

import { copyBytes, sharedCopy, sharedDoubles } from '../engine/arrays.js';
import { bytesAt, Region, take, withHeap, wordsAt } from '../engine/heap.js';
import { configure, kernels } from '../engine/kernels.js';
import { type Dictionary, Interner } from '../graph/ids/dictionary.js';
import { type IdLog, Logger } from '../graph/ids/log.js';
import { narrowed, shortened, type WeightRange, type Weights } from '../graph/weights.js';
import type { CodedRows, Parsed, Rules, Spare } from './layout.js';
import { LineRecords } from './line-records.js';

/** What every parsing task is given. */
export interface ParseSettings {
  rules: Rules;
  dictionary: Dictionary;
  /** If given, it takes the ids in place of the dictionary. */
  log?: IdLog;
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
  readonly lineRecords: LineRecords | undefined;
  private readonly edges: number;
  private readonly loneNodes: number;
  private readonly weights: number;
  private names = new Region();
  private readonly interner: Interner | Logger;
  private namesRoom = 0;

  /** The task gives at most `rows` rows. */
  constructor(
    private readonly settings: ParseSettings,
    rows: number,
  ) {
    const { rules, weightBits = 64 } = settings;
    const { codeLimit, declared, minWeight = -Infinity, maxWeight = Infinity, keepsWeights = false } = rules;
    this.interner = settings.log ? new Logger(settings.log) : new Interner(settings.dictionary);
    configure({ isPacking: settings.log !== undefined });
    this.edges = take(8 * rows);
    this.loneNodes = take(8 * rows);
    this.weights = keepsWeights ? take(8 * rows) : 0;
    // A blank line takes half as much as the shortest row.
    this.lineRecords = rules.keepsLines ? new LineRecords(2 * rows + 1) : undefined;
    const [leastWeight, mostWeight] = [minWeight, maxWeight].map((limit) => narrowed(limit, weightBits));
    configure({ codeLimit, declared, leastWeight, mostWeight, mayBeRough: !keepsWeights });
    configure({ hasWeights: rules.weight !== undefined, leastSeen: Infinity, mostSeen: -Infinity, hasFraction: false });
    configure({ sources: take(4 * rows), targets: take(4 * rows), weights: take(8 * rows), rows: 0 });
    configure({ edgesEnd: this.edges, loneNodesEnd: this.loneNodes, keptEnd: this.weights });
    configure({ lowestCode: 0, highestCode: -1, belowWeight: 0, aboveWeight: 0 });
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
    const resolves = hasNames && this.overflow === undefined && !this.settings.log;
    kernels.endBatch(resolves);
    if (resolves) this.lineRecords?.resolve();
    if (resolves) for (const codes of columns) kernels.resolveNames(codes, count);
    if (hasNames) kernels.startNames(this.names.at);
  }

  /** Runs `work`, ends its last batch, and takes back the heap that it took, to which the names may have moved. */
  borrowingHeap(work: () => void): void {
    const [{ namesRoom }, names] = [this, Object.assign(new Region(), this.names)];
    withHeap(() => {
      try {
        work();
      } finally {
        this.end();
        Object.assign(this, { names, namesRoom });
        kernels.startNames(names.at);
      }
    });
  }

  /** Ends the last batch, and moves the codes of all to shared memory. */
  finish(lines: number): CodedRows & Pick<Parsed, 'belowWeight' | 'aboveWeight' | 'weightRange' | 'overflow'> {
    this.end();
    const { spare, rules } = this.settings;
    // Declared nodes need no naming.
    const loneNodesEnd = rules.declared ? this.loneNodes : kernels.loneNodesEnd.value;
    const codes = {
      edges: sharedCopy(wordsAt(this.edges, kernels.edgesEnd.value), spare?.edges),
      loneNodes: sharedCopy(wordsAt(this.loneNodes, loneNodesEnd), spare?.loneNodes),
      lineRecords: this.lineRecords?.finish(lines),
    };
    const { interner } = this;
    const logged =
      this.overflow === undefined && interner instanceof Logger
        ? interner.finish(codes, kernels.highestCode.value >= 0)
        : undefined;
    return {
      ...codes,
      logged: logged || undefined,
      weights: rules.keepsWeights ? this.keptWeights() : undefined,
      lowestCode: kernels.lowestCode.value,
      highestCode: kernels.highestCode.value,
      belowWeight: kernels.belowWeight.value,
      aboveWeight: kernels.aboveWeight.value,
      weightRange: this.weightRange(),
      overflow: logged === false ? 0 : this.overflow,
    };
  }

  private weightRange(): WeightRange | undefined {
    const { weightBits = 64 } = this.settings;
    const [least, most] = [kernels.leastSeen.value, kernels.mostSeen.value];
    if (least > most) return undefined;
    const hasFraction = Boolean(kernels.hasFraction.value);
    return { least: shortened(least, weightBits), most: shortened(most, weightBits), hasFraction };
  }

  private keptWeights(): Weights {
    const kept = bytesAt(this.weights, kernels.keptEnd.value);
    const values = sharedDoubles(kept.length / 8);
    copyBytes(kept, values, 0);
    return { values, bits: this.settings.weightBits ?? 64 };
  }
}
