// One reading of all inputs. Threads parse parts ahead, on the guess that none starts inside quotes;
// the main thread takes the results in order, and has a part parsed again where the guess was wrong.
import type { Parsed, Rules } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import { sumOf } from '../engine/shards.js';
import { inputError } from '../errors.js';
import { Graph } from '../graph.js';
import { since } from '../units.js';
import type { Input } from './bytes/inputs.js';
import { FileLog } from './file-log.js';
import { openFile } from './formats/index.js';
import { separateKeys } from './keys.js';
import { type Knowledge, Ledger } from './ledger.js';
import { keepsWeights, missingMarksOf, type ReadOptions } from './options.js';
import type { Context, Guess, Join, Part } from './plan.js';
import type { SinkClass } from './sink.js';
import { KeyStore } from './store.js';

export interface Loading {
  job: Job;
  inputs: Input[];
  options: ReadOptions;
  chunkBytes: number;
  sink?: SinkClass;
  /** When reading began. */
  start: number;
  /** Given if other processes read the rest of the graph: what they have found. Every key is then kept. */
  others?: { idsAreText: boolean; joins: Join[]; guesses: Guess[] };
}

/** A part of a file or, with none, its end. */
interface Step {
  input: Input;
  log: FileLog;
  part?: Part;
}

class Loader {
  readonly ledger: Ledger;
  private readonly store: KeyStore;
  private readonly totalBytes: number | undefined;
  private readonly running = new Set<Promise<Parsed>>();
  private bytesBefore = 0;

  constructor(
    private readonly loading: Loading,
    private readonly knowledge: Knowledge,
  ) {
    this.ledger = new Ledger(loading.options, knowledge);
    const total = sumOf(loading.inputs.map(({ length }) => length ?? Number.POSITIVE_INFINITY));
    this.store = new KeyStore(loading.job, total, loading.sink);
    this.totalBytes = Number.isFinite(total) ? total : undefined;
  }

  /** The graph, or nothing if the knowledge has grown and the inputs must be read again. */
  async load(): Promise<Graph | undefined> {
    const { job } = this.loading;
    job.progress('read', 0, this.totalBytes);
    for await (const [{ input, log, part }, guessed] of job.inOrder(this.steps(), (step) => this.parse(step))) {
      if (!part || !guessed) {
        await this.endFile(input, log);
        continue;
      }
      const parsed = (log.unfinished && (await this.parse({ input, log, part }, guessed))) || guessed;
      part.release?.();
      const recordsBefore = log.records;
      log.add(parsed);
      if (this.learnsFrom(log)) return undefined;
      await this.numberRecords(log, parsed, recordsBefore);
      const done = this.bytesBefore + part.position;
      await this.store.add(parsed, log.input.role === 'labels', this.totalBytes && done / this.totalBytes);
      job.progress('read', done, this.totalBytes);
    }
    return this.finish();
  }

  private async *steps(): AsyncGenerator<Step> {
    const { job, inputs, options, chunkBytes } = this.loading;
    const { ids, skipInvalid = false, encoding, comments, missingOk, missingMark } = options;
    const guesses = [...(this.loading.others?.guesses ?? [])];
    for (const input of inputs) {
      const { role, name } = input;
      // The flags that describe the edges say nothing about other files.
      const own = {
        edges: options,
        pairs: options,
        nodes: { ids, skipInvalid, encoding, comments, missingOk, missingMark },
        labels: { ids, encoding: 'utf-8' },
      }[role] as ReadOptions;
      const context: Context = {
        name,
        role,
        path: input.columns ?? [],
        options: own,
        text: this.knowledge.text,
        guesses,
      };
      if (role === 'nodes')
        context.joins = this.loading.others?.joins ?? this.ledger.logs.flatMap(({ file }) => file.joins ?? []);
      try {
        const file = await openFile(job, input, context, this.knowledge.notUtf8.includes(name), chunkBytes);
        if (file.guess) guesses.push(file.guess);
        // A file that cannot be divided falls to the reader of its start.
        if (!file.isDivisible && input.share?.from) continue;
        const rules: Rules = {
          ids: ids ?? (file.text || context.text ? 'likely-text' : 'likely-integer'),
          exact: role === 'labels',
          keyLimit: file.declaredNodes === undefined ? this.store.keyLimit : file.declaredNodes + 1,
          declared: file.declaredNodes !== undefined,
          skipInvalid: own.skipInvalid ?? false,
          missingOk: own.missingOk,
          missingMarks: missingMarksOf(own),
          minWeight: own.minWeight,
          maxWeight: own.maxWeight,
          keepsWeights: keepsWeights(own),
        };
        const log = new FileLog(input, file, rules);
        this.ledger.logs.push(log);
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
    const prefix = guessed && log.unfinished;
    const most = job.budget.threadsFor(part.workBytes ?? 0, store.bytes, `Decoding the pages of ${log.input.name}`);
    const isTight = most < job.threads;
    while (isTight && running.size >= most) await Promise.race(running);
    const parsing = store.parse(log.rules, (intake) => part.parse(job, { ...intake, isTight }, prefix), guessed);
    const tracked: Promise<Parsed> = parsing.finally(() => running.delete(tracked));
    running.add(tracked);
    return tracked;
  }

  /** In METIS a node's id is its line's place in the file, which a part cannot know. */
  private async numberRecords({ input, file }: FileLog, parsed: Parsed, by: number): Promise<void> {
    if (parsed.records === 0 || parsed.edges.length === 0) return;
    const last = await this.loading.job.task('metis.shiftSources', { edges: parsed.edges, by });
    parsed.highestKey = Math.max(parsed.highestKey, last);
    if (last > (file.declaredNodes ?? 0)) {
      throw inputError(
        input.name,
        `has more lines than the ${file.declaredNodes} nodes that it declares. If it is a plain edge list, say --input-format delimited.`,
      );
    }
  }

  private async endFile(input: Input, log: FileLog): Promise<void> {
    log.end();
    this.bytesBefore += input.size ?? input.position;
    if (log.file.declaredNodes !== undefined) await this.store.declare(log.file.declaredNodes);
  }

  /** Whether the last part of this file changes how earlier rows are read. */
  private learnsFrom(log: FileLog): boolean {
    const otherwise = this.ledger.learnFrom(log);
    if (!otherwise) return false;
    if (!this.loading.inputs.every((input) => input.canReadAgain)) throw otherwise;
    this.loading.job.dropped(this.store.bytes);
    return true;
  }

  private async finish(): Promise<Graph> {
    const { ledger, store } = this;
    const { job, options, start, others } = this.loading;
    if (!others) ledger.checkSetAside();

    const read = since(start);
    job.progress('index', 0);
    const numbered = await store.number({
      kind: ledger.idsAreText || others?.idsAreText ? 'text' : 'integer',
      respelled: ledger.logs.some(({ remarks }) => remarks.respelled),
    });
    const rows = others ? { least: 1, most: Infinity } : { least: 2, most: options.maxKeySize ?? Infinity };
    const contents = options.keys === undefined ? numbered : await separateKeys(job, numbered, rows);
    Object.assign(ledger.counts, { ids: contents.ids.values.length, integers: numbered.integers });
    return new Graph(contents, { ...ledger.reading, ms: { read, index: since(start + read) } });
  }
}

/** Reads as often as the knowledge grows. `onStart` gets the ledger of each reading. */
export async function load(loading: Loading, knowledge: Knowledge, onStart?: (ledger: Ledger) => void): Promise<Graph> {
  for (;;) {
    const loader = new Loader(loading, knowledge);
    onStart?.(loader.ledger);
    const graph = await loader.load();
    if (graph) return graph;
  }
}
