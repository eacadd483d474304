// The ways in which `ccf links` gets from a graph to its output.
import { concatenate, type LinkRows } from '../../workers/links/best.js';
import { counted } from '../engine/index.js';
import type { GraphParts } from '../graph/index.js';
import { judgeMetrics } from '../links/evaluate.js';
import { judgeByNode } from '../links/evaluate-nodes.js';
import { findLinks, streamLinks } from '../links/index.js';
import { fullLists } from '../links/per-node.js';
import type { EvaluationPlan, LinksPlan } from '../links/plan.js';
import { evaluationRows, evaluationTable, linksTable, streamedTable } from '../links/tables.js';
import { type Output, PREVIEW_ROWS } from './output.js';
import { aligned, terminal } from './terminal.js';

export async function findThenWrite(graph: GraphParts, output: Output, plan: LinksPlan): Promise<void> {
  const { rows, sides, threads, notices } = await findLinks(graph, plan);
  output.phases.end('links');
  const links = rows.scores.length;
  const { metric, pairs } = plan;
  output.notice(notices);
  terminal.say(`${pairs ? `scored ${counted(links, 'pair')}` : `found  ${counted(links, 'link')}`} by ${metric}`);
  await output.write(linksTable(sides, rows, false), plan);
  await output.finish(graph, { links, metric, threads });
}

/** The time for writing is what it takes after the last row is found. */
export async function writeWhileFinding(graph: GraphParts, output: Output, plan: LinksPlan): Promise<void> {
  const { metric } = plan;
  let links = 0;
  let shortLists: number | undefined;
  async function* counting(parts: AsyncIterable<LinkRows>): AsyncGenerator<LinkRows> {
    for await (const part of parts) {
      links += part.scores.length;
      shortLists &&= shortLists - fullLists(part, plan.top);
      yield part;
    }
    output.phases.end('links');
    const short = shortLists
      ? `; the list is short for ${counted(shortLists, 'user')}${plan.fill ? '' : ', which --fill completes'}`
      : '';
    terminal.say(`found  ${counted(links, 'link')} by ${metric}${short}`);
  }
  const { threads } = await streamLinks(graph, plan, async (stream, facts) => {
    output.notice(facts.notices);
    shortLists = facts.users;
    const parts = counting(stream.parts);
    const table = output.takesAll
      ? streamedTable(facts.sides, { ...stream, parts })
      : linksTable(facts.sides, await firstRowsOf(parts), true);
    await output.write(table, { ...plan, held: graph });
    return facts;
  });
  await output.finish(graph, { links, metric, shortLists, threads });
}

/** Takes all parts, and keeps enough for a preview. */
async function firstRowsOf(parts: AsyncIterable<LinkRows>): Promise<LinkRows> {
  let first = concatenate([]);
  for await (const part of parts) if (first.scores.length <= PREVIEW_ROWS) first = concatenate([first, part]);
  return first;
}

/** `name` is what was read, as a report calls it. */
export async function judge(graph: GraphParts, output: Output, plan: EvaluationPlan, name: string): Promise<void> {
  const result = await (plan.perNode ? judgeByNode : judgeMetrics)(graph, plan);
  output.phases.end('links');
  const { testEdges, top, evaluation, threads, notices } = result;
  const testNodes = 'testNodes' in result ? result.testNodes : undefined;
  const best =
    testNodes === undefined ? counted(top, 'link') : `${counted(top, 'candidate')} of ${counted(testNodes, 'node')}`;
  output.notice(notices);
  terminal.say(`judged the best ${best} by ${counted(testEdges, 'test edge')}`);
  await output.writeFew(evaluationTable(result), aligned(evaluationRows(result)));
  await output.report?.((await import('../report/links.js')).linksReport(name, graph, plan, result));
  output.phases.end('write');
  await output.finish(graph, { testEdges, testNodes, top, seed: plan.seed, evaluation, threads });
}
