// Components as tables, and the filters that choose among them.
import type { Piece, Selection } from '../../workers/graph/table.js';
import type { Components } from '../components/result.js';
import { checkUsage } from '../engine/errors.js';
import { piecesOf } from '../engine/shards.js';
import type { ComponentFilter } from '../write/options.js';
import type { Graph } from './graph.js';
import { nodeWith } from './graph.js';
import type { Table } from './table.js';
import { rangesOfAtMost } from './table.js';

/** What is written, as far as the filter depends on it. */
export interface Purpose {
  keys?: boolean;
  thresholds?: boolean;
  summary?: boolean;
}

export function checkFilter(
  { largest, component, edges }: ComponentFilter,
  { keys, thresholds, summary }: Purpose,
): void {
  checkUsage([
    [largest && component !== undefined, '--largest and --component each choose one component. Give one of them.'],
    [edges && keys, '--edges does not go with --keys, because a table of records has no edges to write.'],
    [edges && summary, '--edges and --summary each say what a row is. Give one of them.'],
    [
      edges && thresholds,
      '--edges does not go with --thresholds, because other edges count at each. Choose one, as --min-weight.',
    ],
  ]);
}

export function selectionOf(
  graph: Graph,
  result: Components,
  { largest, minSize = 1, component }: ComponentFilter,
): Selection {
  const { labels, sizeTally } = result;
  const chosen = component === undefined ? undefined : labels[nodeWith(graph, component, '--component')];
  return {
    labels,
    only: largest ? sizeTally.at(-1)?.first : chosen,
    minSize,
    sizes: minSize > 1 ? result.sizes : undefined,
  };
}

/** A column for each result, by its name. The filter goes by the first. */
export function labelsTable(graph: Graph, results: Map<string, Components>, filter: ComponentFilter): Table {
  const { ids, nodes } = graph;
  const [first, ...others] = results.values();
  const [selection, moreLabels] = [selectionOf(graph, first, filter), others.map(({ labels }) => labels)];
  const pieces = (rows: number): Piece[] =>
    rangesOfAtMost(nodes, rows).map((range) => ({ nodes: range, selection, moreLabels }));
  return { columns: ['node', ...results.keys()], ids, length: nodes, pieces };
}

export function componentsTable(graph: Graph, result: Components, filter: ComponentFilter): Table {
  checkFilter(filter, { keys: graph.keys !== undefined });
  if (!filter.edges) return labelsTable(graph, new Map([['component', result]]), filter);
  const selection = selectionOf(graph, result, filter);
  const pieces = (rows: number): Piece[] => piecesOf(graph.blocks, rows).map((block) => ({ edges: block, selection }));
  return { columns: ['source', 'target', 'component'], ids: graph.ids, length: graph.edges, pieces };
}
