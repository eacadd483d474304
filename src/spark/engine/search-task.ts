// One task of link prediction: loads the whole graph or a subgraph, searches a share of its nodes, and saves their best rows.

import type { SearchShare } from '../../../workers/links/top.js';
import { CcfError, Job, type RunOptions } from '../../engine/index.js';
import { type GraphParts, type IdTable, Nodes, RANKING_COST, type Table } from '../../graph/index.js';
import { everyNth, linksPerNode } from '../../links/per-node.js';
import { type LinksOptionsOf, type LinksPlan, planLinks } from '../../links/plan.js';
import { taskFor } from '../../links/prepare.js';
import type { Search } from '../../links/search.js';
import { oneSide } from '../../links/sides.js';
import { SUBGRAPH_COST, type Subgraph, searchInSubgraph } from '../../links/subgraph.js';
import { linksTable, streamedTable } from '../../links/tables.js';
import { topLinks } from '../../links/top.js';
import { EdgeSink, readEdges } from '../../read/edges.js';
import { planReading } from '../../read/plan.js';
import { type SavedTable, saveTable } from './products.js';
import { filesByRole, inputsOf } from './remote-input.js';
import type { RemoteFile } from './splits.js';

export type SparkLinksOptions = Pick<LinksOptionsOf<never>, 'metric' | 'logBase' | 'top' | 'perNode'>;

export interface ShareTask {
  /** Parquet with all edges or, for a subgraph, with `member`, `neighbor` and that neighbour's `degree`. */
  files: RemoteFile[];
  isSubgraph: boolean;
  idKind: IdTable['kind'];
  share: SearchShare;
  options: SparkLinksOptions & RunOptions;
  /** Where the rows go. */
  folder: string;
}

/** `nodes` counts those that may be paired. If the task does not fit the budget, `tooLarge` has the refusal. */
export type ShareReport = { saved: SavedTable; nodes: number } | { tooLarge: string };

type Prepared = { search: Search; ids: IdTable };

/** Nothing refers to the edges afterwards, so their memory is freed. */
function prepare(job: Job, task: ShareTask, plan: LinksPlan, localFolder: string): Promise<Prepared> {
  const { files, isSubgraph, idKind: ids } = task;
  const read = (): Promise<GraphParts> => {
    const reading = planReading({
      source: 1,
      target: 2,
      ids,
      missingMarks: false,
      ...(isSubgraph && { weight: 3, weighted: true }),
    });
    const sink = () => new EdgeSink(job, isSubgraph ? SUBGRAPH_COST : RANKING_COST);
    return readEdges({ job, files: filesByRole(inputsOf(files, localFolder)), plan: reading, start: 0 }, sink);
  };
  const asSubgraph = ({ nodes, edges }: GraphParts): Subgraph => ({
    ids: nodes.ids,
    blocks: [...edges.blocks],
    degrees: edges.weights?.blocks.map(({ values }) => values) ?? [],
  });
  const searchWhole = async (graph: GraphParts): Promise<Prepared> => {
    const search = { job, task: await taskFor(job, oneSide(graph), plan) };
    job.memory.release(graph.edges.blocks);
    return { search, ids: graph.nodes.ids };
  };
  return isSubgraph
    ? read()
        .then(asSubgraph)
        .then((subgraph) => searchInSubgraph(job, subgraph, plan))
    : read().then(searchWhole);
}

async function rowsOf({ search, ids }: Prepared, { perNode, top }: LinksPlan, share: SearchShare): Promise<Table> {
  const nodes = new Nodes(ids);
  const sides = [{ nodes, first: 0 }];
  if (!perNode) return linksTable(sides, await topLinks(search, top, share), false);
  return streamedTable(sides, await linksPerNode(search, top, everyNth(nodes.count, share.count, share.index)));
}

/** `localFolder` is for this process alone. */
export async function searchShare(task: ShareTask, localFolder: string): Promise<ShareReport> {
  const plan = planLinks(task.options);
  try {
    return await Job.run(plan, 0, async (job) => {
      const prepared = await prepare(job, task, plan, localFolder);
      const saved = await saveTable(await rowsOf(prepared, plan, task.share), task.folder, 'parquet', plan);
      return { saved, nodes: prepared.ids.values.length };
    });
  } catch (error) {
    if (error instanceof CcfError && error.code === 'memory') return { tooLarge: error.message };
    throw error;
  }
}
