// What one reading builds up for one kind of ids: the dictionary or the log of packed ids. It hands the codes of the
// rows on to a sink, and at the end gives each id its node.
import type { IdForm } from '../../../workers/graph/ids/block.js';
import type { CodedRows, Coding } from '../../../workers/graph/ids/codes.js';
import type { PartCodes } from '../../../workers/graph/ids/log.js';
import { hasAny, type Ranking } from '../../../workers/graph/ids/rank.js';
import type { IdTable } from '../../../workers/graph/ids/table.js';
import { type Blocks, byteCount, type Cost, type Estimate, type Job, type Reservation } from '../../engine/index.js';
import { LABELLING_COST } from '../clustering.js';
import { GrowingDictionary } from './dictionary.js';
import { type LoggedPart, PackedLog, withStems } from './log.js';
import { ID_BYTES, orderIds } from './order.js';
import { rankCodes, renumber } from './rank.js';

const LEAST_CODE_LIMIT = 2 ** 20;
const PIPE_CODE_LIMIT = 2 ** 27;

/**
 * Integers below this limit are their own codes, at a few bits for each possible one, and larger ones go to the
 * dictionary. The limit follows the size of the input, so that memory never follows the largest id.
 */
function codeLimitFor(job: Job, inputBytes: number): number {
  const bySize = Number.isFinite(inputBytes) ? inputBytes : PIPE_CODE_LIMIT;
  return Math.floor(Math.max(LEAST_CODE_LIMIT, Math.min(bySize, job.memory.allowance / 4, 2 ** 31)));
}

/** Beside its entry, an id takes up to this much of the dictionary's tables. */
const TABLE_BYTES = 26;
/** While the ids are numbered, each has a code, a node and a place in the table of ids. */
export const NUMBERING_BYTES = 4 + ID_BYTES;

/** Rows are held for the log only while this share of the allowance is free. */
const LEAST_FREE_SHARE = 1 / 2;

/** An estimate errs on the high side, so that following it works at the first try. */
const MARGIN = 1.1;

/** How much has been read so far. The nodes are an estimate from above. */
export interface InputSize {
  nodes: number;
  edges: number;
  /** The bytes of all rows as the scan gives them. */
  rowBytes: number;
}

/** Takes the codes of all rows, in the order of the input. */
export interface Sink<R extends CodedRows = CodedRows> {
  /** What the job takes after the reading, beside the graph. */
  readonly next: Cost;
  /** About what it would hold if the input ended at this size. */
  bytesFor(size: InputSize): number;
  /** Codes that it no longer needs, whose memory may be used again. */
  spare?(): PartCodes | undefined;
  add(rows: R): Promise<void>;
  /** Ranks the codes so far, which lie between these two. */
  rank(lowest: number, highest: number): Promise<Ranking>;
}

/** The sink that keeps every row. */
export class KeepingSink<R extends CodedRows = CodedRows> implements Sink<R> {
  readonly parts: R[] = [];

  constructor(
    protected readonly job: Job,
    readonly next: Cost = LABELLING_COST,
  ) {}

  bytesFor({ rowBytes }: InputSize): number {
    return rowBytes;
  }

  async add(rows: R): Promise<void> {
    this.parts.push(rows);
    this.job.memory.hold([rows.pairs, rows.singles, rows.weights]);
  }

  rank(lowest: number, highest: number): Promise<Ranking> {
    const blocks = this.parts.flatMap(({ pairs, singles }) => [pairs, singles]);
    return rankCodes(this.job, blocks, lowest, highest);
  }
}

export interface Numbering<R = unknown> {
  /** The ids in their order, and how many of them are integers. */
  ids: IdTable;
  integers: number;
  /** Absent if the codes are nodes already. The nodes are the ranks themselves, unless `nodeOfRank` is given. */
  ranking?: Ranking;
  nodeOfRank?: Int32Array;
  /** Of the parts that were added last, those that have an id of an earlier part. */
  overlapping: R[];
}

/** Turns the codes in some blocks into nodes, in place. */
export async function renumberAll(job: Job, blocks: Blocks, { ranking, nodeOfRank }: Numbering): Promise<void> {
  if (ranking) await renumber(job, blocks, ranking, nodeOfRank);
}

/** A part that has been added, and that the sink has not got yet. */
interface HeldPart<R> {
  rows: R;
  isLast: boolean;
  reservation: Reservation;
}

const isLogged = <R extends CodedRows>(rows: R): rows is R & LoggedPart => rows.logged !== undefined;

const bytesOf = ({ pairs, singles, weights }: CodedRows): number =>
  byteCount([pairs, singles]) + (weights?.values.byteLength ?? 0);

/** The `share` of a part is how much of all input has been read with it, if that is known. */
export class IdStore<R extends CodedRows & { share?: number } = CodedRows> {
  /** The share of all input that the first part has, if that is known. */
  firstShare: number | undefined;
  private readonly codeLimit: number;
  private readonly dictionary: GrowingDictionary;
  private readonly size = { edges: 0, rowBytes: 0, codes: 0, lowestCode: 0, highestCode: -1 };
  /** After each part: what the job would need if the input ended there. */
  private readonly history: Estimate[] = [{ share: 0, bytes: 0 }];

  /** The log is there until all its parts have left it, and takes ids while `isLogging`. */
  private log: PackedLog | undefined;
  private isLogging: boolean;
  private readonly held: HeldPart<R>[] = [];
  private readonly last: R[] = [];

  /** `mayLog` says that nothing needs the codes of the rows before they are added. */
  constructor(
    private readonly job: Job,
    inputBytes: number,
    private readonly sink: Sink<R>,
    mayLog: boolean,
    /** Gets each part just before the sink, when equal ids have equal codes. */
    private readonly onPart?: (rows: R) => void,
  ) {
    this.dictionary = new GrowingDictionary(job, inputBytes);
    this.codeLimit = codeLimitFor(job, inputBytes);
    this.log = mayLog ? PackedLog.for(job, inputBytes) : undefined;
    this.isLogging = this.log !== undefined;
  }

  /** Runs a task that makes codes, and again if it overflows. Its codes count only once they are added. */
  async code<P extends Pick<CodedRows, 'overflow' | 'stem'> | undefined>(
    task: (coding: Coding) => Promise<P>,
    spare = this.sink.spare?.(),
  ): Promise<P> {
    const common = { codeLimit: this.codeLimit, spare: spare && { pairs: spare.pairs, singles: spare.singles } };
    while (this.log && this.isLogging) {
      const tried = this.log.shared;
      const coded = await task({ ...common, dictionary: [], log: tried });
      if (coded?.overflow === undefined) return coded;
      if (this.log?.adapts(tried, coded.stem)) continue;
      this.isLogging = false;
      this.dictionary.open();
    }
    return this.dictionary.parse((dictionary) => task({ ...common, dictionary }));
  }

  /** A part that `isLast` reaches the sink only at the end, once it has been compared with the others. */
  async add(rows: R, isLast = false): Promise<void> {
    const { logged, pairs, singles } = rows;
    const fits = logged ? this.log?.accepts(logged) : pairs.length + singles.length === 0;
    // Few ids may stand in very many rows, which the sink may not need to keep.
    const { free, allowance } = this.job.memory;
    this.isLogging &&= Boolean(fits) && free > LEAST_FREE_SHARE * allowance;
    this.held.push({ rows, isLast, reservation: this.job.memory.reserve(this.isLogging ? bytesOf(rows) : 0) });
    if (!this.isLogging) await this.internHeld();
  }

  private async internHeld(): Promise<void> {
    const { log, dictionary, codeLimit } = this;
    const intern = async ({ rows }: HeldPart<R>) =>
      log && isLogged(rows) ? log.intern(rows, dictionary, codeLimit) : {};
    for await (const [part, range] of this.job.inOrder(this.held.splice(0), intern)) await this.pass(part, range);
  }

  /** Hands a part on to the sink. Its codes may have got another `range`. */
  private async pass({ rows, isLast, reservation }: HeldPart<R>, range: Partial<CodedRows>): Promise<void> {
    const { size } = this;
    Object.assign(rows, range);
    this.onPart?.(rows);
    this.job.memory.reserve(0, reservation);
    this.job.memory.release(reservation);
    size.edges += rows.pairs.length / 2;
    size.codes += rows.pairs.length + rows.singles.length;
    size.rowBytes += bytesOf(rows);
    size.lowestCode = Math.min(size.lowestCode, rows.lowestCode);
    size.highestCode = Math.max(size.highestCode, rows.highestCode);
    if (rows.share) this.history.push({ share: Math.min(rows.share, 1), bytes: this.bytesIfEnded() });
    if (!isLast) return this.sink.add(rows);
    this.job.memory.hold(rows.singles);
    this.last.push(rows);
  }

  /** Empties the log. If it has turned the codes into nodes, it gives their ids. */
  private async emptyLog(form: IdForm): Promise<IdTable | undefined> {
    const parts = this.held.map(({ rows }) => rows).filter(isLogged);
    const numbered =
      this.isLogging && parts.length > 0 && this.log?.suits(form) ? await this.log.number(parts) : undefined;
    this.isLogging = false;
    if (!numbered) await this.internHeld();
    this.log?.release();
    this.log = undefined;
    for (const part of this.held.splice(0))
      await this.pass(part, { lowestCode: 0, highestCode: (numbered?.values.length ?? 0) - 1, areNodes: true });
    return numbered;
  }

  private rank(): Promise<Ranking> {
    return this.sink.rank(this.size.lowestCode, this.size.highestCode);
  }

  /** Gives each id its node, in the order of the ids. */
  async number(form: IdForm): Promise<Numbering<R>> {
    const { job, last } = this;
    const logged = await this.emptyLog(form);
    let overlapping: R[] = [];
    if (last.length > 0)
      await job.memory.step(async () => {
        const earlier = await this.rank();
        overlapping = last.filter(({ singles }) => hasAny(earlier, singles));
      });
    for (const rows of last) await this.sink.add(rows);
    if (logged)
      return {
        ids: await withStems(job, logged),
        integers: form.kind === 'integer' ? logged.values.length : 0,
        overlapping,
      };
    const ranking = await this.rank();
    const { codes } = ranking;
    const areInOrder = codes.length === 0 || (form.kind === 'integer' && codes[0] >= 0);
    if (areInOrder) return { ids: { kind: form.kind, values: codes }, integers: codes.length, ranking, overlapping };
    const { ids, nodes, integers } = await orderIds(job, ranking, this.dictionary.empty(), form);
    return { ids, integers, ranking, nodeOfRank: nodes, overlapping };
  }

  /** The greater of what numbering the ids and what the job after it would take. */
  private bytesIfEnded({ edges, rowBytes, codes, lowestCode, highestCode } = this.size): number {
    const { sink } = this;
    // Threads parse ahead, so the dictionary has more ids than the rows so far.
    const names = Math.min(-lowestCode, codes);
    const { ids, bytes } = this.dictionary.size;
    const nodes = Math.min(names + highestCode + 1, codes);
    const numbering = TABLE_BYTES * names + NUMBERING_BYTES * nodes;
    const job = sink.next.edge * edges + (sink.next.node + 4) * nodes;
    return (
      MARGIN * ((names && (names * bytes) / ids) + sink.bytesFor({ nodes, edges, rowBytes }) + Math.max(numbering, job))
    );
  }

  /** New ids get rarer as a file goes on, so the need is taken to grow as it has in the later half of what was read. */
  estimate(): Estimate | undefined {
    const { share, bytes } = this.history[this.history.length - 1];
    const middle = this.history.findLast((earlier) => earlier.share < share / 2);
    if (middle) return { share, bytes: bytes + ((bytes - middle.bytes) * (1 - share)) / (share - middle.share) };
    // Until the first part is done, there are only the ids in the dictionary to go by.
    const { ids } = this.dictionary.size;
    const { firstShare } = this;
    const size = { edges: ids / 2, rowBytes: 4 * ids, codes: ids, lowestCode: -ids, highestCode: -1 };
    return firstShare ? { share: firstShare, bytes: this.bytesIfEnded(size) / firstShare } : undefined;
  }
}
