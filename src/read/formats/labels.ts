// Labels that we wrote as TSV, CSV or JSON Lines. Nothing about them needs guessing.
import { COMMA, plainIds, TAB } from '../../../workers/read/layout.js';
import { inputError } from '../../errors.js';
import { ONE_COLUMN_OF_LABELS, refuseSeveralLabels } from '../detect/refusals.js';
import { sampleOf } from '../detect/sample.js';
import type { Context, TextPlan } from '../plan.js';

const CSV_HEADER = /^\ufeff?"?node"?,"?component(_[-+.\deE]+)?"?(\r\n?|\n)/;

export function planLabels(head: Buffer, { name }: Context): TextPlan {
  const csv = CSV_HEADER.exec(head.toString('utf8', 0, 128))?.[0];
  const [first] = sampleOf(head, TAB, '').rows;
  // JSON escapes its tabs, so a line of it is one field.
  const isJson = first?.fields.length === 1 && first.fields[0].startsWith('{');
  const keys = isJson ? [...first.fields[0].matchAll(/,"(component_[-+.\deE]+)":/g)].map(([, key]) => key) : [];
  refuseSeveralLabels(keys, name);
  if (first && first.fields.length !== 2 && !csv && !isJson) {
    throw inputError(
      name,
      `is not a file of labels as ccf components writes them, in two columns. Any other list of pairs goes among the input files. If it has labels at several thresholds, ${ONE_COLUMN_OF_LABELS}`,
      1,
    );
  }
  return {
    description: `labels as ${csv ? 'CSV' : isJson ? 'JSON Lines' : 'TSV'}`,
    layout: {
      parser: isJson ? 'jsonl' : 'delimited',
      delimiter: csv ? COMMA : TAB,
      comments: '',
      ids: plainIds(0, 1),
      header: isJson ? ['node', keys[0] ?? 'component'] : undefined,
      escapedFormulas: csv !== undefined,
    },
    body: Buffer.byteLength(csv ?? ''),
    linesBefore: csv ? 1 : 0,
    notices: [],
  };
}
