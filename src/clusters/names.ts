// `--previous`: names that last, and the changes from one result to the next. workers/clusters/names.ts has the method.
import { CHANGE_WORDS, CHANGES } from '../../workers/clusters/names.js';
import { type Job, sumOf } from '../engine/index.js';
import {
  type Clustering,
  type ClusterNames,
  HEADERS,
  type IdTable,
  idsAsText,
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

/** What choosing the names takes for each node and each earlier record, beside the table of the names. */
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
    const last = ids.count > 0 && ids.ids.kind === 'integer' ? BigInt(ids.idOf(ids.count - 1)) : 0n;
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
  const { labels } = clustering;
  const { records: earlierRecords, clusters, nodes } = previous;
  const earlierNames = clusters.distinct;
  return job.memory.step(async () => {
    // Beside earlier names that are text, the ids are names as text too, and have other places.
    const isMixed = earlierNames.count > 0 && earlierNames.ids.kind !== clustering.nodes.ids.kind;
    const { ids, nodes: idPlaces } = isMixed
      ? await idsAsText(job, clustering.nodes.ids)
      : { ids: clustering.nodes.ids, nodes: undefined };
    const tableBytes = Math.max(ids.words?.byteLength ?? 0, earlierNames.ids.words?.byteLength ?? 0);
    job.memory.require(NAMING_BYTES * Math.max(labels.length, nodes.length) + tableBytes, 'Naming the clusters');
    const namesakes = job.memory.ints(earlierNames.count);
    await job.overRanges('match.matchIds', namesakes.length, {
      sought: earlierNames.ids,
      graph: ids,
      known: namesakes,
    });
    const task = { labels, earlierNames: clusters.values, nodes, namesakes, idValues: ids.values, places: idPlaces };
    const { heirs, added, nameless, ...moved } = await job.task('names.chooseNames', task);
    const unused = packIds(ids.kind, unusedNames(nameless, clustering, [new Nodes(ids), earlierNames, earlierRecords]));
    const tables: IdTable[] = [{ ...earlierNames.ids, kind: ids.kind }, { ...ids, values: added.values }, unused.ids];
    const { ids: all, places } = job.memory.hold(await job.task('match.mergeIds', { tables }));
    const lists = [
      { labels: heirs, places: places[0] },
      { labels: added.labels, places: places[1] },
      { labels: nameless, places: unused.nodes.map((node) => places[2][node]) },
    ];
    const ofLabels = job.memory.ints(labels.length);
    const { rows, records } = job.memory.hold(
      await job.task('names.listChanges', { ...moved, lists, names: ofLabels }),
    );
    const [joined, merged, removed, split] = records;
    const totals = { kept: previous.count - sumOf([merged, removed, split]), added: joined, removed, merged, split };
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
