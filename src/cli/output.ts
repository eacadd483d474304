// The flags that say where a command's rows go, and the writing itself.

import { withFile } from '../../workers/engine/file.js';
import { counted, formatTime, Phases, type RunOptions, usageError } from '../engine/index.js';
import type { Loaded, ReadFile, ReadStats } from '../graph/index.js';
import type { ReadPlan } from '../read/plan.js';
import {
  type Destination,
  isSameFile,
  isStandardOutput,
  openDestination,
  standardOutput,
} from '../write/destination.js';
import { isColumnar, planWriting, type WritePlan } from '../write/index.js';
import { isFolder, stage, type Writable } from '../write/stage.js';
import { type Args, type Flags, valued } from './command.js';
import { flagsOf } from './options.js';
import { type GraphFacts, printFiles, printSize } from './summary.js';
import { aligned, printable, terminal } from './terminal.js';
import { statsOf } from './warm-up.js';

export const PREVIEW_ROWS = 20;
export const MORE_ROWS = `These are the first ${PREVIEW_ROWS} rows. For all of them, use -o FILE or a pipe.`;

const BINARY_ON_TERMINAL = 'Parquet and Arrow are not for a terminal. Give -o a file.';

/** For a table that holds no ids. */
export const fewRowsFlags: Flags = {
  output: valued('Write to this file, in the format of its extension; .gz and .zst compress', { alias: 'o' }),
  ...flagsOf('outputFormat'),
};

export const outputFlags: Flags = { ...fewRowsFlags, ...flagsOf('escapeFormulas') };

export const reportFlag: Flags = { report: valued('Write an HTML page with plots to this file') };

/** Whether something other than a page is there, as when `--report` is taken for a switch and an input follows it. */
function holdsData(path: string): boolean {
  const found = statsOf(path);
  if (/\.html?$/i.test(path) || !found?.isFile() || found.size === 0) return false;
  const start = Buffer.alloc(Math.min(found.size, 16));
  try {
    withFile({ path }, (read) => read(start, 0));
    return !/^<(!doctype )?html/i.test(String(start));
  } catch {
    // Opening it for writing will tell what is wrong, if anything is.
    return false;
  }
}

/** A command's rows, its report and its JSON summary. It is opened before the work, so that a bad path fails at once. */
export class Output {
  /** Writes the page of `--report`, if that is given. It appears at once, unless it waits for the rows. */
  readonly report: ((page: string, waitsForRows?: boolean) => Promise<void>) | undefined;
  readonly plan: WritePlan;
  /** Whether all rows are taken, and not just the first few or none. */
  readonly takesAll: boolean;
  readonly json: boolean;
  phases = new Phases({});
  /** Absent where the rows go nowhere, to a terminal or to a folder. */
  private readonly destination: Destination | undefined;
  private readonly notices: string[] = [];
  private readonly inputs: ReadFile[] = [];
  /** The files that have been written, and that appear once the rows are written too. */
  private readonly pending: (() => void)[] = [];
  /** The paths of the outputs, by the flags that give them. */
  private readonly paths = new Map<string, string | undefined>();

  /** `piped` is what a pipe gets if no flag asks for rows: those, or the table that a terminal gets. */
  constructor(
    private readonly args: Args,
    piped: 'rows' | 'table' = 'rows',
  ) {
    const path = args.text('output');
    this.json = args.toggle('json') ?? false;
    this.plan = planWriting(path, {
      outputFormat: args.text('output-format'),
      escapeFormulas: args.toggle('escape-formulas'),
    });
    if (this.json && path !== undefined && isStandardOutput(path))
      throw usageError('--json and the rows cannot share standard output. Give -o a file.');
    const isForPeople = process.stdout.isTTY || (piped === 'table' && args.text('output-format') === undefined);
    this.takesAll = path !== undefined || !(this.json || isForPeople);
    if (!this.takesAll && !this.json && isColumnar(this.plan.format)) throw usageError(BINARY_ON_TERMINAL);
    const isForFolder = ['annotate', 'unique'].some((flag) => args.has(flag)) && isFolder(this.plan.path);
    this.destination = this.takesAll && !isForFolder ? openDestination(path) : undefined;
    this.paths.set('output', path);
    this.report = this.openReport(args.text('report'));
  }

  /** A plan of reading that knows which files in a folder are this run's own. */
  apartFrom(plan: ReadPlan, besides: (string | undefined)[] = []): ReadPlan {
    const { report, ...rows } = Object.fromEntries(this.paths);
    const given = (paths: (string | undefined)[]): string[] => paths.filter((path) => path !== undefined);
    return {
      ...plan,
      outputs: given(Object.values(rows)),
      besides: given([report, ...besides, ...(plan.besides ?? [])]),
    };
  }

  /** Lists files that have been read. No output may replace one of them with another kind of file. */
  noteFiles(stats: Pick<ReadStats, 'files'>): void {
    for (const file of stats.files) this.inputs.push(file);
    printFiles(stats);
  }

  /** Says how the graph was read, and starts the next phase. */
  noteGraph(graph: Loaded, plan: ReadPlan): void {
    terminal.tell({ columns: graph.stats.columns });
    this.noteFiles(graph.stats);
    printSize(graph, plan);
    this.notice(graph.stats.notices);
    this.phases = new Phases(graph.stats.ms);
  }

  get usesStandardOutput(): boolean {
    return this.takesAll && isStandardOutput(this.paths.get('output'));
  }

  /** Opens the file of a further flag, if that is given. Its format is that of its extension. */
  beside(flag: string): ((table: Writable, options: RunOptions) => Promise<void>) | undefined {
    const path = this.args.text(flag);
    if (path === undefined) return undefined;
    if (isStandardOutput(path)) throw usageError(`--${flag} needs a file of its own.`);
    for (const [other, taken] of this.paths)
      if (isSameFile(path, taken)) throw usageError(`--${flag} and --${other} are the same file.`);
    this.paths.set(flag, path);
    const destination = openDestination(path);
    const plan = planWriting(path, { escapeFormulas: this.plan.escapeFormulas });
    return (table, options) => this.stage(table, { ...options, ...plan }, destination);
  }

  /** Shows notices, which the summary then lists too. */
  notice(notices: readonly string[]): void {
    this.notices.push(...notices);
    for (const notice of notices) terminal.notice(notice);
  }

  /** Writes the rows, which ends the phase of writing. */
  async write(table: Writable, options: RunOptions): Promise<void> {
    // The rows come last, so that they are never there without the files that account for them.
    if (this.takesAll) await this.stage(table, { ...options, ...this.plan }, this.destination);
    for (const commit of this.pending.splice(0)) commit();
    if (!this.takesAll && !this.json) await this.preview(table);
    this.phases.end('write');
  }

  /** Writes a few rows. A terminal gets `shown` in their place. */
  async writeFew(table: Writable, shown = ''): Promise<void> {
    terminal.clearProgress();
    if (this.takesAll) await this.write(table, { threads: 1 });
    else if (!this.json) await standardOutput().write(shown);
  }

  /** Says how long each phase took and, with `--json`, prints the summary. */
  async finish<S extends { threads: number }>(graph: GraphFacts, summary: S): Promise<void> {
    const { ms } = this.phases;
    const total = Math.round(performance.now());
    const times = Object.entries(ms).map(([phase, ms]) => `${phase} ${formatTime(ms)}`);
    terminal.say(`took   ${formatTime(total)} on ${counted(summary.threads, 'thread')} (${times.join(', ')})`);
    if (this.json) await printJson({ ...graphFacts(graph), ...summary, notices: this.notices, ms: { ...ms, total } });
  }

  private openReport(path: string | undefined): Output['report'] {
    if (path === undefined) return undefined;
    if (isStandardOutput(path) || isSameFile(path, this.paths.get('output')))
      throw usageError('--report and the rows would go to the same place. Give it a file of its own.');
    if (holdsData(path))
      throw usageError(`--report would replace ${path}, which is no page. Name one such as report.html.`);
    this.paths.set('report', path);
    const destination = openDestination(path);
    return async (page, waitsForRows) => {
      await destination.write(page);
      if (waitsForRows) this.pending.push(destination.commit);
      else destination.commit();
    };
  }

  private async stage(table: Writable, plan: WritePlan, destination?: Destination): Promise<void> {
    const { rows, notices, commit } = await stage(table, { ...plan, inputs: this.inputs }, destination);
    this.pending.push(() => {
      commit();
      if (!isStandardOutput(plan.path || undefined)) terminal.say(`wrote  ${counted(rows, 'row')} to ${plan.path}`);
      this.notice(notices.filter((notice) => !this.notices.includes(notice)));
    });
  }

  private async preview(table: Writable): Promise<void> {
    const { format } = 'files' in table ? table.files[0] : this.plan;
    if (isColumnar(format)) throw usageError(BINARY_ON_TERMINAL);
    const { previewOf, previewOfOwn } = await import('../write/preview.js');
    const { text, more } = await ('write' in table
      ? previewOfOwn(table, PREVIEW_ROWS)
      : previewOf(table, format, PREVIEW_ROWS, this.plan.escapeFormulas));
    const columns = 'columns' in table ? table.columns : [];
    terminal.clearProgress();
    const shown = printable(text);
    const rows = shown
      .split('\n')
      .slice(0, -1)
      .map((line) => line.split('\t'));
    const isTable = format === 'tsv' && rows.every(({ length }) => length === columns.length);
    const idColumns = columns.filter(({ type }) => type === 'id').length;
    await standardOutput().write(isTable ? aligned(rows, idColumns) : shown);
    // Even under --quiet, a cut result must not look whole.
    if (more) process.stderr.write(`${MORE_ROWS}\n`);
  }
}

/** What every JSON summary says about the graph. */
export const graphFacts = ({ nodes, stats, sharedValues, unlisted }: GraphFacts): object => ({
  nodes: nodes.count,
  edges: stats.edges,
  idKind: nodes.ids.kind,
  skippedRows: stats.skippedRows,
  rowsBelowWeight: stats.belowWeight,
  rowsAboveWeight: stats.aboveWeight,
  rowsWithoutPartner: stats.partnerless,
  rowsWithoutWeight: stats.weightless,
  weight: stats.weight,
  unlistedRecords: unlisted?.records,
  unlistedEdges: unlisted?.edges,
  sharedKeys: sharedValues?.mostShared,
  ignoredKeys: sharedValues?.ignored,
  notices: stats.notices,
});

export const printJson = (summary: object): Promise<void> => standardOutput().write(`${JSON.stringify(summary)}\n`);
