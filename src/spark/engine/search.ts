// The driver's side of link prediction: plans the tasks, and cuts up those that turn out not to fit the budget.
import { Memory, memoryError, sumOf, threadsWorth } from '../../engine/index.js';
import { RANKING_COST } from '../../graph/index.js';
import { SUBGRAPH_COST } from '../../links/subgraph.js';
import { bridge } from './bridge.js';
import { edgesIn, type NodeBucket, setsOf } from './groups.js';
import { listFiles } from './listing.js';
import type { SavedTable } from './products.js';
import type { ShareReport, ShareTask } from './search-task.js';
import type { RemoteFile } from './splits.js';
import type { Saved } from './task.js';

/** What spark/prediction.py asks for. */
export interface SearchRequest extends Pick<ShareTask, 'idKind' | 'folder'> {
  /** The files of the product `edges`. */
  edges: Saved[];
  options: ShareTask['options'] & { memory: number; threads: number };
  /** How many tasks there should be at least. By default, one for each of the `cores`, if the graph is worth that. */
  partitions: number | null;
  cores: number;
}

export interface Searched {
  files: SavedTable[];
  /** Whether the best rows are yet to be chosen among those of all files. Several may have the same row. */
  needsMerging: boolean;
}

/** A group has about so many buckets, so that groups can be level, and can be cut up. */
const BUCKETS_PER_GROUP = 4;
const [LEAST_BUCKETS, MOST_BUCKETS] = [8, 2 ** 14];
/** In a subgraph, there is about this much of a vertex for each edge. */
const VERTICES_PER_EDGE = 0.5;

const filesAt = async (paths: string[]): Promise<RemoteFile[]> =>
  (await Promise.all(paths.map((path) => listFiles(path, 'edges', [])))).flat();

const totalOf = (files: Saved[], key: 'rows' | 'nodes' | 'idBytes'): number => sumOf(files.map((file) => file[key]));

const allowanceOf = ({ options }: SearchRequest): number => new Memory(options.threads, options.memory).allowance;

/** An estimate of the edges of a subgraph that fits an engine. */
function mostEdgesOf(request: SearchRequest): number {
  const idBytes = totalOf(request.edges, 'idBytes') / totalOf(request.edges, 'nodes');
  return allowanceOf(request) / (SUBGRAPH_COST.edge + VERTICES_PER_EDGE * (SUBGRAPH_COST.node + idBytes));
}

/** Searches each of some graphs, in as many shares as it takes to keep the cluster busy. Gives the reports for each. */
async function searchAll(
  request: SearchRequest,
  graphs: RemoteFile[][],
  isSubgraph: boolean,
): Promise<ShareReport[][]> {
  const { edges, partitions, cores, idKind, options, folder } = request;
  const tasks = partitions ?? Math.min(cores, threadsWorth(totalOf(edges, 'rows')));
  const count = Math.max(Math.floor(tasks / graphs.length), 1);
  const reports = await bridge.spread<ShareTask, ShareReport>(
    'searchShare',
    graphs.flatMap((files) =>
      Array.from({ length: count }, (_, index) => ({
        files,
        isSubgraph,
        idKind,
        options,
        folder,
        share: { index, count },
      })),
    ),
  );
  return graphs.map((_, i) => reports.slice(count * i, count * (i + 1)));
}

const savedIn = (reports: ShareReport[]) => reports.flatMap((report) => ('saved' in report ? [report] : []));

/** If the graph does not fit an engine, it gives the number of buckets that `searchGroups` should get. */
export async function searchWhole(
  request: SearchRequest,
): Promise<(Searched & { nodes: number }) | { buckets: number }> {
  const { edges, options } = request;
  if (RANKING_COST.edge * totalOf(edges, 'rows') < allowanceOf(request)) {
    const [reports] = await searchAll(request, [await filesAt(edges.map(({ uri }) => uri))], false);
    const done = savedIn(reports);
    const needsMerging = done.length > 1 && !options.perNode;
    if (done.length === reports.length)
      return { files: done.map(({ saved }) => saved), needsMerging, nodes: done[0].nodes };
  }
  // Each edge is in the buckets of both its ends, and a set has two groups.
  const groups = Math.ceil((4 * totalOf(edges, 'rows')) / mostEdgesOf(request));
  return { buckets: Math.min(Math.max(BUCKETS_PER_GROUP * groups, LEAST_BUCKETS), MOST_BUCKETS) };
}

export async function searchGroups(
  request: SearchRequest & { buckets: NodeBucket[] },
): Promise<Searched & { subgraphs: number }> {
  const { buckets } = request;
  const listed = new Map<NodeBucket, RemoteFile[]>();
  for (const bucket of buckets) listed.set(bucket, await filesAt([bucket.folder]));
  const found: SavedTable[][] = [];
  for (let sets = buckets.length > 0 ? setsOf(buckets, mostEdgesOf(request)) : []; sets.length > 0; ) {
    const graphs = sets.map((set) => set.flatMap((bucket) => listed.get(bucket) ?? []));
    const reports = await searchAll(request, graphs, true);
    sets = sets.flatMap((set, i) => {
      const refused = reports[i].find((report) => 'tooLarge' in report);
      if (!refused) found.push(savedIn(reports[i]).map(({ saved }) => saved));
      else if (set.length <= 2)
        throw memoryError(
          `${refused.tooLarge} An engine must hold all edges of any two nodes, and this task has little more.`,
        );
      return refused ? setsOf(set, (2 * edgesIn(set)) / 3) : [];
    });
  }
  const files = found.flat();
  return { files, needsMerging: files.length > 1, subgraphs: found.length };
}
