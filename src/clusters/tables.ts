// Clusterings as tables, and the filter that chooses among their clusters.
import { usageError } from '../engine/index.js';
import type { Clustering, EdgeList, Id, RowBatch, Selection, SizedClustering, Table, Vector } from '../graph/index.js';
import { columnsNamed, HEADERS, sizesOf, tableOf } from '../graph/index.js';

export interface ComponentFilter {
  /** Only the largest component; of several, that with the smallest id. */
  largest?: boolean;
  /** Only the components of at least this many nodes. */
  minSize?: number;
  /** Only the component that holds this id. */
  component?: Id;
  /** A row for each edge, and not for each node. */
  edges?: boolean;
}

export const leavesOutRecords = ({ largest, minSize, component, edges }: ComponentFilter): boolean =>
  Boolean(largest || edges) || (minSize ?? component) !== undefined;

/** Refuses a filter that contradicts itself, or the flags beside it. */
export function checkFilter(
  filter: ComponentFilter,
  { keys, thresholds, summary, writesBack }: Partial<Record<'keys' | 'thresholds' | 'summary' | 'writesBack', unknown>>,
): void {
  const { largest, component, edges } = filter;
  if (writesBack && (summary || leavesOutRecords(filter)))
    throw usageError(
      '--annotate and --unique write the records back, so they do not go with --summary, --edges, --largest, --component or --min-size.',
    );
  if (largest && component !== undefined)
    throw usageError('--largest and --component each choose one component. Give one of them.');
  if (edges && keys)
    throw usageError('--edges does not go with --keys, because a table of records has no edges to write.');
  if (edges && summary) throw usageError('--edges and --summary each say what a row is. Give one of them.');
  if (summary && thresholds)
    throw usageError('--summary describes one threshold. Give it as --min-weight or --max-weight.');
  if (edges && thresholds)
    throw usageError(
      '--edges does not go with --thresholds, because other edges count at each. Choose one, as --min-weight.',
    );
}

/** Selects the rows whose label, which is in this vector, passes the filter. */
export function selectionOf(
  clustering: SizedClustering,
  { largest, minSize = 1, component }: ComponentFilter,
  label: Vector,
): Selection | undefined {
  const { nodes, labels, sizeTally } = clustering;
  const chosen = component === undefined ? undefined : labels[nodes.required(component, '--component')];
  const only = largest ? sizeTally.at(-1)?.first : chosen;
  if (only !== undefined && (minSize <= 1 || sizesOf(clustering)[only] >= minSize))
    return { vector: label, least: only, most: only };
  if (minSize <= 1) return undefined;
  // If the one chosen cluster is too small, no size passes.
  return {
    vector: { values: sizesOf(clustering), at: label },
    least: minSize,
    most: only === undefined ? Infinity : 0,
  };
}

/** The table with the names of the clusters in place of the labels in one column, if they have other names than those. */
export function withNames(table: Table, column: number, { names }: Clustering): Table {
  if (!names) return table;
  const columns = table.columns.with(column, { ...table.columns[column], ids: names.names.ids });
  const named = ({ vectors }: RowBatch): Vector[] =>
    vectors.with(column, { values: names.ofLabels, at: vectors[column] });
  return {
    ...table,
    columns,
    batches: (table.batches as RowBatch[]).map((batch) => ({ ...batch, vectors: named(batch) })),
  };
}

/** A row for each node, and a column for each clustering of those nodes. The filter goes by the first. */
export function labelsTable(clusterings: SizedClustering[], filter: ComponentFilter, names = HEADERS.labels): Table {
  const [first] = clusterings;
  const vectors = [{}, ...clusterings.map(({ labels }) => ({ values: labels }))];
  const batch = { length: first.nodes.count, vectors, selection: selectionOf(first, filter, vectors[1]) };
  const hasAllLabels = clusterings.length === 1 && !leavesOutRecords(filter);
  return withNames({ ...tableOf(first.nodes.ids, columnsNamed(names), [batch]), hasAllLabels }, 1, first);
}

/** A row for each edge, with the label of its ends. Given a fourth name, it has the weight too. */
export function edgesTable(
  clustering: SizedClustering,
  { blocks, weights }: EdgeList,
  filter: ComponentFilter,
  names: string[],
): Table {
  const hasWeights = names.length > HEADERS.edges.length;
  const batchOf = (block: Int32Array, i: number): RowBatch => {
    const [source, target] = [0, 1].map((end) => ({ values: block.subarray(end), step: 2 }));
    const label = { values: clustering.labels, at: source };
    const selection = selectionOf(clustering, filter, label);
    const weight = hasWeights ? [{ values: weights?.blocks[i]?.values ?? new Float64Array() }] : [];
    return { length: block.length / 2, vectors: [source, target, label, ...weight], selection };
  };
  // An unknown id in the filter is an error even where there is no edge.
  const batches = (blocks.length > 0 ? blocks : [new Int32Array()]).map(batchOf);
  const columns = hasWeights ? columnsNamed(names, 'double') : columnsNamed(names);
  return withNames(tableOf(clustering.nodes.ids, columns, batches), 2, clustering);
}
