// What one reading builds up: the dictionary and the sink. At the end it gives each id its node.
import { sharedInts } from '../../workers/arrays.js';
import type { IdForm } from '../../workers/ids/block.js';
import type { Intake } from '../../workers/read/batches.js';
import type { Keys, Parsed, Rules, Spare } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import type { Contents } from '../graph.js';
import { GrowingDictionary } from '../ids/dictionary.js';
import { orderIds } from '../ids/order.js';
import { counted } from '../units.js';
import { EdgeSink, type Sink, type SinkClass } from './sink.js';

const LEAST_KEY_LIMIT = 2 ** 20;
const PIPE_KEY_LIMIT = 2 ** 27;

/**
 * Integers below this limit are their own keys, at a few bits for each possible one, and larger ones go to the
 * dictionary. The limit follows the size of the input, so that memory never follows the largest id.
 */
function keyLimitFor(job: Job, inputBytes: number): number {
  const bySize = Number.isFinite(inputBytes) ? inputBytes : PIPE_KEY_LIMIT;
  return Math.floor(Math.max(LEAST_KEY_LIMIT, Math.min(bySize, job.budget.allowance / 4, 2 ** 31)));
}

export interface Numbered extends Contents {
  /** How many of the ids are integers. */
  integers: number;
}

export class KeyStore {
  readonly keyLimit: number;
  private readonly dictionary: GrowingDictionary;
  private readonly sink: Sink;

  constructor(
    private readonly job: Job,
    inputBytes: number,
    ChosenSink: SinkClass = EdgeSink,
  ) {
    this.dictionary = new GrowingDictionary(job, inputBytes);
    this.sink = new ChosenSink(job);
    this.keyLimit = keyLimitFor(job, inputBytes);
  }

  get bytes(): number {
    return this.sink.bytes + this.dictionary.bytes;
  }

  /** Runs a parser. Its keys count only once they are added. */
  parse(
    rules: Rules,
    parser: (intake: Intake) => Promise<Parsed>,
    spare: Spare | undefined = this.sink.spare(),
  ): Promise<Parsed> {
    return this.dictionary.parse((dictionary) => parser({ rules, dictionary, spare }));
  }

  /** `share` is how much of all input has been read, if that is known. */
  add(keys: Keys, areTies: boolean, share?: number): Promise<void> {
    return this.sink.add(keys, { areTies, share, otherBytes: this.dictionary.bytes });
  }

  /** Adds the nodes from 1 to `count`. */
  async declare(count: number): Promise<void> {
    this.job.budget.require(this.bytes + 16 * count, `A graph of ${counted(count, 'node')}`);
    const loners = sharedInts(count);
    await this.job.overRanges('arrays.fillSequence', count, { array: loners, first: 1 });
    await this.add({ edges: sharedInts(0), loners, lowestKey: 0, highestKey: count }, false);
  }

  /** Gives each id its node, in the order of the ids. */
  async number(form: IdForm): Promise<Numbered> {
    const { job, sink } = this;
    const ranking = await sink.rank();
    const { keys } = ranking;
    if (keys.length > 0 && (form.kind === 'text' || keys[0] < 0)) {
      const { nodes, ...ordered } = await orderIds(job, ranking, this.dictionary.empty(), form, sink.bytes);
      return { ...ordered, ...(await sink.finish(ranking, nodes)) };
    }
    job.budget.require(this.bytes + keys.byteLength, `Numbering ${counted(keys.length, 'id')}`);
    return { ids: { kind: form.kind, values: keys }, integers: keys.length, ...(await sink.finish(ranking)) };
  }
}
