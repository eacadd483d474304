// The three ways in which `ccf links` gets from a graph to its output.

import type { LinkRows } from '../../workers/links/best.js';
import { concatenate } from '../../workers/links/best.js';
import { counted, since } from '../engine/units.js';
import type { Graph } from '../graph/graph.js';
import { linksTable, streamedTable } from '../graph/table.js';
import { judgeMetrics } from '../links/evaluate.js';
import { predictLinks, streamLinks } from '../links/index.js';
import type { EvaluationOptions, LinksOptions } from '../links/options.js';
import { DEFAULT_SEED } from '../links/options.js';
import { evaluationRecords, evaluationRows } from '../links/table.js';
import type { Destination } from '../write/destination.js';
import type { Output } from './output.js';
import { PREVIEW_ROWS } from './output.js';
import type { Terminal } from './terminal.js';
import { aligned } from './terminal.js';

/** What a run has at hand once its graph is read. */
export interface LinksRun {
  graph: Graph;
  output: Output;
  terminal: Terminal;
}

export async function findThenWrite({ graph, output, terminal }: LinksRun, options: LinksOptions): Promise<void> {
  const { pairs } = options;
  const solving = performance.now();
  const result = await predictLinks(graph, options);
  const solved = since(solving);
  const { nodes1: first, nodes2: second, scores, metric, length, threads, notices } = result;
  for (const notice of notices) terminal.notice(notice);
  terminal.say(`${pairs ? `scored ${counted(length, 'pair')}` : `found  ${counted(length, 'link')}`} by ${metric}`);
  const writing = performance.now();
  await output.write(linksTable(pairs ?? graph, { first, second, scores }, false), options);
  const summary = { links: length, metric, threads, notices: [...graph.notices, ...notices] };
  await output.finish(graph, summary, { ...graph.reading.ms, links: solved, write: since(writing) });
}

/** The time for writing is what it takes after the last row is found. */
export async function writeWhileFinding({ graph, output, terminal }: LinksRun, options: LinksOptions): Promise<void> {
  const solving = performance.now();
  let [links, solved, writing] = [0, 0, 0];
  async function* counting(parts: AsyncIterable<LinkRows>, metric: string): AsyncGenerator<LinkRows> {
    for await (const part of parts) {
      links += part.scores.length;
      yield part;
    }
    [solved, writing] = [since(solving), performance.now()];
    terminal.say(`found  ${counted(links, 'link')} by ${metric}`);
  }
  const { metric, threads, notices } = await streamLinks(graph, options, async (stream, facts) => {
    for (const notice of facts.notices) terminal.notice(notice);
    const parts = counting(stream.parts, facts.metric);
    const table = output.takesAll
      ? streamedTable(graph, { ...stream, parts })
      : linksTable(graph, await firstRowsOf(parts), true);
    await output.write(table, options);
    return facts;
  });
  const summary = { links, metric, threads, notices: [...graph.notices, ...notices] };
  await output.finish(graph, summary, { ...graph.reading.ms, links: solved, write: since(writing) });
}

/** Takes all parts, and keeps enough for a preview. */
async function firstRowsOf(parts: AsyncIterable<LinkRows>): Promise<LinkRows> {
  let first = concatenate([]);
  for await (const part of parts) if (first.scores.length <= PREVIEW_ROWS) first = concatenate([first, part]);
  return first;
}

/** `name` says in the report what was read. */
export async function judge(
  { graph, output, terminal }: LinksRun,
  options: EvaluationOptions,
  report: Destination | undefined,
  name: string,
): Promise<void> {
  const solving = performance.now();
  const result = await judgeMetrics(graph, options);
  const solved = since(solving);
  const { testEdges, top, evaluation, threads, notices } = result;
  for (const notice of notices) terminal.notice(notice);
  terminal.say(`judged the best ${counted(top, 'link')} by ${counted(testEdges, 'test edge')}`);
  const writing = performance.now();
  await output.writeFew(evaluationRecords(result), aligned(evaluationRows(result)));
  await report?.write((await import('../report/links.js')).linksReport(name, graph, options, result));
  report?.commit();
  const { seed = DEFAULT_SEED } = options;
  const summary = { testEdges, top, seed, evaluation, threads, notices: [...graph.notices, ...notices] };
  await output.finish(graph, summary, { ...graph.reading.ms, links: solved, write: since(writing) });
}
