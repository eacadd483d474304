// One reading of all inputs. Threads parse parts ahead, on the guess that none starts inside quotes;
// the main thread takes the results in order, and has a part parsed again where the guess was wrong.
import { hasAny, type Ranks } from '../../workers/graph/ids/rank.js';
import type { Parsed, Rules } from '../../workers/read/layout.js';
import { inputError, type Job, since, sumOf } from '../engine/index.js';
import type { Join, Loaded } from '../graph/index.js';
import { alikeFrom, areUnremarkable, listingOf } from './alike.js';
import { chunkBytesFor } from './bytes/chunks.js';
import type { Input, Role } from './bytes/inputs.js';
import { minusOneKeyNotices, negativeIds } from './doubts.js';
import { withMembersAsLabels } from './earlier-labels.js';
import { FileLog } from './file-log.js';
import type { Context, Part, Schema, Schemas } from './file-plan.js';
import { openFile } from './formats/index.js';
import { attributeCount, planBeside, planReading, type ReadPlan } from './plan.js';
import { type LateFindings, ReadLog } from './read-log.js';
import type { SinkMaker } from './sink.js';
import { CodeStore } from './store.js';
import { Survey } from './survey.js';

export interface Loading<T extends Loaded> {
  job: Job;
  inputs: Input[];
  plan: ReadPlan;
  sink: SinkMaker<T>;
  /** When the first reading began. */
  start: number;
  /** Gets the log and the survey of each reading as it starts. */
  onStart?(readLog: ReadLog, survey: Survey): void;
  /** Given if other processes read the rest of the graph: what they have found. */
  others?: { idsAreText: boolean; joins: Join[]; idNames?: string[]; schemas: Schema[] };
}

/** A second guess takes another model, because the first file of a table may be empty. */
const GUESSES = 2;

/** A part of a file or, with none, its end. */
interface Step {
  input: Input;
  log: FileLog;
  part?: Part;
  /** Given if the part is these further files, which are guessed to be like that one. */
  alike?: Input[];
  guesses?: number;
}

async function* stepsOf({ input, log }: Step, parts: AsyncIterable<Part> | Iterable<Part>): AsyncGenerator<Step> {
  for await (const part of parts) yield { input, log, part };
}

class Loader<T extends Loaded> {
  private readonly readLog: ReadLog;
  private readonly survey: Survey;
  private readonly plans: Record<Role, ReadPlan>;
  private readonly store: CodeStore<T>;
  private readonly totalBytes: number | undefined;
  private readonly running = new Set<Promise<unknown>>();
  private readonly lastOfGuess = new Map<FileLog, FileLog>();
  /** Earlier labels wait here until all are read, unless other processes read a share of them. */
  private readonly labels: Parsed[] = [];
  private bytesBefore = 0;
  /** The codes that were read before the lists of nodes, once those are reached. */
  private edgeCodes: Ranks | undefined;

  constructor(
    private readonly loading: Loading<T>,
    private readonly lateFindings: LateFindings,
  ) {
    const { plan, inputs, others } = loading;
    const labels = planReading({ ids: plan.ids, encoding: 'utf-8' });
    const { agree, prefer, annotate, clusterNames, listedColumn } = plan;
    const edges = plan.nodes.length > 0 ? { ...plan, agree: undefined, prefer: undefined, annotate: undefined } : plan;
    const nodes = { ...planBeside(plan), agree, prefer, annotate, clusterNames, listedColumn };
    this.plans = { edges, pairs: plan, nodes, labels };
    this.readLog = new ReadLog(plan, lateFindings);
    this.survey = new Survey(
      inputs,
      (input, schemas) => openFile(input, this.contextOf(input, schemas)),
      others?.schemas,
    );
    loading.onStart?.(this.readLog, this.survey);
    const total = sumOf(loading.inputs.map(({ length }) => length ?? Number.POSITIVE_INFINITY));
    const mayLog = !others && plan.labels === undefined && plan.keys === undefined && attributeCount(plan) === 0;
    this.store = new CodeStore(loading.job, total, loading.sink(loading.job), mayLog);
    this.totalBytes = Number.isFinite(total) ? total : undefined;
  }

  /** The graph, or nothing if there is a new late finding and the inputs must be read again. */
  async load(): Promise<T | undefined> {
    this.loading.job.progress('read', 0, this.totalBytes);
    return (await this.take(this.steps(this.loading.inputs, GUESSES))) ? this.finish() : undefined;
  }

  /** Returns false at a new late finding. */
  private async take(steps: AsyncIterable<Step>): Promise<boolean> {
    const { job } = this.loading;
    for await (const [step, guessed] of job.inOrder(steps, (next) => this.parse(next))) {
      const { input, log, part, alike, guesses = 0 } = step;
      if (!part) {
        await this.endFile(input, log);
      } else if (alike && !(guessed && areUnremarkable(guessed, log))) {
        if (!(await this.take(this.steps(alike, guesses - 1, log)))) return false;
      } else if (!guessed) {
        if (!(await this.take(stepsOf(step, part.otherwise?.() ?? [])))) return false;
      } else if (!(await this.takePart({ ...step, part }, guessed))) {
        return false;
      }
    }
    return true;
  }

  private async takePart(step: Step & { part: Part }, guessed: Parsed): Promise<boolean> {
    const [{ input, log, part, alike }, { job, others }] = [step, this.loading];
    const parsed = (log.unfinished && (await this.parse(step, guessed))) || guessed;
    part.release?.();
    const recordsBefore = log.counts.records;
    log.add(parsed);
    if (this.learnsFrom(log)) return false;
    await this.numberRecords(log, parsed, recordsBefore);
    const inspect = input.role === 'nodes' ? () => this.matchList(input, log, parsed) : undefined;
    const done = this.bytesBefore + part.position;
    if (alike) this.bytesBefore = done;
    for (const { name } of alike ?? []) log.alike.push(name);
    if (input.role === 'labels' && !others) this.labels.push(job.memory.hold(parsed));
    else await this.store.add(parsed, input.role, this.totalBytes && done / this.totalBytes, inspect);
    job.progress('read', done, this.totalBytes);
    return true;
  }

  private contextOf({ role, name, found }: Input, schemas: Schemas): Context {
    const { readLog, lateFindings } = this;
    const { job, plan, others } = this.loading;
    const { columns: path = [], folder, declaredColumns } = found;
    const { chunkBytes = chunkBytesFor(job, this.plans[role]) } = plan;
    const late = { text: lateFindings.text };
    const context = {
      job,
      chunkBytes,
      name,
      role,
      path,
      folder,
      declaredColumns,
      options: this.plans[role],
      schemas,
      ...late,
    };
    if (role !== 'nodes') return context;
    const joins = plan.joins ?? others?.joins ?? readLog.joins;
    return { ...context, joins, idNames: plan.idNames ?? others?.idNames ?? readLog.idNames };
  }

  /** Files are read together while `guesses` are left. The logs of files that a guess has failed for go behind that of its `model`. */
  private async *steps(inputs: Input[], guesses: number, model?: FileLog): AsyncGenerator<Step> {
    const [{ plan }, { logs }] = [this.loading, this.readLog];
    for (let next = 0; next < inputs.length; ) {
      const input = inputs[next++];
      const context = this.contextOf(input, this.survey.for(input));
      const own = context.options;
      try {
        const file = await openFile(input, context);
        // A file that cannot be divided falls to the reader of its start.
        if (!file.isDivisible && input.share?.from) continue;
        const rules: Rules = {
          ids: plan.ids ?? (file.text || context.text ? 'likely-text' : 'likely-integer'),
          exact: input.role === 'labels',
          codeLimit: file.declaredNodes === undefined ? this.store.codeLimit : file.declaredNodes + 1,
          declared: file.declaredNodes !== undefined,
          skipInvalid: own.skipInvalid ?? false,
          missingOk: own.missingOk || own.annotate !== undefined,
          missingMarks: own.missingMarks,
          weight: file.weight && (file.weight.isWatched ? 'watched' : 'used'),
          minWeight: own.minWeight,
          maxWeight: own.maxWeight,
          keepsWeights: own.direction !== undefined,
          keepsLines: own.annotate !== undefined,
        };
        const log = new FileLog(input, file, rules);
        if (model) logs.splice(logs.lastIndexOf(this.lastOfGuess.get(model) ?? model) + 1, 0, log);
        else logs.push(log);
        if (model) this.lastOfGuess.set(model, log);
        yield* stepsOf({ input, log }, file.parts);
        yield { input, log };
        const { alike: reader } = file;
        while (guesses > 0 && reader) {
          const alike = alikeFrom(inputs, next, input, reader, context.chunkBytes);
          if (alike.length === 0) break;
          next += alike.length;
          const files = alike.map(listingOf);
          const position = sumOf(files.map(({ size }) => size));
          yield {
            input,
            log,
            alike,
            guesses,
            part: { position, parse: (job, settings) => reader.parse(job, settings, files) },
          };
        }
      } finally {
        input.close();
      }
    }
  }

  /** Given `guessed`, the result of a wrong guess, it parses the part again behind the file's unfinished row. */
  private async parse({ log, part }: Step, guessed?: Parsed): Promise<Parsed | undefined> {
    if (!part) return undefined;
    const { job } = this.loading;
    const { store, running } = this;
    store.firstShare ??= this.totalBytes && part.position / this.totalBytes;
    const prefix = guessed && log.unfinished;
    const most = job.memory.threadsFor(part.workBytes ?? 0, `Decoding the pages of ${log.input.name}`);
    const isTight = most < job.threads;
    while (isTight && running.size >= most) await Promise.race(running);
    const parsing = store.parse(log.rules, (settings) => part.parse(job, { ...settings, isTight }, prefix), guessed);
    const tracked: Promise<Parsed | undefined> = parsing.finally(() => running.delete(tracked));
    running.add(tracked);
    return tracked;
  }

  /** In METIS a node's id is its line's place in the file, which a part cannot know. */
  private async numberRecords({ input, file }: FileLog, parsed: Parsed, by: number): Promise<void> {
    if (parsed.records === 0 || parsed.edges.length === 0) return;
    const last = await this.loading.job.task('metis.shiftSources', { edges: parsed.edges, by });
    parsed.highestCode = Math.max(parsed.highestCode, last);
    if (last > (file.declaredNodes ?? 0)) {
      throw inputError(
        input.name,
        `has more lines than the ${file.declaredNodes} nodes that it declares. If it is a plain edge list, say --input-format delimited.`,
      );
    }
  }

  /** Notes whether a list of nodes has any that is in an edge. Where others read the edges, that cannot be known. */
  private async matchList({ found }: Input, log: FileLog, { loneNodes, edges }: Parsed): Promise<void> {
    const { logs, unmatchedLists: lists } = this.readLog;
    const path = found.folder ?? found.path;
    const isMatched = lists.has(path) && !lists.get(path);
    if (isMatched || loneNodes.length + edges.length === 0 || this.loading.others) return;
    if (!this.edgeCodes && !logs.some(({ input, hasValidRow }) => input.role === 'edges' && hasValidRow)) return;
    this.edgeCodes ??= await this.store.codesSoFar();
    const hasMatch = hasAny(this.edgeCodes, loneNodes) || hasAny(this.edgeCodes, edges);
    lists.set(path, hasMatch ? undefined : (lists.get(path) ?? log));
  }

  private async endFile(input: Input, log: FileLog): Promise<void> {
    log.end();
    const { job, inputs } = this.loading;
    if (input.role === 'labels' && input === inputs.findLast(({ role }) => role === 'labels'))
      for (const rows of await withMembersAsLabels(job, this.labels.splice(0))) await this.store.add(rows, 'labels');
    this.bytesBefore += input.size ?? input.position;
    if (log.file.declaredNodes !== undefined) await this.store.declare(log.file.declaredNodes);
  }

  /** Whether the last part of this file changes how earlier rows are read. */
  private learnsFrom(log: FileLog): boolean {
    const otherwise = this.readLog.learnFrom(log);
    if (!otherwise) return false;
    if (!this.loading.inputs.every((input) => input.canReadAgain)) throw otherwise;
    return true;
  }

  private async finish(): Promise<T> {
    const { readLog, store } = this;
    const { job, others, start } = this.loading;
    if (!others) readLog.checkSetAside();

    const read = since(start);
    job.progress('index', 0);
    const kind = readLog.idsAreText || others?.idsAreText ? 'text' : 'integer';
    const { graph, integers } = await store.number({ kind, respelled: readLog.isRespelled }, readLog.areJoined);
    job.memory.release(this.edgeCodes);
    Object.assign(readLog.counts, { ids: graph.nodes.count, integers }, negativeIds(graph.nodes));
    const { stats } = readLog;
    stats.notices.push(...minusOneKeyNotices(graph.sharedValues?.mostShared));
    graph.nodes.ids.wereStrings = stats.idsWereStrings;
    const edges = stats.edges - (graph.attributes?.amongEdges ?? 0) - (graph.unlisted?.edges ?? 0);
    return { ...graph, stats: { ...stats, edges, ms: { read, index: since(start + read) } } } as Loaded as T;
  }
}

/** Reads again after each late finding. */
export async function load<T extends Loaded>(loading: Loading<T>, lateFindings: LateFindings): Promise<T> {
  for (;;) {
    const graph = await loading.job.memory.step(() => new Loader(loading, lateFindings).load());
    if (graph) return graph;
  }
}
