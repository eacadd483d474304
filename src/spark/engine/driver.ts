// One reading of all inputs, by many tasks. Each reads on a guess: that its split starts outside quotes, and that the
// others have ids like its own. The driver takes their reports in order, as the loader takes its parts, and has a task
// run again where the guess was wrong. So rows are judged by the same code as on one machine, with the same messages.
import { LISTED_VALUES } from '../../../workers/read/shared-values.js';
import { QUOTED_IN_TSV } from '../../../workers/write/styles.js';
import { CcfError } from '../../engine/index.js';
import type { IdTable, ReadStats } from '../../graph/index.js';
import { markVaryingColumns } from '../../read/bytes/partitions.js';
import { FileLog } from '../../read/file-log.js';
import { pathsToRead } from '../../read/index.js';
import type { ReadOptions } from '../../read/options.js';
import { planReading, type ReadPlan } from '../../read/plan.js';
import { firstFindings, type LateFindings, ReadLog } from '../../read/read-log.js';
import { distinctSchemas } from '../../read/survey.js';
import { bridge } from './bridge.js';
import { checkUnchanged, listFiles } from './listing.js';
import type { ProductName } from './products.js';
import { nameOf, type Split, splitsOf, usualPartitions } from './splits.js';
import type { CommonFindings, Report, Saved, Task } from './task.js';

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

/** A shared value joins records if it is in `least` to `most` rows. The summary names the first `listed` of each kind. */
type KeyLimits = ReadPlan['sharedRows'] & { listed: number };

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

/** A line break in quotes may lie across a split's start. Such a file is read by one task. Returns whether there is one. */
function joinQuotedFiles(attempts: Attempt[]): boolean {
  const quoted = new Set(
    attempts.flatMap(({ splits, report }) =>
      (report?.splits ?? []).flatMap(({ split, findings, file }) => {
        const { uri, share, size } = splits[split];
        return findings.endsInQuotes && file.isDivisible && share && share.to < size ? [uri] : [];
      }),
    ),
  );
  for (const attempt of attempts.filter(({ splits }) => splits.some(({ uri }) => quoted.has(uri)))) {
    attempt.splits = attempt.splits.flatMap((split) =>
      quoted.has(split.uri) ? (split.share?.from ? [] : [{ ...split, share: undefined }]) : [split],
    );
    attempt.report = undefined;
  }
  return quoted.size > 0;
}

const namesIn = (schemas: CommonFindings['schemas'], role: string): string =>
  JSON.stringify(schemas.filter((schema) => schema.role === role).map(({ names }) => names));

/** Whether a task would have done otherwise with these common findings. */
function isOutdated(
  { splits, report }: Attempt,
  { text, idsAreText, joins, idNames, schemas }: CommonFindings,
): boolean {
  if (!report) return true;
  const { common: own, saved, error } = report;
  return (
    ((joins.length > own.joins.length || String(idNames) !== String(own.idNames)) &&
      splits.some(({ role }) => role === 'nodes')) ||
    report.askedRoles.some((role) => namesIn(schemas, role) !== namesIn(report.schemas, role)) ||
    (text && !own.text && (error !== undefined || report.splits.some(({ assumedIntegers }) => assumedIntegers))) ||
    (idsAreText && saved?.idKind === 'integer')
  );
}

const reportsOf = (attempts: Attempt[]): Report[] => attempts.flatMap(({ report }) => report ?? []);

/** It grows with each late finding. */
const lateCount = ({ text }: LateFindings): number => Number(text);

/** Adds the late findings that tasks have made by themselves. One machine would not come to those behind a fault. */
function gatherLate(common: CommonFindings, attempts: Attempt[]): void {
  const end = attempts.findIndex(({ report }) => !report || report.error !== undefined);
  const reports = reportsOf(end < 0 ? attempts : attempts.slice(0, end + 1));
  common.text ||= reports.some((report) => report.common.text);
}

/** A late finding may turn a header into a row. So the columns are found anew, and tasks that were told of them run again. */
function forgetColumns(common: CommonFindings, attempts: Attempt[]): void {
  Object.assign(common, { joins: [], schemas: [], idNames: undefined });
  for (const attempt of attempts) {
    const { joins = [], schemas = [], idNames } = attempt.report?.common ?? {};
    if (joins.length > 0 || schemas.length > 0 || idNames) attempt.report = undefined;
  }
}

/** Adds the columns that tasks have found in their files. */
function gatherColumns(common: CommonFindings, attempts: Attempt[]): void {
  const reports = reportsOf(attempts);
  const joins = reports.flatMap(({ splits }) => splits.flatMap(({ file }) => file.joins ?? []));
  common.joins = [...new Map([...common.joins, ...joins].map((join) => [JSON.stringify(join), join])).values()];
  // The order of the files counts, so no report may be missing.
  if (reports.length === attempts.length) {
    common.schemas = distinctSchemas([common, ...reports].flatMap(({ schemas }) => schemas));
    common.idNames = reports.find(({ idNames }) => idNames)?.idNames ?? common.idNames;
  }
}

/** Throws the first fault. Gives nothing if the common findings have grown. */
function judge(attempts: Attempt[], plan: ReadPlan, common: CommonFindings): ReadLog | undefined {
  const readLog = new ReadLog(plan, common);
  let log: FileLog | undefined;
  for (const { splits, report } of attempts) {
    for (const { split, file, rules, findings } of report?.splits ?? []) {
      const { uri, role, share } = splits[split];
      if (!log || !share?.from) {
        log?.end();
        log = new FileLog({ name: nameOf(uri), role }, file, rules);
        readLog.logs.push(log);
      }
      log.take(findings);
      if (readLog.learnFrom(log)) return undefined;
    }
    if (report?.error) {
      log?.end();
      throw new CcfError('input', report.error);
    }
    for (const name of Object.keys(readLog.counts) as (keyof ReadLog['counts'])[])
      readLog.counts[name] += report?.saved?.counts[name] ?? 0;
  }
  log?.end();
  readLog.checkSetAside();
  return readLog;
}

export async function readAll({
  product,
  paths,
  options,
  partitions,
  cores,
  folder,
}: ReadRequest): Promise<ReadAnswer> {
  const plan = planReading(options);
  const notices: string[] = [];
  const files = (await Promise.all(pathsToRead(paths, plan).map((given) => listFiles(...given, notices)))).flat();
  markVaryingColumns(files);
  const shares =
    partitions === 'files'
      ? files.map((file) => [file])
      : splitsOf(files, partitions ?? usualPartitions(files, cores, options.memory));
  const cuts = partitions === 'files' || partitions === 1 ? 0 : CUTS;
  let attempts: Attempt[] = shares.map((splits) => ({ splits, cuts }));
  const common: CommonFindings = { ...firstFindings(plan), idsAreText: false, joins: [], schemas: [] };
  const outdated = (): Attempt[] => attempts.filter((attempt) => isOutdated(attempt, common));
  for (;;) {
    const due = outdated();
    const reports = await bridge.spread<Task, Report>(
      'readShare',
      due.map((attempt) => ({ splits: attempt.splits, options, common, product, folder, mayBeCut: attempt.cuts > 0 })),
    );
    for (const [i, attempt] of due.entries()) attempt.report = reports[i];
    attempts = attempts.flatMap((attempt) => cutUp(attempt, options.memory));
    if (joinQuotedFiles(attempts)) continue;
    const known = lateCount(common);
    gatherLate(common, attempts);
    if (lateCount(common) === known) gatherColumns(common, attempts);
    const readLog = lateCount(common) === known && outdated().length === 0 && judge(attempts, plan, common);
    if (lateCount(common) > known) forgetColumns(common, attempts);
    if (!readLog) continue;
    common.idsAreText = readLog.idsAreText;
    if (outdated().length > 0) continue;
    await checkUnchanged(files);
    const saved = attempts.flatMap(({ report }) => report?.saved ?? []);
    const { stats } = readLog;
    stats.notices.unshift(...notices);
    const { least, most } = plan.sharedRows;
    // JSON has no infinity.
    const keyLimits = { least, most: Math.min(most, Number.MAX_SAFE_INTEGER), listed: LISTED_VALUES };
    return {
      files: saved,
      idKind: readLog.idsAreText ? 'text' : 'integer',
      stats,
      keyLimits,
      quotedIds: QUOTED_IN_TSV,
    };
  }
}
