// The edge lists of NetworkX: two ids, and then a dictionary of the edge's attributes, as in `1 2 {'weight': 0.9}`.
import type { Context, TextSchema } from '../schema/schema.js';
import { bindDelimited } from './delimited.js';

const ROW = /^[^\s"]\S*?([ \t,;|])[^\s"]\S*?\1\{('.*)?\}\s*$/;
/** Between tabs, an id may hold spaces. */
const TABBED_ROW = /^[^\t"]+(\t)[^\t"]+\t\{('.*)?\}\s*$/;
const CHECKED_LINES = 16;
const ATTRIBUTES_COLUMN = 3;

const separatorOf = (line: string): string | undefined => (TABBED_ROW.exec(line) ?? ROW.exec(line))?.[1];

/** Gives nothing for any other file, or if flags say how to read it. */
export async function bindNetworkx(head: Buffer, context: Context): Promise<TextSchema | undefined> {
  const { request } = context;
  if (request.idCount === 1 || request.header || (request.source ?? request.target) !== undefined) return undefined;
  const lines =
    head
      .toString('utf8', 0, 2 ** 15)
      .match(/^[^#\r\n].*(?=[\r\n])/gm)
      ?.slice(0, CHECKED_LINES) ?? [];
  const separator = separatorOf(lines[0] ?? '');
  if (!separator || !lines.every((line) => separatorOf(line) === separator)) return undefined;

  const { delimiter = separator.charCodeAt(0), weight: given = 'weight' } = request;
  const weightNeed =
    request.weightNeed ?? (request.weightIfAny === 'score' && lines[0]?.includes("'weight':") ? 'this job' : undefined);
  const weight = weightNeed && ATTRIBUTES_COLUMN;
  const syntax = {
    delimiter,
    header: false,
    quotes: false,
    source: 1,
    target: 2,
    weight,
    weightNeed,
    weightIfAny: undefined,
  };
  const plan = await bindDelimited(head, { ...context, request: { ...request, ...syntax } });
  if (!weightNeed) return { ...plan, layout: { ...plan.layout, width: undefined } };
  const attribute = /^\d+$/.test(String(given)) ? 'weight' : String(given);
  return {
    ...plan,
    layout: { ...plan.layout, attribute, width: undefined },
    weight: { name: attribute },
    firstRow: undefined,
  };
}
