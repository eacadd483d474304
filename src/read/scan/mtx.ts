// Matrix Market coordinate files: a banner, comments, a line of `rows columns entries`, then the entries.
import { SPACE } from '../../../workers/assembly/constants.js';
import { foreignFormat, inputError } from '../../engine/index.js';
import { sampleOf } from '../schema/sample.js';
import type { Context, TextSchema } from '../schema/schema.js';
import { bodyBelow, countsIn, expectRows, idsOfSides, refuseJoins, weightColumnAt, weightIn } from './declared.js';
import { bindDelimited } from './delimited.js';

/** Some collections write the banner with one percent sign. */
const BANNER = /^%%?MatrixMarket\b(.*)/i;

export const hasMtxBanner = (text: string): boolean => BANNER.test(text);

export async function bindMtx(head: Buffer, context: Context): Promise<TextSchema> {
  const banner = BANNER.exec(head.toString('utf8', 0, 256).trimStart())?.[1].toLowerCase() ?? '';
  if (/\b(array|vector)\b/.test(banner))
    throw foreignFormat(context.name, 'a dense Matrix Market array', 'Write it in coordinate form.');
  const { rows, comments } = sampleOf(head, { delimiter: SPACE }, '%');
  const size = rows[0]?.fields.length === 3 ? countsIn(rows[0].fields, 3) : undefined;
  const above = comments.findLast(({ next }) => next < rows[0]?.next);
  const sizeIsCommented = above?.fields.length === 4 && countsIn(above.fields.slice(1), 3) && size?.[0] !== size?.[1];
  if (!size || sizeIsCommented) {
    const plan = await bindDelimited(head, context);
    const text =
      'this Matrix Market file has no size line, so it was read as an edge list, and nodes without edges are missing.';
    return { ...plan, notices: [{ kind: 'no-size', text }, ...plan.notices] };
  }

  const isSymmetric = /symmetric|hermitian/.test(banner);
  const [height, width, entries] = size;
  const { bipartite } = context.request;
  refuseJoins(context, `a ${isSymmetric ? 'symmetric ' : ''}matrix`, !isSymmetric);
  if (height !== width && !bipartite) {
    const text = `the matrix is ${height} × ${width}, not square. That is bipartite data, whose rows and columns share numbers. Say --bipartite or, if this line is an edge, say --input-format delimited.`;
    throw inputError(context.name, text, rows[0].linesThrough);
  }
  const weight = weightIn(context, /\b(pattern|complex)\b/.test(banner) ? undefined : 2);
  const { ids, joins } = idsOfSides(context, [height, width]);
  const { declaredNodes, ...start } = bodyBelow(rows[0], bipartite ? height + width : height, context);
  return {
    description: `Matrix Market${bipartite ? ', as two sides' : ''}`,
    layout: { parser: 'delimited', delimiter: SPACE, comments: '%', ids, weight, fields: [] },
    ...start,
    declaredNodes: bipartite ? undefined : declaredNodes,
    joins,
    weight: weightColumnAt(weight),
    check: expectRows(context, 'entries', entries),
    notices: [],
  };
}
