// What the terminal shows of a graph that has been read.
import { quotation } from '../../workers/read/quotation.js';
import { counted } from '../engine/index.js';
import type { IdTable, Loaded, ReadStats, SharedValues } from '../graph/index.js';
import type { ReadPlan } from '../read/plan.js';
import { terminal } from './terminal.js';

const LISTED_LAYOUTS = 4;

function printKeys({ mostShared, ignored }: Omit<SharedValues, 'keys'>): void {
  const [left, kept] = [true, false].map((isIgnored) =>
    mostShared
      .filter((key) => key.ignored === isIgnored)
      .map(({ key, rows }) => `${quotation(key)} in ${counted(rows, 'row')}`)
      .join(', '),
  );
  if (left) terminal.say(`keys   ignored ${counted(ignored, 'value')} above --max-key-size: ${left}`);
  terminal.say(kept ? `keys   most shared: ${kept}` : 'keys   no value joins two rows');
}

export function printFiles({ files }: Pick<ReadStats, 'files'>): void {
  const namesByLayout = new Map<string, string[]>(files.map(({ layout }) => [layout, []]));
  for (const { name, layout } of files) namesByLayout.get(layout)?.push(name);
  for (const [layout, [first, ...others]] of [...namesByLayout].slice(0, LISTED_LAYOUTS)) {
    terminal.say(`read   ${first}${others.length > 0 ? ` and ${counted(others.length, 'more file')}` : ''}: ${layout}`);
  }
  if (namesByLayout.size > LISTED_LAYOUTS)
    terminal.say(`       and ${counted(namesByLayout.size - LISTED_LAYOUTS, 'more layout')}`);
}

/** What the summaries say of a graph. Spark gives it without having the graph at hand. */
export interface GraphFacts {
  nodes: { count: number; ids: Pick<IdTable, 'kind'> };
  stats: Omit<ReadStats, 'ms'>;
  sharedValues?: Omit<SharedValues, 'keys'>;
  unlisted?: Loaded['unlisted'];
}

/** Says what is in a graph: its nodes, its edges, and their weights or keys. */
export function printSize({ nodes, stats, unlisted, sharedValues }: GraphFacts, options: ReadPlan): void {
  const { edges, belowWeight, aboveWeight, partnerless, weightless, weight } = stats;
  const light = options.minWeight === undefined ? '' : `; ${counted(belowWeight, 'row')} below --min-weight`;
  const heavy = aboveWeight === undefined ? '' : `; ${counted(aboveWeight, 'row')} above --max-weight`;
  const lone = options.missingOk ? `; ${counted(partnerless, 'row')} without a partner` : '';
  const bare = weightless ? `; ${counted(weightless, 'row')} without a weight` : '';
  const [node, edge] = options.keys === undefined ? ['node', 'edge'] : ['record', 'key value'];
  terminal.say(
    `graph  ${counted(nodes.count, node)} with ${nodes.ids.kind} ids, ${counted(edges, edge)}${light}${heavy}${lone}${bare}`,
  );
  if (unlisted)
    terminal.say(
      `       left out ${counted(unlisted.records, 'record')} that --nodes does not list, with ${counted(unlisted.edges, edge)}`,
    );
  if (weight) {
    const column = typeof weight.column === 'string' ? quotation(weight.column) : `column ${weight.column}`;
    terminal.say(`weight ${column}${weight.least === undefined ? '' : `, from ${weight.least} to ${weight.most}`}`);
  }
  if (sharedValues) printKeys(sharedValues);
}
