// Arrow IPC: the main thread reads the headers of the batches, and each task decodes a run of rows.

import type { ArrowArray } from '../../../../workers/read/arrow/arrays.js';
import { firstValues } from '../../../../workers/read/columnar/rows.js';
import {
  type ArrowPages,
  type ColumnType,
  type Slice,
  unstoredSlice,
} from '../../../../workers/read/parquet/layout.js';
import { quotation } from '../../../../workers/read/quotation.js';
import { inputError, type Range, rangesOfAtMost, sumOf } from '../../../engine/index.js';
import type { Source } from '../../bytes/inputs.js';
import type { Context, FileSchema } from '../../schema/schema.js';
import { chooseStoredColumns, rangeIndexOf } from '../parquet/columns.js';
import { typeOf } from '../parquet/types.js';
import { type Part, ROW_BYTES, runPart, unlessDamaged } from '../parts.js';
import { type ArrowInput, openArrow } from './messages.js';
import { arraysIn, treeOf } from './types.js';

/** So many rows of a column stay in a core's cache. A compressed batch is decoded whole. */
const PAGE_ROWS = 2 ** 14;
/** A task has this many rows for each value of a dictionary, which it interns anew. */
const ROWS_PER_ENTRY = 4;
const MOST_PAGES = 2 ** 10;
const SAMPLED_ROWS = 1000;

/** Some rows of a batch. */
interface BatchRows extends Range {
  arrays: ArrowArray[];
  dictionaries: Map<number, ArrowArray[]>;
  position: number;
}

async function* pagesIn({ schema, messages }: ArrowInput): AsyncGenerator<BatchRows> {
  const types = schema.fields.map(({ type }) => type);
  let dictionaries: BatchRows['dictionaries'] = new Map();
  for await (const message of messages) {
    const { header, position } = message;
    if ('data' in header) {
      const earlier = (header.isDelta && dictionaries.get(header.id)) || [];
      const type = schema.dictionaries.get(header.id);
      dictionaries = new Map(dictionaries).set(header.id, [...earlier, ...arraysIn(message, type ? [type] : [])]);
      continue;
    }
    const arrays = arraysIn(message, types);
    for (const rows of rangesOfAtMost(header.length, header.compression ? header.length || 1 : PAGE_ROWS))
      yield { ...rows, arrays, dictionaries, position };
  }
}

function sliceOf(pages: BatchRows[], column: number, type: ColumnType): ArrowPages {
  const [{ arrays, dictionaries }] = pages;
  const { dictionary: id } = type.isList ? arrays[column].children[0] : arrays[column];
  const own = pages.map(({ from, to, arrays }) => ({ from, to, array: arrays[column] }));
  return { type, dictionary: id === undefined ? undefined : (dictionaries.get(id) ?? []), arrays: own, skip: 0 };
}

export async function bindArrow(
  source: Source,
  context: Context,
): Promise<FileSchema & { parts: AsyncIterable<Part> }> {
  const { job, chunkBytes } = context;
  const guarded = <T>(step: () => T | Promise<T>): Promise<T> => unlessDamaged(context, 'Arrow', step);
  const input = await guarded(() => openArrow(job, source));
  const pages = pagesIn(input);
  const nextPage = async (): Promise<BatchRows | undefined> => (await guarded(() => pages.next())).value;
  const first = await nextPage();
  const fields = input.schema.fields.map((field) => treeOf(field));
  const boundsOf = (column: number): string[] => {
    const type = typeOf(fields[column], 'weight');
    return first && typeof type !== 'string'
      ? firstValues({ slice: sliceOf([first], column, type), most: SAMPLED_ROWS })
      : [];
  };
  const index = rangeIndexOf(input.schema.metadata.get('pandas'));
  const { chosen, schema } = await guarded(() =>
    chooseStoredColumns({ format: 'Arrow', fields, leafOf: (column) => column, boundsOf, index }, context),
  );

  const slicesOf = (some: BatchRows[], before: number): Slice[] =>
    chosen.columns.map((column) =>
      'leaf' in column ? sliceOf(some, column.leaf, column.type) : unstoredSlice(column, before),
    );

  async function* parts(): AsyncGenerator<Part> {
    let before = 0;
    for (let page = first; page; ) {
      const { dictionaries } = page;
      const entries = slicesOf([page], 0).map((slice) =>
        sumOf(('arrays' in slice && slice.dictionary?.map(({ length }) => length)) || []),
      );
      const wanted = Math.max(chunkBytes / ROW_BYTES, ROWS_PER_ENTRY * Math.max(...entries));
      const some: BatchRows[] = [];
      let rows = 0;
      for (
        ;
        page?.dictionaries === dictionaries && rows < wanted && some.length < MOST_PAGES;
        page = await nextPage()
      ) {
        some.push(page);
        rows += page.to - page.from;
      }
      yield runPart(job, chosen, { rows, slices: slicesOf(some, before) }, some[some.length - 1].position);
      before += rows;
    }
    if (index && index.rows !== BigInt(before) && chosen.columns.includes(index))
      throw inputError(
        context.name,
        `has other rows than its index ${quotation(index.name)} of pandas. Save it with that as a column.`,
      );
  }
  return { ...schema, parts: parts() };
}
