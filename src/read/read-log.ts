// What the logs of all files say together: the kind of ids, the counts and the notices.
import { columnsOf, type RowCounts } from '../../workers/read/layout.js';
import { type CcfError, counted, inputError, sumOf } from '../engine/index.js';
import type { Join, ReadStats } from '../graph/index.js';
import { MINUS_ONE, selfLoopNotices, unmatchedList, weightNotices, weightRangeOf } from './doubts.js';
import type { FileLog } from './file-log.js';
import type { Notice } from './file-plan.js';
import type { ReadPlan } from './plan.js';

/** What a late row can reveal about the rows before it. The inputs are then read again. */
export interface LateFindings {
  text: boolean;
}

export const firstFindings = ({ ids }: ReadPlan): LateFindings => ({ text: ids === 'text' });

/** The first file that was read as if its ids were integers, and the first that showed text. */
interface Evidence {
  assuming?: FileLog;
  firstText?: FileLog;
}

/** `split` leaves the header in the first part, and the others would take their first two columns as the ids. */
function headerlessPart({ file, input }: FileLog, headed: FileLog | undefined): Notice[] {
  const { layout } = file;
  const other = headed?.file.layout;
  const isAlike = layout?.width === other?.width || layout?.ids.some(({ isShared }) => isShared);
  if (!other || !layout || layout.header || input.role !== 'edges' || !isAlike) return [];
  if (JSON.stringify(layout.ids) === JSON.stringify(other.ids)) return [];
  const text =
    String(columnsOf(layout.ids)) === String(columnsOf(other.ids))
      ? `its columns have other names than those of ${headed.input.name}, so their values get other prefixes. Give it that header.`
      : `its ids come from other columns than those of ${headed.input.name}. Number them with --source and --target.`;
  return [{ kind: 'headerless-part', text: `has no header, so ${text}` }];
}

/** Beside joined ids, those of a list of nodes or of labels must be whole. */
function unjoinedIds({ input, isJoined, remarks, hasValidRow }: FileLog, joined: FileLog | undefined): Notice[] {
  if (!joined || isJoined || !hasValidRow || remarks.text?.text.includes(':')) return [];
  const text = `its ids were read as they stand, but those of ${joined.input.name} are joined with a colon, so they are other nodes.`;
  return [{ kind: `unjoined-${input.role}`, text }];
}

/** The notices of all files as sentences, one for each kind. */
function wordNotices(logs: FileLog[], idsAreText: boolean): string[] {
  const byKind = new Map<string, { sentence: string; others: number }>();
  const headed = logs.find(({ file, input }) => file.layout?.header && input.role === 'edges');
  const joined = logs.find(({ isJoined }) => isJoined);
  for (const log of logs) {
    const notices = [...log.notices(idsAreText), ...headerlessPart(log, headed), ...unjoinedIds(log, joined)];
    for (const { kind, line, text } of notices) {
      const known = byKind.get(kind);
      // What is said of a file's layout holds for those that are like it.
      const others = log.file.notices.some((notice) => notice.kind === kind) ? log.alike.length : 0;
      if (known) known.others += 1 + others;
      else byKind.set(kind, { sentence: `${log.input.name}${line ? `:${line}` : ''}: ${text}`, others });
    }
  }
  return [...byKind.values()].map(({ sentence, others }) =>
    others > 0 ? `${sentence} (Likewise in ${counted(others, 'more file')}.)` : sentence,
  );
}

export class ReadLog {
  readonly logs: FileLog[] = [];
  /** How many ids have been numbered, and how many of them are of some kinds. */
  readonly counts = { ids: 0, integers: 0, minusOnes: 0, otherNegatives: 0 };
  /** By its path: the first log of each list of nodes that has none in any edge, and nothing for one that has. */
  readonly unmatchedLists = new Map<string, FileLog | undefined>();
  /** The parts of joined ids say nothing about the kind of whole ones, nor the other way round. */
  private readonly evidence: Record<'whole' | 'parts', Evidence> = { whole: {}, parts: {} };

  constructor(
    private readonly options: ReadPlan,
    private readonly lateFindings: LateFindings,
  ) {}

  get areJoined(): boolean {
    return this.logs.some(({ isJoined }) => isJoined);
  }

  get isRespelled(): boolean {
    return this.logs.some(({ remarks }) => remarks.respelled);
  }

  /** The names of the edges' id columns, in the first file that has names. */
  get idNames(): string[] | undefined {
    return this.logs.find(({ input, file }) => input.role === 'edges' && file.idNames?.length)?.file.idNames;
  }

  /** Each way in which ids are joined, once. */
  get joins(): Join[] {
    const all = this.logs.flatMap(({ file }) => file.joins ?? []);
    return [...new Map(all.map((join) => [JSON.stringify(join), join])).values()];
  }

  get idsAreText(): boolean {
    return this.options.ids === 'text' || this.evidence.whole.firstText !== undefined || this.areJoined;
  }

  /**
   * If the last part of this file changes how earlier rows are read, it adds to the late findings, and gives the error
   * for inputs that cannot be read again. It throws a fault that comes before such a finding, wherever the parts were cut.
   */
  learnFrom(log: FileLog): CcfError | undefined {
    if (!log.showsTextFirst) log.check();
    const otherwise = this.findingIn(log);
    if (!otherwise) log.check();
    return otherwise;
  }

  private findingIn(log: FileLog): CcfError | undefined {
    const { remarks } = log;
    const evidence = this.evidence[log.isJoined ? 'parts' : 'whole'];
    if (log.assumedIntegers) evidence.assuming ??= log;
    if (remarks.text ?? remarks.doubtful) evidence.firstText ??= log;
    const { assuming, firstText } = evidence;
    if (!assuming || !firstText) return undefined;
    this.lateFindings.text = true;
    const { line, text } = firstText.remarks.text ?? firstText.remarks.doubtful ?? {};
    const flags = assuming.file.headerNeedsIntegers ? '--ids text, with --header or --no-header' : '--ids text';
    const message = `${text} makes all ids text, which changes how earlier rows are read, and a pipe cannot be read again. Say ${flags}.`;
    return inputError(firstText.input.name, message, line);
  }

  /** Once all rows are in, one that only text ids would have made valid is not. */
  checkSetAside(): void {
    for (const log of this.logs)
      if (log.remarks.setAside && !log.rules.skipInvalid) throw log.invalidRow(log.remarks.setAside);
  }

  get stats(): Omit<ReadStats, 'ms'> {
    const { logs, options, counts } = this;
    const { firstText } = this.evidence.whole;
    const notices = wordNotices(logs, this.idsAreText);
    if (!options.ids && !options.clusterNames && firstText?.remarks.text && 2 * counts.integers > counts.ids) {
      const { line, text } = firstText.remarks.text;
      notices.push(
        `${firstText.input.name}:${line}: most ids are integers, but ${text} is not, so all are text. With --ids integer such a row is invalid.`,
      );
    }
    const edgeLogs = logs.filter(({ input }) => input.role === 'edges');
    notices.push(...weightNotices(edgeLogs, options.limits), ...selfLoopNotices(edgeLogs));
    if (options.ids !== 'text' && counts.minusOnes > 0 && counts.otherNegatives === 0) notices.push(MINUS_ONE);
    // Two spellings of one integer have different codes until the ids are numbered.
    for (const log of this.unmatchedLists.values()) if (log && !this.isRespelled) notices.push(unmatchedList(log));
    const column = options.weightNeed ? edgeLogs.find(({ file }) => file.weight)?.file.weight?.name : undefined;
    const { least, most } = weightRangeOf(edgeLogs) ?? {};
    const total = (name: keyof RowCounts): number => sumOf(logs.map((log) => log.counts[name]));
    return {
      edges: sumOf(logs.map((log) => (['edges', 'pairs'].includes(log.input.role) ? log.counts.edges : 0))),
      skippedRows: total('skipped'),
      partnerless: total('partnerless'),
      weightless: options.missingOk && options.weightNeed ? total('weightless') : undefined,
      weight: column === undefined ? undefined : { column, least, most },
      columns: {
        ids: this.idNames,
        joins: this.joins,
        listed: logs.find(({ input }) => input.role === 'nodes')?.file.idNames?.[0],
        keys: [...new Set(edgeLogs.flatMap(({ file }) => file.keyNames ?? []))],
      },
      idsWereStrings: !options.ids && !this.idsAreText && edgeLogs.some(({ file }) => file.idsAreStrings),
      idsAreSaidText: options.ids === 'text',
      hasRespelled: this.isRespelled,
      belowWeight: total('belowWeight'),
      aboveWeight: options.maxWeight === undefined ? undefined : total('aboveWeight'),
      files: logs.flatMap(({ input, file, alike }) => {
        const layout = [...file.layers, file.description].join(', ');
        return [input.name, ...alike].map((name) => ({ name, layout }));
      }),
      notices,
    };
  }
}
