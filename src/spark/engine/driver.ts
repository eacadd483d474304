// One reading of all inputs, by many tasks. Each reads on a guess: that its split starts outside quotes, and that the
// others have ids like its own. The driver takes their reports in order, as the scan takes its parts, and has a task
// run again where the guess was wrong. So rows are judged by the same code as on one machine, with the same messages.

import { LISTED_VALUES } from '../../../workers/graph/shared-values.js';
import { QUOTED_IN_TSV } from '../../../workers/write/styles.js';
import { CcfError } from '../../engine/index.js';
import type { IdTable, ReadStats, SharedRows } from '../../graph/index.js';
import { markVaryingColumns } from '../../read/bytes/partitions.js';
import type { Elsewhere } from '../../read/edges.js';
import type { ReadOptions } from '../../read/options.js';
import { planReading, type ReadPlan, ROLES, requestFor } from '../../read/plan.js';
import { noIds, SHARED_MINUS_ONE } from '../../read/scan/doubts.js';
import { FileLog } from '../../read/scan/file-log.js';
import { distinctJoins, ReadLog } from '../../read/scan/read-log.js';
import type { ColumnList } from '../../read/schema/schema.js';
import { distinctLists } from '../../read/schema/survey.js';
import { bridge } from './bridge.js';
import { checkUnchanged, filesToRead } from './listing.js';
import type { ProductName } from './products.js';
import { nameOf, type Split, splitsOf, usualPartitions } from './splits.js';
import type { Report, Saved, SplitReport, Task } from './task.js';

/** What spark/engine.py asks for. */
export interface ReadRequest {
  product: ProductName;
  paths: string[];
  options: ReadOptions & { memory: number };
  /** The number of tasks, or `files` for one task a file. Above 1, a task that does not fit is cut up further. */
  partitions: number | 'files' | null;
  cores: number;
  folder: string;
}

/** A shared value joins records if it is in `least` to `most` rows. The summary names the first `listed` of each kind. `refusal` is the message for -1 among them. */
type KeyLimits = Omit<SharedRows, 'byKey'> & { listed: number; refusal: string | null };

export interface ReadAnswer {
  files: Saved[];
  idKind: IdTable['kind'];
  stats: Omit<ReadStats, 'ms'>;
  /** The rules for what Spark does with the files. `quotedIds` is a pattern for the ids that stand in quotes in TSV. */
  keyLimits: KeyLimits;
  quotedIds: string;
}

interface Attempt {
  splits: Split[];
  /** Absent while the task has to run. */
  report?: Report;
  /** How often it may still be cut up. */
  cuts: number;
}

/** How many nodes a share has shows only when it is read. One that does not fit is cut into at least so many, so often. */
const [PIECES, CUTS] = [4, 3];

function cutUp(attempt: Attempt, memory: number): Attempt[] {
  const splits = attempt.report?.tooLarge;
  if (!splits) return [attempt];
  const pieces = splitsOf(splits, Math.max(usualPartitions(splits, 1, memory), PIECES));
  return pieces.map((piece) => ({ splits: piece, cuts: attempt.cuts - 1 }));
}

const splitsRead = (attempts: Attempt[]): SplitReport[] => attempts.flatMap(({ report }) => report?.splits ?? []);

const isCutInQuotes = ({ split: { share, size }, findings, file }: SplitReport): boolean =>
  Boolean(findings.endsInQuotes && file.isDivisible && share && share.to < size);

/** A line break in quotes may lie across a split's start. Such a file is read by one task. Returns whether there is one. */
function joinQuotedFiles(attempts: Attempt[]): boolean {
  const quoted = new Set(splitsRead(attempts).flatMap((read) => (isCutInQuotes(read) ? read.split.uri : [])));
  for (const attempt of attempts.filter(({ splits }) => splits.some(({ uri }) => quoted.has(uri)))) {
    attempt.splits = attempt.splits.flatMap((split) =>
      quoted.has(split.uri) ? (split.share?.from ? [] : [{ ...split, share: undefined }]) : [split],
    );
    attempt.report = undefined;
  }
  return quoted.size > 0;
}

const namesIn = (lists: ColumnList[]): string => JSON.stringify(lists.map(({ names }) => names));

const nothingFound = (isText: boolean): Elsewhere => ({
  isText,
  idsAreText: false,
  columns: { joins: [] },
  lists: { labels: [], edges: [], nodes: [] },
});

/** Whether a task would have done otherwise, had it known what the others have found. */
function isOutdated({ splits, report }: Attempt, { isText, idsAreText, columns, lists }: Elsewhere): boolean {
  if (!report) return true;
  const { elsewhere: given, surveys, saved, error } = report;
  // Binding the ids as text may turn a header into a row, and so change the columns that it was given.
  const hadFindings = JSON.stringify(given) !== JSON.stringify(nothingFound(false));
  return (
    (splits.some(({ role }) => role === 'nodes') && JSON.stringify(columns) !== JSON.stringify(given.columns)) ||
    ROLES.some((role) => surveys[role]?.wasAsked && namesIn(lists[role]) !== namesIn(surveys[role].lists)) ||
    (isText && !given.isText && hadFindings) ||
    (isText &&
      !report.isText &&
      (error !== undefined || report.splits.some(({ assumedIntegers }) => assumedIntegers))) ||
    (idsAreText && saved?.idKind === 'integer')
  );
}

/** Whether a task has had to bind the ids as text. One machine would not come to the rows behind a fault. */
function hasFoundText(reports: (Report | undefined)[]): boolean {
  const end = reports.findIndex((report) => !report || report.error !== undefined);
  return reports.slice(0, end < 0 ? undefined : end + 1).some((report) => report?.isText);
}

/** With the columns that the tasks have found in their files, in the order of those. */
function withColumns(known: Elsewhere, attempts: Attempt[]): Elsewhere {
  const files = splitsRead(attempts).flatMap(({ split, file }) => (split.role === 'edges' ? file : []));
  const ids = files.find(({ idNames }) => idNames?.length)?.idNames ?? known.columns.ids;
  const joins = distinctJoins([known.columns, ...files].flatMap((each) => each.joins ?? []));
  const lists = ROLES.map((role) => {
    const found = attempts.flatMap(({ report }) => report?.surveys[role]?.lists ?? []);
    return [role, distinctLists([...known.lists[role], ...found])];
  });
  return { ...known, columns: { ids, joins }, lists: Object.fromEntries(lists) };
}

/** Throws the first fault. Gives nothing if a row contradicts the schema of earlier ones. */
function judge(attempts: Attempt[], plan: ReadPlan): ReadLog | undefined {
  const readLog = new ReadLog(plan);
  let log: FileLog | undefined;
  for (const { report } of attempts) {
    for (const { split, file, policy, findings } of report?.splits ?? []) {
      const { uri, role, share, folder } = split;
      if (!log || !share?.from) {
        log?.end();
        log = new FileLog({ name: nameOf(uri), found: { path: uri, folder } }, requestFor(role, plan), file, policy);
        readLog.logs.push(log);
      }
      log.take(findings);
      if (readLog.contradictionIn(log)) return undefined;
    }
    if (report?.error) {
      log?.end();
      throw new CcfError('input', report.error);
    }
    const { spellings, ...numbers } = report?.saved?.counts ?? noIds();
    for (const name of Object.keys(numbers) as (keyof typeof numbers)[]) readLog.counts[name] += numbers[name];
    readLog.counts.spellings = [...new Set([...readLog.counts.spellings, ...spellings])];
  }
  log?.end();
  readLog.end();
  return readLog;
}

export async function readAll(request: ReadRequest): Promise<ReadAnswer> {
  const { product, paths, options, partitions, cores, folder } = request;
  const plan = planReading(options);
  const notices: string[] = [];
  const files = await filesToRead(paths, plan, folder, notices);
  markVaryingColumns(files);
  const shares =
    partitions === 'files'
      ? files.map((file) => [file])
      : splitsOf(files, partitions ?? usualPartitions(files, cores, options.memory));
  const cuts = partitions === 'files' || partitions === 1 ? 0 : CUTS;
  let attempts: Attempt[] = shares.map((splits) => ({ splits, cuts }));
  let elsewhere = nothingFound(plan.ids === 'text');
  const outdated = (): Attempt[] => attempts.filter((attempt) => isOutdated(attempt, elsewhere));
  for (;;) {
    const due = outdated();
    const tasks = due.map(({ splits, cuts }) => ({ splits, options, elsewhere, product, folder, mayBeCut: cuts > 0 }));
    const reports = await bridge.spread<Task, Report>('readShare', tasks);
    for (const [i, attempt] of due.entries()) attempt.report = reports[i];
    attempts = attempts.flatMap((attempt) => cutUp(attempt, options.memory));
    if (joinQuotedFiles(attempts)) continue;
    const isRebound = !elsewhere.isText && hasFoundText(attempts.map(({ report }) => report));
    if (!isRebound && attempts.every(({ report }) => report)) elsewhere = withColumns(elsewhere, attempts);
    if (!isRebound && outdated().length > 0) continue;
    const readLog = isRebound ? undefined : judge(attempts, plan);
    if (!readLog) {
      elsewhere = nothingFound(true);
      continue;
    }
    elsewhere = { ...elsewhere, idsAreText: readLog.idsAreText };
    if (outdated().length > 0) continue;
    await checkUnchanged(files);
    const saved = attempts.flatMap(({ report }) => report?.saved ?? []);
    const stats = readLog.stats();
    stats.notices.unshift(...notices);
    const { least, most } = plan.sharedRows;
    // JSON has no infinity.
    const keyLimits = {
      least,
      most: Math.min(most, Number.MAX_SAFE_INTEGER),
      listed: LISTED_VALUES,
      refusal: plan.missingMarks === false ? null : SHARED_MINUS_ONE,
    };
    return {
      files: saved,
      idKind: readLog.idsAreText ? 'text' : 'integer',
      stats,
      keyLimits,
      quotedIds: QUOTED_IN_TSV,
    };
  }
}
