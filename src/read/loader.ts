// One reading of all inputs. Threads parse parts ahead, on the guess that none starts inside quotes;
// the main thread takes the results in order, and has a part parsed again where the guess was wrong.
import { hasAny, type Ranks } from '../../workers/graph/ids/rank.js';
import type { Parsed, Rules } from '../../workers/read/layout.js';
import { inputError, type Job, since, sumOf } from '../engine/index.js';
import type { Join, Loaded } from '../graph/index.js';
import { chunkBytesFor } from './bytes/chunks.js';
import type { Input, Role } from './bytes/inputs.js';
import { minusOneKeyNotices, negativeIds } from './doubts.js';
import { withMembersAsLabels } from './earlier-labels.js';
import { FileLog } from './file-log.js';
import type { Context, Part, Schema, Schemas } from './file-plan.js';
import { openFile } from './formats/index.js';
import { planBeside, planReading, type ReadPlan } from './plan.js';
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

/** A part of a file or, with none, its end. */
interface Step {
  input: Input;
  log: FileLog;
  part?: Part;
}

class Loader<T extends Loaded> {
  private readonly readLog: ReadLog;
  private readonly survey: Survey;
  private readonly plans: Record<Role, ReadPlan>;
  private readonly store: CodeStore<T>;
  private readonly totalBytes: number | undefined;
  private readonly running = new Set<Promise<Parsed>>();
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
    this.store = new CodeStore(loading.job, total, loading.sink(loading.job));
    this.totalBytes = Number.isFinite(total) ? total : undefined;
  }

  /** The graph, or nothing if there is a new late finding and the inputs must be read again. */
  async load(): Promise<T | undefined> {
    const { job } = this.loading;
    job.progress('read', 0, this.totalBytes);
    for await (const [{ input, log, part }, guessed] of job.inOrder(this.steps(), (step) => this.parse(step))) {
      if (!part || !guessed) {
        await this.endFile(input, log);
        continue;
      }
      const parsed = (log.unfinished && (await this.parse({ input, log, part }, guessed))) || guessed;
      part.release?.();
      const recordsBefore = log.counts.records;
      log.add(parsed);
      if (this.learnsFrom(log)) return undefined;
      await this.numberRecords(log, parsed, recordsBefore);
      if (input.role === 'nodes') await this.matchList(input, log, parsed);
      const done = this.bytesBefore + part.position;
      const share = this.totalBytes && done / this.totalBytes;
      if (input.role === 'labels' && !this.loading.others) this.labels.push(job.memory.hold(parsed));
      else await this.store.add(parsed, input.role, share);
      job.progress('read', done, this.totalBytes);
    }
    return this.finish();
  }

  private contextOf({ role, name, found }: Input, schemas: Schemas): Context {
    const { readLog, lateFindings } = this;
    const { job, plan, others } = this.loading;
    const { columns: path = [], folder, declaredColumns } = found;
    const { chunkBytes = chunkBytesFor(job, this.plans[role]) } = plan;
    const late = { text: lateFindings.text, notUtf8: lateFindings.notUtf8.includes(name) };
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

  private async *steps(): AsyncGenerator<Step> {
    const { inputs, plan } = this.loading;
    for (const input of inputs) {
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
        this.readLog.logs.push(log);
        for await (const part of file.parts) yield { input, log, part };
        yield { input, log };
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
    const tracked: Promise<Parsed> = parsing.finally(() => running.delete(tracked));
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
    job.memory.release(this.edgeCodes);
    this.edgeCodes = undefined;
    const { graph, integers } = await store.number({ kind, respelled: readLog.isRespelled }, readLog.areJoined);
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
