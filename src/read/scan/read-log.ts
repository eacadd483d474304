// What the logs of all files say together: the kind of ids, the counts and the notices.

import type { RowCounts } from '../../../workers/read/layout.js';
import { quotation } from '../../../workers/read/quotation.js';
import { type CcfError, inputError, sumOf } from '../../engine/index.js';
import type { ColumnNames, Join, ReadStats } from '../../graph/index.js';
import type { ReadPlan } from '../plan.js';
import { hasRole } from '../schema/names.js';
import { isList } from '../schema/schema.js';
import { isVerdictName } from '../schema/weight.js';
import { areVerdicts, noIds, noticesOf, weightRangeOf } from './doubts.js';
import type { FileLog } from './file-log.js';

/** Each way in which ids are joined, once. */
export const distinctJoins = (joins: Join[]): Join[] => [
  ...new Map(joins.map((join) => [JSON.stringify(join), join])).values(),
];

/** The first file that was read as if its ids were integers, and the first that showed text. */
type KindEvidence = { assuming?: FileLog; firstText?: FileLog };

function hasVerdicts({ file: { weight }, weightRange, name }: FileLog): boolean {
  const column = String(weight?.name);
  if (!weight?.isWatched || !weightRange) return false;
  if (hasRole(column, 'denial') && areVerdicts(weightRange))
    throw inputError(
      name,
      `it is open whether 0 or 1 in ${quotation(column)} is a match. Name the column match, with 1 for a match.`,
    );
  return isVerdictName(column) || areVerdicts(weightRange);
}

/** Whether labels would lose nothing of a file but its edges. In a folder, a file without a header may be last night's result. */
const holdsOnlyPairs = ({ file, request, input }: FileLog): boolean =>
  file.width === 2 &&
  Boolean(
    request.isEarlier ||
      request.isLabels ||
      (request.isInput && request.idCount === 2 && (!input.found?.folder || file.idNames?.length)),
  );

export class ReadLog {
  readonly logs: FileLog[] = [];
  readonly counts = noIds();
  /** The parts of joined ids say nothing about the kind of whole ones, nor the other way round. */
  private readonly evidence: Record<'whole' | 'parts', KindEvidence> = { whole: {}, parts: {} };

  constructor(private readonly plan: ReadPlan) {}

  get isRespelled(): boolean {
    return this.logs.some(({ seen }) => seen.respelled);
  }

  get columns(): ColumnNames {
    const { logs } = this;
    return {
      ids: logs.find(({ request, file }) => request.isInput && file.idNames?.length)?.file.idNames,
      listed: logs.find(({ request }) => isList(request))?.file.idNames?.[0],
      joins: distinctJoins(logs.flatMap(({ file }) => file.joins ?? [])),
    };
  }

  get idsAreText(): boolean {
    return (
      this.plan.ids === 'text' || this.evidence.whole.firstText !== undefined || this.logs.some((log) => log.isJoined)
    );
  }

  /**
   * If the last part of this file shows that earlier rows were wrongly read as integers, it gives the error for inputs that
   * cannot be read again. It throws a fault that comes before such a row, wherever the parts were cut.
   */
  contradictionIn(log: FileLog): CcfError | undefined {
    if (!log.showsTextFirst) log.check();
    const evidence = this.evidence[log.isJoined ? 'parts' : 'whole'];
    if (log.assumedIntegers) evidence.assuming ??= log;
    if (log.seen.text ?? log.seen.nameAmongText) evidence.firstText ??= log;
    const { assuming, firstText } = evidence;
    if (!assuming || !firstText) return void log.check();
    const { line, text } = firstText.seen.text ?? firstText.seen.nameAmongText ?? {};
    const flags = assuming.file.headerNeedsIntegers ? '--ids text, with --header or --no-header' : '--ids text';
    const message = `${text} makes all ids text, which changes how earlier rows are read, and a pipe cannot be read again. Say ${flags}.`;
    return inputError(firstText.name, message, line);
  }

  /** Once all rows are in, one that only text ids would have made valid is not. */
  end(): void {
    for (const log of this.logs)
      if (log.seen.invalidAmongIntegers && !log.policy.skipInvalid) throw log.invalidRow(log.seen.invalidAmongIntegers);
  }

  /**
   * Throws the first doubt that stops the run, unless this `isPart` of an input whose rest other processes read. `apart` are
   * the lists of nodes that have no id in any edge.
   */
  stats(isPart = false, apart: FileLog[] = []): Omit<ReadStats, 'ms'> {
    const { logs, plan, counts, idsAreText } = this;
    const inputs = logs.filter(({ request }) => request.isInput);
    // Two spellings of one integer have different codes until the ids are numbered.
    const unmatched = this.isRespelled ? [] : apart;
    const weighted = logs.filter(({ policy }) => policy.weight === 'used' || policy.keepsWeights);
    const column = weighted[0]?.file.weight?.name;
    const { least, most } = weightRangeOf(weighted) ?? {};
    const total = (name: keyof RowCounts): number => sumOf(logs.map((log) => log.counts[name]));
    return {
      edges: sumOf(logs.map((log) => (log.request.isLabels ? 0 : log.counts.edges))),
      skippedRows: total('skipped'),
      partnerless: total('partnerless'),
      weightless: plan.missingOk && column !== undefined ? total('weightless') : undefined,
      weight: column === undefined ? undefined : { column, least, most },
      hasLimit: (plan.minWeight ?? plan.maxWeight) !== undefined,
      hasVerdicts: weighted.some(hasVerdicts),
      columns: this.columns,
      idsWereStrings: !plan.ids && !idsAreText && inputs.some(({ file }) => file.idsAreStrings),
      idsAreSaidText: plan.ids === 'text',
      belowWeight: total('belowWeight'),
      aboveWeight: plan.maxWeight === undefined ? undefined : total('aboveWeight'),
      files: logs.flatMap((log) => {
        const { input, file, alike } = log;
        const layout = [...file.layers, file.description].join(', ');
        const mayBeReplaced = holdsOnlyPairs(log);
        return [input, ...alike].map(({ name, found }) => ({
          name,
          layout,
          stamp: found?.stamp,
          mayBeReplaced,
          isEarlier: log.request.isEarlier,
        }));
      }),
      notices: noticesOf({ logs, inputs, idsAreText, counts, limits: plan.limits, unmatched }, !isPart),
    };
  }
}
