// What one reading builds up: the dictionary and the sink. At the end it gives each id its node.
import { sharedInts } from '../../workers/engine/arrays.js';
import type { IdForm } from '../../workers/graph/ids/block.js';
import type { ParseSettings } from '../../workers/read/batches.js';
import type { CodedRows, Parsed, Rules, Spare } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import { counted } from '../engine/units.js';
import type { Contents } from '../graph/graph.js';
import { GrowingDictionary } from '../graph/ids/dictionary.js';
import { orderIds } from '../graph/ids/order.js';
import type { Sink, SinkClass } from './sink.js';
import { EdgeSink } from './sink.js';

const LEAST_CODE_LIMIT = 2 ** 20;
const PIPE_CODE_LIMIT = 2 ** 27;

/**
 * Integers below this limit are their own codes, at a few bits for each possible one, and larger ones go to the
 * dictionary. The limit follows the size of the input, so that memory never follows the largest id.
 */
function codeLimitFor(job: Job, inputBytes: number): number {
  const bySize = Number.isFinite(inputBytes) ? inputBytes : PIPE_CODE_LIMIT;
  return Math.floor(Math.max(LEAST_CODE_LIMIT, Math.min(bySize, job.budget.allowance / 4, 2 ** 31)));
}

export interface Numbered extends Contents {
  /** How many of the ids are integers. */
  integers: number;
}

export class CodeStore {
  readonly codeLimit: number;
  private readonly dictionary: GrowingDictionary;
  private readonly sink: Sink;

  constructor(
    private readonly job: Job,
    inputBytes: number,
    ChosenSink: SinkClass = EdgeSink,
  ) {
    this.dictionary = new GrowingDictionary(job, inputBytes);
    this.sink = new ChosenSink(job);
    this.codeLimit = codeLimitFor(job, inputBytes);
  }

  get bytes(): number {
    return this.sink.bytes + this.dictionary.bytes;
  }

  /** Runs a parser. Its codes count only once they are added. */
  parse(
    rules: Rules,
    parser: (settings: ParseSettings) => Promise<Parsed>,
    spare: Spare | undefined = this.sink.spare(),
  ): Promise<Parsed> {
    return this.dictionary.parse((dictionary) => parser({ rules, dictionary, spare }));
  }

  /** `share` is how much of all input has been read, if that is known. */
  add(codes: CodedRows, areTies: boolean, share?: number): Promise<void> {
    return this.sink.add(codes, { areTies, share, otherBytes: this.dictionary.bytes });
  }

  /** Adds the nodes from 1 to `count`. */
  async declare(count: number): Promise<void> {
    this.job.budget.require(this.bytes + 16 * count, `A graph of ${counted(count, 'node')}`);
    const loneNodes = sharedInts(count);
    await this.job.overRanges('arrays.fillSequence', count, { array: loneNodes, first: 1 });
    await this.add({ edges: sharedInts(0), loneNodes, lowestCode: 0, highestCode: count }, false);
  }

  /** Gives each id its node, in the order of the ids. */
  async number(form: IdForm): Promise<Numbered> {
    const { job, sink } = this;
    const ranking = await sink.rank();
    const { codes } = ranking;
    if (codes.length > 0 && (form.kind === 'text' || codes[0] < 0)) {
      const { nodes, ...ordered } = await orderIds(job, ranking, this.dictionary.empty(), form, sink.bytes);
      return { ...ordered, ...(await sink.finish(ranking, nodes)) };
    }
    job.budget.require(this.bytes + codes.byteLength, `Numbering ${counted(codes.length, 'id')}`);
    return { ids: { kind: form.kind, values: codes }, integers: codes.length, ...(await sink.finish(ranking)) };
  }
}
