// The most likely missing links, in all or for each node, and the scores of given pairs.
import type { LinkRows } from '../../workers/links/best.js';
import { Job, sharedCopy, workOf } from '../engine/index.js';
import { type GraphParts, type Id, workOn } from '../graph/index.js';
import { unknownNotice } from '../graph/translation.js';
import { scorePairs } from './pairs.js';
import { allLinksPerNode, everyNth, type LinkStream, linksPerNode } from './per-node.js';
import type { LinksPlan } from './plan.js';
import { taskFor } from './prepare.js';
import { hasLists, type Search } from './search.js';
import { allowedIn, type Side, type SidedGraph, sidedGraph, sidedPairs, verticesWith } from './sides.js';
import { topLinks } from './top.js';
import { twoSidesNotices } from './trial.js';

/** What a search tells beside its rows. */
export interface LinkFacts {
  /** The first nodes of the rows are those of the first of these, and the second nodes those of the last. */
  sides: Side[];
  threads: number;
  /** To recommend: how many users are asked about. */
  users?: number;
  /** Tells of ids that were asked for and that the graph lacks. */
  notices: string[];
}

/** Runs `body` with the search of a plan, and the vertices that are asked about unless all are. */
function withSearch<T>(
  graph: GraphParts,
  sided: SidedGraph,
  plan: LinksPlan,
  body: (search: Search, facts: LinkFacts, given?: Int32Array) => Promise<T>,
): Promise<T> {
  const { edges, sides } = sided;
  const { pairs } = plan;
  const { given, notices } = pairs ? { notices: [] } : askedFor(sided, plan.ids);
  const allowed = allowedIn(sided, plan.candidates, notices);
  const users = plan.recommend ? given?.length : undefined;
  const scoredPairs = pairs?.stats.edges ?? 0;
  const asked = workOf(pairs ? { scoredPairs } : { askedNodes: plan.ids?.length ?? Infinity });
  const work = Math.min(workOn(graph, graph.stats.edges + scoredPairs), hasLists(edges) ? asked : Infinity);
  return Job.run({ ...plan, held: [graph, edges, pairs] }, work, async (job) => {
    job.progress('links', 0);
    const task = await taskFor(job, { ...sided, allowed }, plan);
    const search: Search = { job, task, onProgress: (done, total) => job.progress('links', done, total) };
    return body(search, { sides, threads: job.threads, users, notices }, given);
  });
}

/** The vertices that get rows, ascending, unless all do; and a notice if the graph lacks any of the `ids`. */
function askedFor({ sides }: SidedGraph, ids: readonly Id[] | undefined): { given?: Int32Array; notices: string[] } {
  const [{ nodes }] = sides;
  const areUsers = sides.length > 1;
  if (!ids) return { given: areUsers ? everyNth(nodes.count) : undefined, notices: [] };
  const { vertices, unknown } = verticesWith(ids, sides[0]);
  const hint = nodes.areJoined && nodes.count > 0 ? ` Its ids are like ${JSON.stringify(nodes.idOf(0))}.` : '';
  const place = areUsers ? 'among the users that have an edge' : undefined;
  const notices = unknownNotice('asked for', unknown.length, unknown, `There are no rows for such ids.${hint}`, place);
  return { given: sharedCopy(vertices), notices };
}

/** Turns the second vertex of each row into a node of the last side. */
function onSides(rows: LinkRows, sides: Side[]): LinkRows {
  const { first } = sides[sides.length - 1];
  const { second } = rows;
  for (let row = 0; first > 0 && row < second.length; row++) second[row] -= first;
  return rows;
}

export async function findLinks(graph: GraphParts, plan: LinksPlan): Promise<LinkFacts & { rows: LinkRows }> {
  const sided = await sidedGraph(graph, plan);
  const pairs = plan.pairs && (await sidedPairs(graph, sided, plan.pairs, plan));
  return withSearch(graph, sided, plan, async (search, facts, given) => {
    if (!pairs) {
      const rows = await (plan.perNode ? allLinksPerNode(search, plan.top, given) : topLinks(search, plan.top));
      return { ...facts, rows: onSides(rows, facts.sides) };
    }
    const { edges, known, unknown, examples, sides } = search.job.memory.hold(pairs);
    const rows = await scorePairs(search, edges.blocks, known);
    const notices = unknownNotice('of the pairs', unknown, examples, 'A pair with such an id scores 0.');
    const recall = Number(rows.scores.length === 0 || rows.scores.some(Boolean));
    if (graph.nodes.areJoined) notices.push(...twoSidesNotices(graph, [{ metric: plan.metric, recall }]));
    return { ...facts, sides, rows: onSides(rows, sides), notices };
  });
}

/** The rows for each node, which are found while `use` takes them. */
export async function streamLinks<T>(
  graph: GraphParts,
  plan: LinksPlan,
  use: (stream: LinkStream, facts: LinkFacts) => Promise<T>,
): Promise<T> {
  const sided = await sidedGraph(graph, plan);
  async function* mapped(parts: AsyncIterable<LinkRows>): AsyncGenerator<LinkRows> {
    for await (const part of parts) yield onSides(part, sided.sides);
  }
  return withSearch(graph, sided, plan, async (search, facts, given) => {
    const { mostRows, parts } = await linksPerNode(search, plan.top, given);
    return use({ mostRows, parts: mapped(parts) }, facts);
  });
}
