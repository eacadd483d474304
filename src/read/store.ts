// What one reading builds up: the dictionary or the log of packed ids, and the sink. At the end it gives each id its node.
import type { IdForm } from '../../workers/graph/ids/block.js';
import type { Ranks } from '../../workers/graph/ids/rank.js';
import type { ParseSettings } from '../../workers/read/batches.js';
import type { CodedRows, Parsed, Rules, Spare } from '../../workers/read/layout.js';
import { byteCount, counted, type Estimate, type Job, type Reservation, sharedInts } from '../engine/index.js';
import { GrowingDictionary } from '../graph/ids/dictionary.js';
import { type LoggedPart, PackedLog } from '../graph/ids/log.js';
import { ID_BYTES, orderIds } from '../graph/ids/order.js';
import { type IdTable, type Loaded, Nodes } from '../graph/index.js';
import type { Role } from './bytes/inputs.js';
import type { Sink, WithoutStats } from './sink.js';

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

/** A part that has been added, and that the sink has not got yet. */
interface HeldPart {
  rows: CodedRows;
  role: Role;
  share?: number;
  inspect?: () => Promise<void>;
  reservation: Reservation;
}

const isLogged = (rows: CodedRows): rows is CodedRows & LoggedPart => rows.logged !== undefined;

const bytesOf = ({ edges, loneNodes, weights }: CodedRows): number =>
  byteCount([edges, loneNodes]) + (weights?.values.byteLength ?? 0);

export class CodeStore<T extends Loaded> {
  readonly codeLimit: number;
  /** The share of all input that the first part has, if that is known. */
  firstShare: number | undefined;
  private readonly dictionary: GrowingDictionary;
  private readonly size = { edges: 0, rowBytes: 0, codes: 0, lowestCode: 0, highestCode: -1 };
  /** After each part: what the job would need if the input ended there. */
  private readonly history: Estimate[] = [{ share: 0, bytes: 0 }];

  /** The log is there until all its parts have left it, and takes ids while `isLogging`. */
  private log: PackedLog | undefined;
  private isLogging: boolean;
  private readonly held: HeldPart[] = [];

  /** `mayLog` says that nothing needs the codes of the rows before they are added. */
  constructor(
    private readonly job: Job,
    inputBytes: number,
    private readonly sink: Sink<T>,
    mayLog: boolean,
  ) {
    this.dictionary = new GrowingDictionary(job, inputBytes);
    this.codeLimit = codeLimitFor(job, inputBytes);
    this.log = mayLog ? PackedLog.for(job, inputBytes) : undefined;
    this.isLogging = this.log !== undefined;
    job.memory.estimate = () => this.estimate();
  }

  /** Runs a parser. Its codes count only once they are added. */
  async parse<P extends Parsed | undefined>(
    rules: Rules,
    parser: (settings: ParseSettings) => Promise<P>,
    spare: Spare | undefined = this.sink.spare(),
  ): Promise<P> {
    if (this.isLogging) {
      const parsed = await parser({ rules, dictionary: [], log: this.log?.shared, spare });
      if (parsed?.overflow === undefined) return parsed;
      this.isLogging = false;
      this.dictionary.open();
    }
    return this.dictionary.parse((dictionary) => parser({ rules, dictionary, spare }));
  }

  /** `share` is how much of all input has been read, if that is known. `inspect` runs once the codes are those that the sink gets. */
  async add(rows: CodedRows, role: Role, share?: number, inspect?: () => Promise<void>): Promise<void> {
    const { logged, edges, loneNodes } = rows;
    const fits = logged ? this.log?.accepts(logged) : edges.length + loneNodes.length === 0;
    // Few ids may stand in very many rows, which the sink may not need to keep.
    const { free, allowance } = this.job.memory;
    this.isLogging &&= Boolean(fits) && free > LEAST_FREE_SHARE * allowance;
    this.held.push({
      rows,
      role,
      share,
      inspect,
      reservation: this.job.memory.reserve(this.isLogging ? bytesOf(rows) : 0),
    });
    if (!this.isLogging) await this.internHeld();
  }

  private async internHeld(): Promise<void> {
    const { log, dictionary, codeLimit } = this;
    const intern = async ({ rows }: HeldPart) => (log && isLogged(rows) ? log.intern(rows, dictionary, codeLimit) : {});
    for await (const [part, range] of this.job.inOrder(this.held.splice(0), intern)) await this.pass(part, range);
  }

  /** Hands a part on to the sink. Its codes may have got another `range`. */
  private async pass(
    { rows: parsed, role, share, inspect, reservation }: HeldPart,
    range: Partial<CodedRows>,
  ): Promise<void> {
    const [{ size }, rows] = [this, { ...parsed, ...range }];
    this.job.memory.reserve(0, reservation);
    this.job.memory.release(reservation);
    await inspect?.();
    size.edges += rows.edges.length / 2;
    size.codes += rows.edges.length + rows.loneNodes.length;
    size.rowBytes += bytesOf(rows);
    size.lowestCode = Math.min(size.lowestCode, rows.lowestCode);
    size.highestCode = Math.max(size.highestCode, rows.highestCode);
    if (share) this.history.push({ share: Math.min(share, 1), bytes: this.bytesIfEnded() });
    return this.sink.add(rows, role);
  }

  /** Empties the log. If it has turned the codes into nodes, it gives their ids. */
  private async emptyLog({ kind }: IdForm): Promise<IdTable | undefined> {
    const parts = this.held.map(({ rows }) => rows).filter(isLogged);
    const numbered =
      this.isLogging && parts.length > 0 && this.log?.kind === kind ? await this.log.number(parts) : undefined;
    this.isLogging = false;
    if (!numbered) await this.internHeld();
    this.log?.release();
    this.log = undefined;
    for (const part of this.held.splice(0))
      await this.pass(part, { lowestCode: 0, highestCode: (numbered?.values.length ?? 0) - 1, areNodes: true });
    return numbered;
  }

  /** Adds the nodes from 1 to `count`. */
  async declare(count: number): Promise<void> {
    this.job.memory.require((4 + NUMBERING_BYTES) * count, `A graph of ${counted(count, 'node')}`);
    const loneNodes = sharedInts(count);
    await this.job.overRanges('arrays.fillSequence', count, { array: loneNodes, first: 1 });
    await this.add({ edges: sharedInts(0), loneNodes, lowestCode: 0, highestCode: count }, 'nodes');
  }

  codesSoFar(): Promise<Ranks> {
    return this.job.memory.step(async () => {
      const { table, lowest } = await this.sink.rank(this.size.lowestCode, this.size.highestCode);
      return { table, lowest };
    });
  }

  /** Gives each id its node, in the order of the ids. `integers` is how many of the ids are such. */
  async number(form: IdForm, areJoined = false): Promise<{ graph: WithoutStats<T>; integers: number }> {
    const { job, sink } = this;
    const logged = await this.emptyLog(form);
    if (logged) {
      const graph = await sink.finish(new Nodes(logged, areJoined));
      return { graph, integers: form.kind === 'integer' ? logged.values.length : 0 };
    }
    const ranking = await sink.rank(this.size.lowestCode, this.size.highestCode);
    const { codes } = ranking;
    const needsSorting = codes.length > 0 && (form.kind === 'text' || codes[0] < 0);
    if (!needsSorting) job.memory.require(0, `Numbering ${counted(codes.length, 'id')}`);
    const { ids, nodes, integers } = needsSorting
      ? await orderIds(job, ranking, this.dictionary.empty(), form)
      : { ids: { kind: form.kind, values: codes }, nodes: undefined, integers: codes.length };
    return { graph: await sink.finish(new Nodes(ids, areJoined), ranking, nodes), integers };
  }

  /** The greater of what numbering the ids and what the job after it would take. */
  private bytesIfEnded({ edges, rowBytes, codes, lowestCode, highestCode } = this.size): number {
    const { sink } = this;
    // Threads parse ahead, so the dictionary has more ids than the rows so far.
    const [names, { ids, bytes }] = [Math.min(-lowestCode, codes), this.dictionary.size];
    const nodes = Math.min(names + highestCode + 1, codes);
    const numbering = TABLE_BYTES * names + NUMBERING_BYTES * nodes;
    const job = sink.next.edge * edges + (sink.next.node + 4) * nodes;
    return (
      MARGIN * ((names && (names * bytes) / ids) + sink.bytesFor({ nodes, edges, rowBytes }) + Math.max(numbering, job))
    );
  }

  /** New ids get rarer as a file goes on, so the need is taken to grow as it has in the later half of what was read. */
  private estimate(): Estimate | undefined {
    const { share, bytes } = this.history[this.history.length - 1];
    const middle = this.history.findLast((earlier) => earlier.share < share / 2);
    if (middle) return { share, bytes: bytes + ((bytes - middle.bytes) * (1 - share)) / (share - middle.share) };
    // Until the first part is done, there are only the ids in the dictionary to go by.
    const [{ ids }, { firstShare }] = [this.dictionary.size, this];
    const size = { edges: ids / 2, rowBytes: 4 * ids, codes: ids, lowestCode: -ids, highestCode: -1 };
    return firstShare ? { share: firstShare, bytes: this.bytesIfEnded(size) / firstShare } : undefined;
  }
}
