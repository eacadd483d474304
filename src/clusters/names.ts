// `--previous`: names that last, and the changes from one result to the next. workers/clusters/names.ts has the method.
import { CHANGE_WORDS, CHANGES } from '../../workers/clusters/names.js';
import { counted, type Job, sumOf } from '../engine/index.js';
import {
  type Clustering,
  type ClusterNames,
  HEADERS,
  type IdTable,
  Nodes,
  packIds,
  type Table,
  tableOf,
} from '../graph/index.js';
import type { KnownClusters } from './known.js';

export type ChangeKind = (typeof CHANGES)[number];

export interface Changes {
  /** As the kernel lists them. The names are nodes of this table. */
  rows: Int32Array;
  names: Nodes;
  /** The records of each kind, and those that have kept their name. */
  totals: Record<ChangeKind | 'kept', number>;
}

/** What choosing the names takes for each node and each item, beside the table of the names. */
const NAMING_BYTES = 32;
const LARGEST_SIGNED = 2n ** 63n - 1n;

/** Names that are no id and no earlier name: integers above all those, or the cluster's smallest id with a number behind it. */
function unusedNames(labels: Int32Array, { nodes }: Clustering, taken: Nodes[]): (string | bigint)[] {
  const isFree = (name: string | bigint): boolean => taken.every((ids) => ids.nodeOf(name) < 0);
  if (taken[0].ids.kind === 'text') {
    return Array.from(labels, (label) => {
      let number = 2;
      while (!isFree(`${nodes.idOf(label)}-${number}`)) number++;
      return `${nodes.idOf(label)}-${number}`;
    });
  }
  const largest = taken.reduce((most, ids) => {
    const last = ids.count > 0 ? BigInt(ids.idOf(ids.count - 1)) : 0n;
    return last > most ? last : most;
  }, 0n);
  const hasRoom = largest + BigInt(labels.length) <= LARGEST_SIGNED;
  let last = hasRoom ? largest : 0n;
  return Array.from(labels, () => {
    for (last++; !hasRoom && !isFree(last); ) last++;
    return last;
  });
}

export function keepNames(
  job: Job,
  clustering: Clustering,
  previous: KnownClusters,
): Promise<{ names: ClusterNames; changes: Changes }> {
  const [{ labels }, { items, clusters, nodes, graphIds }] = [clustering, previous];
  const [ids, itemIds] = [graphIds.ids.ids, items.ids];
  return job.memory.step(async () => {
    const tableBytes = Math.max(ids.words?.byteLength ?? 0, itemIds.words?.byteLength ?? 0);
    job.memory.require(
      NAMING_BYTES * Math.max(labels.length, items.count) + tableBytes,
      `Naming the clusters of ${counted(labels.length, 'record')}`,
    );
    const task = { labels, clusters, nodes, itemValues: itemIds.values, idValues: ids.values, places: graphIds.places };
    const { earlier, added, nameless, ...moved } = await job.task('names.chooseNames', task);
    const unused = packIds(ids.kind, unusedNames(nameless, clustering, [graphIds.ids, items]));
    const tables: IdTable[] = [
      { ...itemIds, kind: ids.kind, values: earlier.values },
      { ...ids, values: added.values },
      unused.ids,
    ];
    const { ids: all, places } = job.memory.hold(await job.task('match.mergeIds', { tables }));
    const lists = [
      { labels: earlier.labels, places: places[0] },
      { labels: added.labels, places: places[1] },
      { labels: nameless, places: unused.nodes.map((node) => places[2][node]) },
    ];
    const ofLabels = job.memory.ints(labels.length);
    const { rows, records } = job.memory.hold(
      await job.task('names.listChanges', { ...moved, lists, names: ofLabels }),
    );
    const [joined, merged, removed, split] = records;
    const totals = { kept: previous.records - sumOf([merged, removed, split]), added: joined, removed, merged, split };
    const names = new Nodes({ ...all, wereStrings: ids.wereStrings });
    return { names: { names, ofLabels }, changes: { rows, names, totals } };
  });
}

export function changesTable({ rows, names }: Changes): Table {
  const [from, to, records, change] = HEADERS.changes;
  const vectors = HEADERS.changes.map((_, word) => ({ values: rows.subarray(word), step: CHANGE_WORDS }));
  const columns: Table['columns'] = [
    { name: from, type: 'id', isNullable: true },
    { name: to, type: 'id', isNullable: true },
    { name: records, type: 'int64' },
    { name: change, type: 'id', ids: packIds('text', CHANGES).ids },
  ];
  return tableOf(names.ids, columns, [{ length: rows.length / CHANGE_WORDS, vectors }]);
}
