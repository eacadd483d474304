// `--previous`: names that last, and the changes from one result to the next. workers/clusters/names.ts has the method.
import { CHANGE_WORDS, CHANGES } from '../../workers/clusters/names.js';
import { type Job, rangesOf, sumOf } from '../engine/index.js';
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
/** A made-up name has 15 digits, which a spreadsheet and a double still hold. */
const LEAST_MADE_UP = 10n ** 14n;
/** So many of the ids and earlier names go into the seed of those. */
const SEEDING_IDS = 256;

/** Names that are no id and no earlier name. They follow from the earlier result and the new one, so a rerun has the same, and another run others. */
async function madeUpNames(
  labels: Int32Array,
  clustering: Clustering,
  previous: KnownClusters,
  taken: Nodes[],
): Promise<(string | bigint)[]> {
  if (labels.length === 0) return [];
  const { createCipheriv, createHash } = await import('node:crypto');
  const some = taken.map((ids) => rangesOf(ids.count, SEEDING_IDS).map(({ from }) => String(ids.idOf(from))));
  const seed = createHash('sha256')
    .update(clustering.labels)
    .update(previous.clusters.values)
    .update(JSON.stringify(some))
    .digest();
  const noise = createCipheriv('aes-256-ctr', seed, Buffer.alloc(16));
  const given = new Set<string | bigint>();
  while (given.size < labels.length) {
    const numbers = noise.update(Buffer.alloc(8 * (labels.length - given.size)));
    for (let at = 0; at < numbers.length; at += 8) {
      const number = LEAST_MADE_UP + (numbers.readBigUInt64LE(at) % (9n * LEAST_MADE_UP));
      const name = taken[0].ids.kind === 'text' ? `c${number}` : number;
      if (taken.every((ids) => ids.nodeOf(name) < 0)) given.add(name);
    }
  }
  return [...given];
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
    const unused = packIds(
      ids.kind,
      await madeUpNames(nameless, clustering, previous, [new Nodes(ids), earlierNames, earlierRecords]),
    );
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
    const [joined, merged, others, removed, split] = records;
    const totals = {
      kept: previous.count - sumOf(records.slice(1)),
      added: joined,
      removed,
      merged,
      moved: others,
      split,
    };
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
