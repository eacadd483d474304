// The scan: from files to typed batches, in their order. It knows nothing of graphs.
//
// Threads scan parts ahead, on the guess that none starts inside quotes. The main thread takes the results in order,
// and has a part scanned again where the guess was wrong. Only the codes of a batch that is given out count as ids.

import type { CodedRows, Coding } from '../../../workers/graph/ids/codes.js';
import { numberRows } from '../../../workers/graph/records.js';
import type { RowPolicy, Scanned } from '../../../workers/read/layout.js';
import { CcfError, inputError, type Job, sumOf } from '../../engine/index.js';
import { IdStore, KeepingSink, type Numbering, type Sink } from '../../graph/ids/store.js';
import { Nodes } from '../../graph/index.js';
import type { Input } from '../bytes/inputs.js';
import { openSource } from '../bytes/source.js';
import type { ReadPlan } from '../plan.js';
import { type ColumnList, type Context, type Request, ROW_NUMBER, type Siblings } from '../schema/schema.js';
import { Survey } from '../schema/survey.js';
import { alikeFrom, listingOf, showNothingNew } from './alike.js';
import { chunkBytesFor } from './chunks.js';
import { countsAmong } from './doubts.js';
import { FieldStores } from './field-stores.js';
import { FileLog } from './file-log.js';
import { type OpenFile, openFile } from './open.js';
import type { Part } from './parts.js';
import { ReadLog } from './read-log.js';
import { sideWatcher } from './sides.js';

/** Some rows of one file. */
export interface Batch extends Scanned {
  log: FileLog;
  /** How much of all input has been read with them, if that is known. */
  share?: number;
}

/** The codes of a batch, or of ids that a format only declares. */
export type IdRows = CodedRows & Partial<Batch>;

/** A second guess takes another model, because the first file of a table may be empty. */
const GUESSES = 2;

/** A part of a file or, with none, its end. */
interface Step {
  input: Input;
  log: FileLog;
  part?: Part;
  /** Given if the part is these further files, which are guessed to be like that one. It gives their own steps. */
  alike?: { inputs: Input[]; steps(): AsyncIterable<Step> };
}

async function* stepsOf({ input, log }: Step, parts: AsyncIterable<Part> | Iterable<Part>): AsyncGenerator<Step> {
  for await (const part of parts) yield { input, log, part };
}

/** Ends a scan in which a text id has contradicted the schema of earlier rows. */
class Contradiction extends Error {}

const policyFor = (request: Request, file: OpenFile, isText: boolean): RowPolicy => ({
  ids: request.ids ?? (file.text || isText ? 'likely-text' : 'likely-integer'),
  isExact: request.isLabels,
  declaredIds: file.declaredNodes,
  skipInvalid: request.skipInvalid,
  missingOk: request.missingOk || (request.tableUse === 'written' && !request.isInput),
  marks: request.missingMarks === false ? 'none' : file.isOurs && request.idCount === 2 ? 'surest' : undefined,
  markedIds: request.markedIds,
  userMarks: request.userMarks,
  weight: file.weight && (file.weight.isWatched ? 'watched' : 'used'),
  minWeight: request.minWeight,
  maxWeight: request.maxWeight,
  keepsWeights:
    request.direction !== undefined && file.weight !== undefined && !(file.weight.isWatched && request.isInput),
  keepsLines: request.tableUse !== undefined || request.numbersRows,
  numbersRows: request.numbersRows,
});

interface ScanSetting {
  job: Job;
  /** All that will be scanned. */
  inputs: Input[];
  plan: ReadPlan;
  /** Whether the ids are bound as text. It becomes true if a row demands that. */
  isText: boolean;
  /** Whether the ids may go to the log, because nothing needs their codes before the end. */
  mayLog: boolean;
}

/** Damage in a compressed file may pass for a bad row, and show only at the checksum behind it. */
async function causeOf(error: unknown, { job, inputs }: ScanSetting): Promise<unknown> {
  const input = inputs.find(({ name }) => error instanceof CcfError && error.code === 'input' && name === error.file);
  if (!input?.canReadAgain) return error;
  try {
    const { stream, layers } = await openSource(job, input);
    if (layers.length > 0) for await (const _ of stream.borrowed());
    return error;
  } catch (damage) {
    return damage;
  } finally {
    input.close();
  }
}

/** Runs an `attempt` to scan. If a row contradicts the schema, it does so once more, with the ids bound as text. */
export async function withRestart<T>(setting: ScanSetting, attempt: () => Promise<T>): Promise<T> {
  try {
    return await setting.job.memory.step(attempt);
  } catch (error) {
    if (!(error instanceof Contradiction)) throw await causeOf(error, setting);
    setting.isText = true;
    return setting.job.memory.step(attempt);
  }
}

export class Scanner {
  readonly log: ReadLog;
  /** The caller adds the batches to this. The fields are added to theirs as they are scanned. */
  readonly ids: IdStore<IdRows>;
  readonly fields: FieldStores;
  private readonly totalBytes: number | undefined;
  private readonly running = new Set<Promise<unknown>>();
  private bytesBefore = 0;
  private lastRow = 0;

  constructor(
    readonly setting: ScanSetting,
    sink: Sink<IdRows>,
  ) {
    const { job, inputs, plan, mayLog } = setting;
    const total = sumOf(inputs.map(({ length }) => length ?? Infinity));
    this.totalBytes = Number.isFinite(total) ? total : undefined;
    this.log = new ReadLog(plan);
    this.ids = new IdStore<IdRows>(job, total, sink, mayLog, sideWatcher());
    // The values of a key are compared within their task, for which they need the codes of the dictionary.
    this.fields = new FieldStores(job, ({ type }) => new IdStore(job, total, new KeepingSink(job), type !== 'key'));
    job.memory.estimate = () => this.ids.estimate();
    job.progress('read', 0, this.totalBytes);
  }

  /** The survey of the columns of some inputs. It starts with the `known` lists, which other processes have found. */
  survey(inputs: Input[], request: Request, known?: ColumnList[]): Survey {
    return new Survey(inputs, (input, siblings) => openFile(input, this.contextOf(input, request, siblings)), known);
  }

  scan(inputs: Input[], request: Request, survey: Survey): AsyncGenerator<Batch> {
    const guesses = request.isInput && !request.tableUse && !request.numbersRows ? GUESSES : 0;
    return this.batchesOf(this.steps(inputs, request, survey, guesses));
  }

  /** Ends the scan, and gives each id its node. `asText` says that other processes have found text ids. */
  async number(asText = false): Promise<{ nodes: Nodes; numbering: Numbering<IdRows> }> {
    const { log } = this;
    this.setting.job.progress('index', 0);
    const numbering = await this.ids.number({
      kind: asText || log.idsAreText ? 'text' : 'integer',
      respelled: log.isRespelled,
    });
    const { joins } = log.columns;
    const sides = joins.flatMap(({ prefix }) => prefix ?? []).slice(0, 2);
    const nodes = new Nodes(numbering.ids, joins.length > 0, sides.length === 2 ? sides : undefined);
    Object.assign(log.counts, { integers: numbering.integers }, countsAmong(nodes));
    return { nodes, numbering };
  }

  private async *batchesOf(steps: AsyncIterable<Step>): AsyncGenerator<Batch> {
    for await (const [step, guessed] of this.setting.job.inOrder(steps, (next) => this.scanPart(next))) {
      const { input, log, part, alike } = step;
      if (!alike && this.log.logs.at(-1) !== log) this.log.logs.push(log);
      if (!part) {
        log.end();
        this.bytesBefore += input.size ?? input.position;
      } else if (alike && !(guessed && showNothingNew(guessed, log))) {
        yield* this.batchesOf(alike.steps());
      } else if (!guessed) {
        yield* this.batchesOf(stepsOf(step, part.otherwise?.() ?? []));
      } else {
        yield await this.take(step, part, (log.unfinished && (await this.scanPart(step, guessed))) || guessed);
      }
    }
  }

  private async take({ log, alike }: Step, part: Part, scanned: Scanned): Promise<Batch> {
    const { job, inputs } = this.setting;
    part.release?.();
    const listsBefore = log.counts.lists;
    log.add(scanned);
    const contradiction = this.log.contradictionIn(log);
    if (contradiction) throw inputs.every(({ canReadAgain }) => canReadAgain) ? new Contradiction() : contradiction;
    if (scanned.lists > 0 && scanned.pairs.length > 0) await this.numberLists(log, scanned, listsBefore);
    if (log.policy.numbersRows && scanned.lineRecords) {
      this.lastRow = numberRows({ ...scanned, lineRecords: scanned.lineRecords, last: this.lastRow });
      scanned.highestCode = this.lastRow;
    }
    await this.fields.add(log.file.fields ?? [], scanned.fields);
    const done = this.bytesBefore + part.position;
    if (alike) this.bytesBefore = done;
    log.alike.push(...(alike?.inputs ?? []));
    job.progress('read', done, this.totalBytes);
    return { ...scanned, log, share: this.totalBytes && done / this.totalBytes };
  }

  private contextOf({ name, found }: Input, request: Request, siblings: Siblings): Context {
    const { job, plan, isText } = this.setting;
    const { columns = [], folder, declaredColumns, source } = found;
    const path = request.numbersRows ? [...columns, ROW_NUMBER] : columns;
    const { chunkBytes = chunkBytesFor(job) } = plan;
    return { job, chunkBytes, name, path, folder, declaredColumns, source, request, siblings, text: isText };
  }

  /** Files are read together while `guesses` are left. */
  private async *steps(inputs: Input[], request: Request, survey: Survey, guesses: number): AsyncGenerator<Step> {
    for (let next = 0; next < inputs.length; ) {
      const input = inputs[next++];
      const context = this.contextOf(input, request, survey.for(input));
      try {
        const file = await openFile(input, context);
        // A file that cannot be divided falls to the reader of its start.
        if (!file.isDivisible && input.share?.from) continue;
        // Last night's result is no input of tonight's run.
        if (input.found.isOutput && (file.isOurs || input.size === undefined)) continue;
        const stop = file.notices.find(({ stops }) => stops);
        if (stop) throw inputError(input.name, stop.text, stop.line);
        const log = new FileLog(input, request, file, policyFor(request, file, context.text));
        yield* stepsOf({ input, log }, file.parts);
        yield { input, log };
        const { alike: reader } = file;
        while (guesses > 0 && reader) {
          const alike = alikeFrom(inputs, next, input, reader, context.chunkBytes);
          if (alike.length === 0) break;
          next += alike.length;
          const files = alike.map(listingOf);
          const part: Part = {
            position: sumOf(files.map(({ size }) => size)),
            scan: (settings) => reader.scan(settings, files),
          };
          const steps = () => this.steps(alike, request, survey, guesses - 1);
          yield { input, log, part, alike: { inputs: alike, steps } };
        }
      } finally {
        input.close();
      }
    }
  }

  /** Given `guessed`, the result of a wrong guess, it scans the part again behind the file's unfinished row. */
  private async scanPart({ log, part }: Step, guessed?: Scanned): Promise<Scanned | undefined> {
    if (!part) return undefined;
    const { job } = this.setting;
    const { ids, running } = this;
    ids.firstShare ??= this.totalBytes && part.position / this.totalBytes;
    const prefix = guessed && log.unfinished;
    const most = job.memory.threadsFor(part.workBytes ?? 0, `Decoding the pages of ${log.name}`);
    const isTight = most < job.threads;
    while (isTight && running.size >= most) await Promise.race(running);
    const scan = (codings: Coding[]) => part.scan({ policy: log.policy, codings, isTight }, prefix);
    const scanning = ids.code((coding) => this.fields.code(log.file.fields ?? [], [coding], scan), guessed);
    const tracked: Promise<Scanned | undefined> = scanning.finally(() => running.delete(tracked));
    running.add(tracked);
    return tracked;
  }

  /** In METIS the first id of a pair is its line's place in the file, which a part cannot know. */
  private async numberLists({ name, file }: FileLog, scanned: Scanned, by: number): Promise<void> {
    const last = await this.setting.job.task('metis.shiftSources', { pairs: scanned.pairs, by });
    scanned.highestCode = Math.max(scanned.highestCode, last);
    if (last <= (file.declaredNodes ?? 0)) return;
    const wayOut = 'If it is a plain edge list, say --input-format delimited.';
    throw inputError(name, `has more lines than the ${file.declaredNodes} nodes that it declares. ${wayOut}`);
  }
}
