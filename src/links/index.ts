// The most likely missing links, in all or for each node, and the scores of given pairs.
import type { LinkRows } from '../../workers/links/best.js';
import { Job, workOf } from '../engine/index.js';
import { type GraphParts, workOn } from '../graph/index.js';
import { translate, unknownNotice } from '../graph/translation.js';
import { scorePairs } from './pairs.js';
import { allLinksPerNode, givenNodes, type LinkStream, linksPerNode } from './per-node.js';
import type { LinksPlan } from './plan.js';
import { hasLists, type Search, searchIn } from './search.js';
import { topLinks } from './top.js';

/** What a search tells beside its rows. */
export interface LinkFacts {
  threads: number;
  /** Tells of ids that were asked for and that the graph lacks. */
  notices: string[];
}

function withSearch<T>(graph: GraphParts, plan: LinksPlan, body: (search: Search) => Promise<T>): Promise<T> {
  const { pairs } = plan;
  const scoredPairs = pairs?.stats.edges ?? 0;
  const asked = workOf(pairs ? { scoredPairs } : { askedNodes: plan.ids?.length ?? Infinity });
  const work = Math.min(workOn(graph, graph.stats.edges + scoredPairs), hasLists(graph.edges) ? asked : Infinity);
  return Job.run({ ...plan, held: [graph, pairs] }, work, async (job) => body(await searchIn(job, graph.edges, plan)));
}

export function findLinks(graph: GraphParts, plan: LinksPlan): Promise<LinkFacts & { rows: LinkRows }> {
  return withSearch(graph, plan, async (search) => {
    const [{ job }, { pairs }] = [search, plan];
    if (pairs) {
      const { known, unknown, examples } = job.memory.hold(translate(pairs.nodes, graph.nodes));
      const rows = await scorePairs(search, pairs.edges.blocks, known, (...done) => job.progress('links', ...done));
      const notices = unknownNotice('of the pairs', unknown, examples, 'A pair with such an id scores 0.');
      return { rows, notices, threads: job.threads };
    }
    const { given, notices } = givenNodes(graph.nodes, plan.ids);
    const rows = await (plan.perNode ? allLinksPerNode(search, plan.top, given) : topLinks(search, plan.top));
    return { rows, notices, threads: job.threads };
  });
}

/** The rows for each node, which are found while `use` takes them. */
export function streamLinks<T>(
  graph: GraphParts,
  plan: LinksPlan,
  use: (stream: LinkStream, facts: LinkFacts) => Promise<T>,
): Promise<T> {
  return withSearch(graph, plan, async (search) => {
    const { given, notices } = givenNodes(graph.nodes, plan.ids);
    return use(await linksPerNode(search, plan.top, given), { threads: search.job.threads, notices });
  });
}
