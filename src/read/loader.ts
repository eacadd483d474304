// One reading of all inputs. Threads parse parts ahead, on the guess that none starts inside quotes;
// the main thread takes the results in order, and has a part parsed again where the guess was wrong.
import type { Parsed, Rules } from '../../workers/read/layout.js';
import type { Job } from '../engine/job.js';
import { sumOf } from '../engine/shards.js';
import { type CcfError, inputError } from '../errors.js';
import { Graph } from '../graph.js';
import { since } from '../units.js';
import type { Input } from './bytes/inputs.js';
import { FileLog, wordNotices } from './file-log.js';
import { openFile } from './formats/index.js';
import { separateKeys } from './keys.js';
import { keepsWeights, missingMarksOf, type ReadOptions, scaleOf } from './options.js';
import type { Context, Part } from './plan.js';
import type { SinkClass } from './sink.js';
import { KeyStore } from './store.js';

/** What a late row can reveal about the rows before it. The inputs are then read again. */
export interface Knowledge {
  text: boolean;
  notUtf8: Set<Input>;
}

export interface Loading {
  job: Job;
  inputs: Input[];
  options: ReadOptions;
  chunkBytes: number;
  sink?: SinkClass;
  /** When reading began. */
  start: number;
}

/** A part of a file or, with none, its end. */
interface Step {
  log: FileLog;
  part?: Part;
}

/** The first file that was read as if its ids were integers, and the first that showed text. */
interface Evidence {
  leaning?: FileLog;
  firstText?: FileLog;
}

export class Loader {
  private readonly store: KeyStore;
  private readonly logs: FileLog[] = [];
  private readonly totalBytes: number | undefined;
  private readonly running = new Set<Promise<Parsed>>();
  private bytesBefore = 0;
  /** The parts of joined ids say nothing about the kind of whole ones, nor the other way round. */
  private readonly evidence: Record<'whole' | 'parts', Evidence> = { whole: {}, parts: {} };

  constructor(
    private readonly loading: Loading,
    private readonly knowledge: Knowledge,
  ) {
    const total = sumOf(loading.inputs.map(({ size }) => size ?? Number.POSITIVE_INFINITY));
    this.store = new KeyStore(loading.job, total, loading.sink);
    this.totalBytes = Number.isFinite(total) ? total : undefined;
  }

  /** The graph, or nothing if the knowledge has grown and the inputs must be read again. */
  async load(): Promise<Graph | undefined> {
    const { job } = this.loading;
    job.progress('read', 0, this.totalBytes);
    for await (const [{ log, part }, guessed] of job.inOrder(this.steps(), (step) => this.parse(step))) {
      if (!part || !guessed) {
        await this.endFile(log);
        continue;
      }
      const parsed = (log.unfinished && (await this.parse({ log, part }, guessed))) || guessed;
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
    for (const input of inputs) {
      const { role, name } = input;
      // The flags that describe the edges say nothing about other files.
      const own = {
        edges: options,
        pairs: options,
        nodes: { ids, skipInvalid, encoding, comments, missingOk, missingMark },
        labels: { ids, encoding: 'utf-8' },
      }[role] as ReadOptions;
      const context: Context = { name, role, path: input.columns ?? [], options: own, text: this.knowledge.text };
      if (role === 'nodes') context.joins = this.logs.flatMap(({ file }) => file.joins ?? []);
      try {
        const file = await openFile(job, input, context, this.knowledge.notUtf8.has(input), chunkBytes);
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
        this.logs.push(log);
        for await (const part of file.parts) yield { log, part };
        yield { log };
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

  private async endFile(log: FileLog): Promise<void> {
    log.end();
    this.bytesBefore += log.input.size ?? log.input.position;
    if (log.file.declaredNodes !== undefined) await this.store.declare(log.file.declaredNodes);
  }

  /** Whether the last part of this file changes how earlier rows are read. */
  private learnsFrom(log: FileLog): boolean {
    const { input, remarks, file } = log;
    if (remarks.encoding) {
      const { line, text } = remarks.encoding;
      const error = inputError(
        input.name,
        `the id ${text} is not UTF-8. Mend it, or name the file's encoding with --encoding, such as windows-1252.`,
        line,
      );
      if (!file.encodingIsGuessed) throw error;
      this.knowledge.notUtf8.add(input);
      return this.mayReadAgain(error);
    }
    const evidence = this.evidence[log.isJoined ? 'parts' : 'whole'];
    if (log.leansOnIntegers) evidence.leaning ??= log;
    if (remarks.text ?? remarks.doubtful) evidence.firstText ??= log;
    const { leaning, firstText } = evidence;
    if (!leaning || !firstText) return false;
    this.knowledge.text = true;
    const { line, text } = firstText.remarks.text ?? firstText.remarks.doubtful ?? {};
    const flags = leaning.file.headerNeedsIntegers ? '--ids text, with --header or --no-header' : '--ids text';
    const message = `${text} makes all ids text, which changes how earlier rows are read, and a pipe cannot be read again. Say ${flags}.`;
    return this.mayReadAgain(inputError(firstText.input.name, message, line));
  }

  private mayReadAgain(otherwise: CcfError): true {
    if (!this.loading.inputs.every((input) => input.canReadAgain)) throw otherwise;
    this.loading.job.dropped(this.store.bytes);
    return true;
  }

  private async finish(): Promise<Graph> {
    const { logs, store } = this;
    const { firstText } = this.evidence.whole;
    const { job, options, start } = this.loading;
    for (const log of logs)
      if (log.remarks.setAside && !log.rules.skipInvalid) throw log.invalidRow(log.remarks.setAside);

    const read = since(start);
    job.progress('index', 0);
    const isText = options.ids === 'text' || firstText !== undefined || logs.some(({ isJoined }) => isJoined);
    const numbered = await store.number({
      kind: isText ? 'text' : 'integer',
      respelled: logs.some(({ remarks }) => remarks.respelled),
    });
    const contents = options.keys === undefined ? numbered : await separateKeys(job, numbered, options.maxKeySize);
    const notices = wordNotices(logs, isText);
    if (!options.ids && firstText?.remarks.text && 2 * numbered.integers > contents.ids.values.length) {
      const { line, text } = firstText.remarks.text;
      notices.push(
        `${firstText.input.name}:${line}: most ids are integers, but ${text} is not, so all are text. With --ids integer such a row is invalid.`,
      );
    }
    return new Graph(contents, {
      edges: sumOf(logs.map(({ input, edges }) => (input.role === 'labels' ? 0 : edges))),
      skippedRows: sumOf(logs.map(({ skipped }) => skipped)),
      partnerless: sumOf(logs.map(({ partnerless }) => partnerless)),
      lightRows: sumOf(logs.map(({ belowWeight }) => belowWeight)),
      heavyRows: options.maxWeight === undefined ? undefined : sumOf(logs.map(({ aboveWeight }) => aboveWeight)),
      scale: scaleOf(options),
      sources: logs.map(({ input, file }) => ({
        name: input.name,
        layout: [...file.layers, file.description].join(', '),
      })),
      notices,
      ms: { read, index: since(start + read) },
    });
  }
}
