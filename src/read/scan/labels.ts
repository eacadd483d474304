// Labels that we wrote as TSV, CSV or JSON Lines. Nothing about them needs guessing.
import { COMMA, TAB } from '../../../workers/assembly/constants.js';
import { objectIn } from '../../../workers/read/jsonl.js';
import { plainIds } from '../../../workers/read/layout.js';
import { inputError } from '../../engine/index.js';
import { isThresholdColumn } from '../../graph/index.js';
import { knownColumns } from '../schema/names.js';
import { ONE_COLUMN_OF_LABELS, refuseSeveralLabels } from '../schema/refusals.js';
import { sampleOf } from '../schema/sample.js';
import type { Context, TextSchema } from '../schema/schema.js';

/** Our TSV has none, but other programs save it again with one. */
const HEADER = /^\ufeff?"?node"?([,\t])"?(?:cluster|component)(?:_[-+.\deE]+)?"?(\r\n?|\n)/;
/** Rows from Spark come in any order, so the first may look like anything. Other labels start with a root and itself. */
const SPARK_PART = /(^|[\\/])part-[^\\/]*\.txt(\.\w+)?$/;

export function bindLabels(head: Buffer, { name }: Context): TextSchema {
  const isFromSpark = SPARK_PART.test(name);
  const [line = '', separator] = HEADER.exec(head.toString('utf8', 0, 128)) ?? [];
  const isCsv = separator === ',';
  const header = isCsv || !isFromSpark ? line : '';
  const [first] = sampleOf(head, { delimiter: TAB }, '').rows;
  // JSON escapes its tabs, so a line of it is one field.
  const isJson = first?.fields.length === 1 && first.fields[0].startsWith('{');
  const names = isJson ? Object.keys(objectIn(first.fields[0]) ?? {}) : [];
  const keys = names.filter(isThresholdColumn);
  refuseSeveralLabels(keys, name);
  if (first && !header && !isJson && (first.fields.length !== 2 || (!isFromSpark && knownColumns(first.fields, 2)))) {
    throw inputError(
      name,
      `is not a file of labels as ccf components writes them, in two columns. Any other list of pairs goes among the input files. If it has labels at several thresholds, ${ONE_COLUMN_OF_LABELS}`,
      1,
    );
  }
  return {
    description: `labels as ${isCsv ? 'CSV' : isJson ? 'JSON Lines' : 'TSV'}`,
    layout: {
      parser: isJson ? 'jsonl' : 'delimited',
      delimiter: isCsv ? COMMA : TAB,
      comments: '',
      ...plainIds(0, 1),
      header: isJson ? ['node', keys[0] ?? (names.includes('cluster') ? 'cluster' : 'component')] : undefined,
      escapedFormulas: isCsv ? 'all' : undefined,
    },
    body: Buffer.byteLength(header),
    width: 2,
    linesBefore: header ? 1 : 0,
    notices: [],
  };
}
