// What the batches of records hold beside their ids: the columns, and the record on each line.
import type { Field } from '../../workers/read/layout.js';
import { quotation } from '../../workers/read/quotation.js';
import { inputError, type Job, startsOf } from '../engine/index.js';
import type { RecordColumn } from '../graph/index.js';
import type { FoundFile } from './bytes/inputs.js';
import { fieldKey } from './scan/field-stores.js';
import type { FileLog } from './scan/file-log.js';
import type { OpenFile } from './scan/open.js';
import type { Batch, Scanner } from './scan/scanner.js';

/** The columns of this type in some batches, whose singles are nodes or -1 by now. */
export async function columnsIn(scanner: Scanner, batches: Batch[], type: Field['type']): Promise<RecordColumn[]> {
  const { job, plan } = scanner.setting;
  // In `--previous`, any word may be a name beside text ids.
  const areWords = type === 'key' || (type === 'label' && plan.ids === 'text');
  const fields = scanner.log.logs.flatMap(({ file }) => file.fields ?? []).filter((field) => field.type === type);
  const columns: RecordColumn[] = [];
  for (const [key, field] of new Map(fields.map((each) => [fieldKey(each), each]))) {
    const values = await scanner.fields.number(field, areWords, plan.ids !== 'text');
    const lacking = scanner.log.logs.find(({ file }) => file.unseen?.some((name) => field.name.includes(name)));
    if (lacking && values.count === 0)
      throw inputError(lacking.name, `no row has the key ${quotation(field.name)}. Check its spelling.`);
    const parts = batches.flatMap(({ singles: nodes, fields: own, log }) => {
      const cells = own[log.file.fields?.findIndex((other) => fieldKey(other) === key) ?? -1];
      return cells ? { nodes, records: cells.records, values: cells.singles, numbers: cells.numbers } : [];
    });
    const firsts = startsOf(parts.map(({ numbers }) => numbers?.length ?? 0));
    const argsOf = ({ numbers, ...part }: (typeof parts)[number], i: number) =>
      numbers ? { ...part, values: values.count + firsts[i] } : part;
    const cells = job.memory.hold(await job.tasks('records.pairUp', parts, argsOf));
    job.memory.release(parts.map(({ records, values: codes }) => [records, codes]));
    columns.push({ name: field.name, distinct: values, numbers: parts.flatMap(({ numbers }) => numbers ?? []), cells });
  }
  return columns;
}

/** What it takes to read a file of records again, row by row. */
export interface RecordTable extends Pick<OpenFile, 'layout' | 'linesBefore' | 'encoding' | 'columnar'> {
  found: FoundFile;
  /** The columns that its ids are made of. */
  idNames: string[];
  /** For each line below the header: its node or -1, and its mark. */
  lineRecords: Int32Array;
}

/** The files that have kept the record on each of their lines. An empty one has none. */
export async function tablesIn(job: Job, logs: FileLog[], batches: Batch[]): Promise<RecordTable[]> {
  const byLog = new Map(logs.filter(({ request }) => request.tableUse).map((log): [FileLog, Batch[]] => [log, []]));
  for (const batch of batches) byLog.get(batch.log)?.push(batch);
  const parts = [...byLog.values()]
    .flat()
    .map(({ singles: nodes, lineRecords = new Int32Array() }) => ({ nodes, lineRecords }));
  const starts = startsOf([...parts.map(({ lineRecords }) => lineRecords.length), 0]);
  const all = job.memory.ints(starts[parts.length]);
  await job.smallTasks('records.numberLines', [...parts.keys()], (i) => ({
    ...parts[i],
    into: all.subarray(starts[i], starts[i + 1]),
  }));
  let next = 0;
  return [...byLog].flatMap(([{ input, file }, own]) => {
    const { layout, linesBefore, encoding, columnar, idNames = [], joins = [] } = file;
    const lineRecords = all.subarray(starts[next], starts[next + own.length]);
    next += own.length;
    const found = input.found as FoundFile;
    const isEmptyPart = found.folder !== undefined && found.size === undefined;
    return isEmptyPart
      ? []
      : {
          found,
          idNames: [...idNames, ...joins.flatMap(({ names }) => names)],
          layout,
          linesBefore,
          encoding,
          columnar,
          lineRecords,
        };
  });
}
