// The flags that say where a command's rows go, and the writing itself.

import { withFile } from '../../workers/engine/file.js';
import { counted, formatTime, type Phases, type RunOptions, usageError } from '../engine/index.js';
import type { ReadFile, ReadStats } from '../graph/index.js';
import type { ReadPlan } from '../read/plan.js';
import type { Destination } from '../write/destination.js';
import { isSameFile, isStandardOutput, openDestination, standardOutput } from '../write/destination.js';
import { isColumnar, planWriting, type WritePlan } from '../write/index.js';
import type { Writable } from '../write/stage.js';
import { isFolder, stage } from '../write/stage.js';
import { type Args, type Flags, valued } from './command.js';
import { flagsOf } from './options.js';
import type { GraphFacts } from './summary.js';
import { aligned, printable, type Terminal } from './terminal.js';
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

/** Writes the page of `--report`. */
export type ReportWriter = (page: string) => Promise<void>;

/** Opens the file of `--report`, if there is one. `whenDone` decides when it appears. */
export function openReport(args: Args, whenDone = (commit: () => void): unknown => commit()): ReportWriter | undefined {
  const path = args.text('report');
  if (path === undefined) return undefined;
  if (isStandardOutput(path) || isSameFile(path, args.text('output')))
    throw usageError('--report and the rows would go to the same place. Give it a file of its own.');
  if (holdsData(path))
    throw usageError(`--report would replace ${path}, which is no page. Name one such as report.html.`);
  const destination = openDestination(path);
  return async (page) => {
    await destination.write(page);
    whenDone(destination.commit);
  };
}

/** A command's rows, its report and its JSON summary. It is opened before the work, so that a bad path fails at once. */
export class Output {
  readonly report: ReportWriter | undefined;
  private readonly path: string | undefined;
  private readonly json: boolean;
  readonly plan: WritePlan;
  private readonly isWritten: boolean;
  /** Absent where the rows go nowhere, to a terminal or to a folder. */
  private readonly destination: Destination | undefined;
  private readonly notices: string[] = [];
  private readonly inputs: ReadFile[] = [];
  /** The files of further flags that have been written, and that appear once the rows are written too. */
  private readonly pending: (() => void)[] = [];
  private areRowsDone = false;
  private readonly paths: Map<string, string | undefined>;

  /** `piped` is what a pipe gets if no flag asks for rows: those, or the table that a terminal gets. */
  constructor(
    private readonly args: Args,
    private readonly terminal: Terminal,
    piped: 'rows' | 'table' = 'rows',
  ) {
    this.path = args.text('output');
    this.json = args.toggle('json') ?? false;
    this.plan = planWriting(this.path, {
      outputFormat: args.text('output-format'),
      escapeFormulas: args.toggle('escape-formulas'),
    });
    if (this.json && this.path !== undefined && isStandardOutput(this.path)) {
      throw usageError('--json and the rows cannot share standard output. Give -o a file.');
    }
    const isForPeople = process.stdout.isTTY || (piped === 'table' && args.text('output-format') === undefined);
    const isWritten = this.path !== undefined || !(this.json || isForPeople);
    if (!isWritten && !this.json && isColumnar(this.plan.format)) throw usageError(BINARY_ON_TERMINAL);
    this.isWritten = isWritten;
    const isForFolder = ['annotate', 'unique'].some((flag) => args.has(flag)) && isFolder(this.path ?? '');
    this.destination = isWritten && !isForFolder ? openDestination(this.path) : undefined;
    this.report = openReport(args, (commit) => (this.areRowsDone ? commit() : this.pending.push(commit)));
    this.paths = new Map([['output', this.path]]);
    if (this.report) this.paths.set('report', args.text('report'));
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

  /** Notes the files of something that has been read, which it must not replace with another kind. */
  read<T extends { stats: Pick<ReadStats, 'files' | 'columns'> }>(loaded: T): T {
    if (this.inputs.length === 0) this.terminal.tell({ columns: loaded.stats.columns });
    for (const file of loaded.stats.files) this.inputs.push(file);
    return loaded;
  }

  /** Whether all rows are taken, and not just the first few or none. */
  get takesAll(): boolean {
    return this.isWritten;
  }

  get usesStandardOutput(): boolean {
    return this.takesAll && isStandardOutput(this.path);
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
    return async (table, options) => {
      const { rows, notices, commit } = await stage(table, { ...options, ...plan, inputs: this.inputs }, destination);
      this.pending.push(() => {
        commit();
        this.terminal.say(`wrote  ${counted(rows, 'row')} to ${path}`);
        this.notice(notices.filter((notice) => !this.notices.includes(notice)));
      });
    };
  }

  /** Shows notices, which the summary then lists too. */
  notice(notices: string[]): void {
    this.notices.push(...notices);
    for (const notice of notices) this.terminal.notice(notice);
  }

  async write(table: Writable, options: RunOptions): Promise<void> {
    const { destination, plan, path } = this;
    const written = this.isWritten && (await stage(table, { ...options, ...plan, inputs: this.inputs }, destination));
    // The rows come last, so that they are never there without the files that account for them.
    for (const commit of this.pending.splice(0)) commit();
    this.areRowsDone = true;
    if (!written) return this.json ? undefined : this.preview(table);
    written.commit();
    if (!isStandardOutput(path)) this.terminal.say(`wrote  ${counted(written.rows, 'row')} to ${path}`);
    this.notice(written.notices.filter((notice) => !this.notices.includes(notice)));
  }

  /** Writes a few rows. A terminal gets `shown` in their place. */
  async writeFew(table: Writable, shown = ''): Promise<void> {
    this.terminal.clearProgress();
    if (this.destination) await this.write(table, { threads: 1 });
    else if (!this.json) await standardOutput().write(shown);
    this.areRowsDone = true;
  }

  /** Says how long each phase took and, with `--json`, prints the summary. */
  async finish<S extends { threads: number }>(graph: GraphFacts, summary: S, { ms }: Phases): Promise<void> {
    const total = Math.round(performance.now());
    const times = Object.entries(ms).map(([phase, ms]) => `${phase} ${formatTime(ms)}`);
    this.terminal.say(`took   ${formatTime(total)} on ${counted(summary.threads, 'thread')} (${times.join(', ')})`);
    const notices = [...graph.stats.notices, ...this.notices];
    if (this.json) await printJson({ ...graphFacts(graph), ...summary, notices, ms: { ...ms, total } });
  }

  private async preview(table: Writable): Promise<void> {
    const { format } = 'files' in table ? table.files[0] : this.plan;
    if (isColumnar(format)) throw usageError(BINARY_ON_TERMINAL);
    const { previewOf, previewOfOwn } = await import('../write/preview.js');
    const { text, more } = await ('write' in table
      ? previewOfOwn(table, PREVIEW_ROWS)
      : previewOf(table, format, PREVIEW_ROWS, this.plan.escapeFormulas));
    const columns = 'columns' in table ? table.columns : [];
    this.terminal.clearProgress();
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
