// Graphs, on top of the scan: earlier labels, then the edges or a table with keys, and then lists of nodes.

import { existsSync, realpathSync } from 'node:fs';
import { sep } from 'node:path';
import type { CodedRows } from '../../workers/graph/ids/codes.js';
import { CcfError, type Cost, Job, pairCount, sharedInts, since, usageError, workOfReading } from '../engine/index.js';
import { KeepingSink, type Numbering, renumberAll, type Sink } from '../graph/ids/store.js';
import type { Attribute, Direction, EdgeList, GraphParts, Loaded, Nodes } from '../graph/index.js';
import { attributeOf, joinByKeys, pickEdges, rankCodes } from '../graph/index.js';
import { listInputs } from './bytes/folders.js';
import type { FoundFile, Input } from './bytes/inputs.js';
import { markVaryingColumns } from './bytes/partitions.js';
import { type ReadPlan, ROLES, type Role, requestFor } from './plan.js';
import { columnsIn, type RecordTable, tablesIn } from './records.js';
import { checkSharedValues } from './scan/doubts.js';
import { type Batch, type IdRows, Scanner, withRestart } from './scan/scanner.js';
import type { ColumnList } from './schema/schema.js';
import type { Survey } from './schema/survey.js';

export type GraphFiles = Record<Role, Input[]>;

/** All that has been read, with the ids numbered. A sink may add to the `stats`. */
export type Numbered = Loaded & { numbering: Numbering; scanner: Scanner };

/** Decides what becomes of the edges, and makes a graph of type `T`. */
export interface GraphSink<T extends Loaded> extends Sink<IdRows> {
  finish(read: Numbered): Promise<T>;
}

export type SinkMaker<T extends Loaded> = (job: Job) => GraphSink<T>;

/** What other processes have found, if those read the rest of the graph. */
export interface Elsewhere {
  /** Whether the ids are bound as text, and whether they have turned out to be. */
  isText: boolean;
  idsAreText: boolean;
  columns: NonNullable<Loaded['stats']['columns']>;
  lists: Record<Role, ColumnList[]>;
}

interface Reading {
  job: Job;
  files: GraphFiles;
  plan: ReadPlan;
  /** When it began. */
  start: number;
  elsewhere?: Elsewhere;
  /** Gets the scanner of each attempt as it starts, and the surveys as they are made. */
  onStart?(scanner: Scanner, surveys: Partial<Record<Role, Survey>>): void;
}

/** A label is only a name, which may be the id of no record or that of a stranger. So each is replaced with a member. */
async function useMembersAsLabels(job: Job, parts: CodedRows[]): Promise<void> {
  const blocks = parts.map(({ pairs }) => pairs);
  const lowest = parts.reduce((least, { lowestCode }) => Math.min(least, lowestCode), 0);
  const highest = parts.reduce((most, { highestCode }) => Math.max(most, highestCode), 0);
  await job.memory.step(async () => {
    await job.task('earlierLabels.useMembers', { ...(await rankCodes(job, blocks, lowest, highest)), blocks });
  });
}

/** The nodes from 1 to `count`. */
async function declaredNodes(job: Job, count: number): Promise<CodedRows> {
  const singles = job.memory.ints(count);
  await job.overRanges('arrays.fillSequence', count, { array: singles, first: 1 });
  return { pairs: sharedInts(0), singles, lowestCode: 0, highestCode: count };
}

/** A list is a file or a folder. Gives the first log of each that has none of its nodes in an edge. */
function unmatchedLists(batches: Batch[], { overlapping }: Numbering<IdRows>): Batch['log'][] {
  const listOf = ({ log }: IdRows): string | undefined => log?.input.found?.folder ?? log?.name;
  const seen = new Set(overlapping.map(listOf));
  return batches.flatMap((batch) =>
    batch.singles.length > 0 && seen.size < seen.add(listOf(batch)).size ? batch.log : [],
  );
}

export function readEdges<T extends Loaded>(reading: Reading, newSink: SinkMaker<T>): Promise<T> {
  const { job, files, plan, start, elsewhere } = reading;
  const inputs = ROLES.flatMap((role) => files[role]);
  const isText = plan.ids === 'text' || Boolean(elsewhere?.isText);
  const setting = { job, inputs, plan, isText, mayLog: !elsewhere && plan.labels === undefined };
  return withRestart(setting, async () => {
    const sink = newSink(job);
    const scanner = new Scanner(setting, sink);
    const { ids, log } = scanner;
    const surveys: Partial<Record<Role, Survey>> = {};
    reading.onStart?.(scanner, surveys);
    const scan = (role: Role): AsyncGenerator<Batch> => {
      const request = requestFor(role, plan, elsewhere?.columns ?? log.columns);
      surveys[role] = scanner.survey(files[role], request, elsewhere?.lists[role]);
      return scanner.scan(files[role], request, surveys[role]);
    };
    const labels: Batch[] = [];
    for await (const batch of scan('labels')) labels.push(batch);
    // Where other processes read a share of the labels, only the label itself joins its members.
    if (labels.length > 0 && !elsewhere) await useMembersAsLabels(job, labels);
    for (const batch of labels.splice(0)) await ids.add(batch);
    for await (const batch of scan('edges')) await ids.add(batch);
    const declared = log.logs.reduce((most, { file }) => Math.max(most, file.declaredNodes ?? 0), 0);
    if (declared > 0) await ids.add(await declaredNodes(job, declared));
    const checksLists = !elsewhere && log.logs.some(({ request, hasValidRow }) => request.isInput && hasValidRow);
    const listed: Batch[] = [];
    for await (const batch of scan('nodes')) {
      if (checksLists) listed.push(batch);
      await ids.add(batch, checksLists);
    }
    if (!elsewhere) log.end();

    const read = since(start);
    const { nodes, numbering } = await scanner.number(elsewhere?.idsAreText);
    const stats = { ...log.stats(elsewhere !== undefined, unmatchedLists(listed, numbering)), ms: { read, index: 0 } };
    nodes.ids.wereStrings = stats.idsWereStrings;
    const graph = await sink.finish({ nodes, stats, numbering, scanner });
    stats.ms.index = since(start + read);
    return graph;
  });
}

/** The edges in some parts, which have weights if a `direction` is given. */
export function edgeListOf(parts: CodedRows[], vertices: number, direction?: Direction): EdgeList {
  const filled = parts.filter(({ pairs }) => pairs.length > 0);
  const weights = direction && { ...direction, blocks: filled.flatMap((part) => part.weights ?? []) };
  return { vertices, blocks: filled.map(({ pairs }) => pairs), weights };
}

/** `--only-nodes`: leaves out the records that are not `listed`, with their edges. In all `rows`, those become -1. */
async function keepListed(job: Job, all: Nodes, edges: EdgeList, listed: Int32Array[], rows: Int32Array[]) {
  if (listed.every(({ length }) => length === 0) && all.count > 0)
    throw new CcfError(
      'input',
      '--nodes lists no record, so --only-nodes would delete all. Check that its table is whole.',
    );
  const numbers = job.memory.ints(all.count);
  await job.tasks('records.mark', listed, (nodes) => ({ nodes, marks: numbers }));
  const count = await job.task('records.numberMarked', { marks: numbers, values: all.ids.values });
  await job.tasks('records.renumber', rows, (nodes) => ({ nodes, numbers }));
  return { nodes: all.slice(0, count), edges: { ...(await pickEdges(job, edges, { numbers })), vertices: count } };
}

export type GraphWithTable = GraphParts & { tables?: RecordTable[] };

/** The sink that keeps every edge, and the columns of the records. */
export class EdgeSink extends KeepingSink<IdRows> implements GraphSink<GraphWithTable> {
  override async add(rows: IdRows): Promise<void> {
    const wayOut =
      'Raise --memory if the machine has it. Only ccf components, with the default algorithm and no --edges, --summary, --thresholds or --keys, can do without them.';
    this.job.memory.require(
      rows.pairs.byteLength + (rows.weights?.values.byteLength ?? 0),
      'Holding all edges',
      wayOut,
    );
    return super.add(rows);
  }

  async finish({ nodes: all, stats, numbering, scanner }: Numbered): Promise<GraphWithTable> {
    const { job } = this;
    const { plan } = scanner.setting;
    const parts = this.parts.splice(0);
    const records = parts.filter((part): part is Batch => part.log?.request.idCount === 1);
    const rows = records.map(({ singles }) => singles);
    const listed = records.flatMap(({ log, singles }) => (log.request.isInput ? [] : [singles]));
    const earlierLabels = parts.flatMap(({ log, pairs }) => (log?.request.isLabels ? [pairs] : []));
    const read = edgeListOf(
      parts.filter(({ log }) => !log?.request.isLabels),
      all.count,
      plan.weightNeed || stats.weight ? plan.direction : undefined,
    );
    const others = parts.flatMap(({ log, singles }) => (log?.request.idCount === 2 ? [singles] : []));
    const leftOut = plan.keepsLeftOut ? others : undefined;
    if (!leftOut) job.memory.release(others.splice(0));
    parts.length = 0;
    await renumberAll(job, [...read.blocks, ...earlierLabels, ...rows, ...others], numbering);
    const { nodes, edges } = plan.onlyNodes
      ? await keepListed(job, all, read, listed, rows)
      : { nodes: all, edges: read };

    const keys = await columnsIn(scanner, records, 'key');
    const kept = pairCount([...edges.blocks, ...keys.flatMap(({ cells }) => cells)]);
    const unlisted = plan.onlyNodes ? { records: all.count - nodes.count, edges: stats.edges - kept } : undefined;
    stats.edges -= unlisted?.edges ?? 0;
    const joined =
      plan.keys === undefined
        ? { edges, sharedValues: undefined }
        : await joinByKeys(job, nodes.count, keys, plan.sharedRows);
    if (plan.sharedRows.least > 1) checkSharedValues(joined.sharedValues?.mostShared, plan);

    const attributes: Attribute[] = [];
    for (const column of await columnsIn(scanner, records, plan.clusterNames ? 'label' : 'attribute'))
      attributes.push(await attributeOf(job, column, nodes.count));
    const tables = plan.tableUse && (await tablesIn(job, scanner.log.logs, records));
    return { nodes, stats, ...joined, earlierLabels, leftOut, attributes, unlisted, tables };
  }
}

export function checkStandardInput(paths: (string | undefined)[]): void {
  if (paths.filter((path) => path === '-').length > 1) throw usageError('Standard input (-) can be read only once.');
}

/** All paths with their roles, in the order in which they are read. */
export const pathsToRead = (
  paths: readonly string[],
  { labels, nodes }: ReadPlan,
): { path: string; role: Role; source?: string }[] => [
  ...[labels ?? []].flat().map((path) => ({ path, role: 'labels' as const })),
  ...paths.map((path) => ({ path, role: 'edges' as const })),
  ...nodes.map((list) => ({ ...list, role: 'nodes' as const })),
];

/** Tells whether a file is one of these paths, or lies below one that does not hold its whole folder. */
function finderOf(paths: string[]): (file: FoundFile) => boolean {
  const real = paths.filter((path) => existsSync(path)).map((path) => realpathSync(path) + sep);
  const isBelow = (path: string, other: string): boolean => (realpathSync(path) + sep).startsWith(other);
  return ({ path, folder }) =>
    folder !== undefined && real.some((other) => isBelow(path, other) && !isBelow(folder, other));
}

export async function loadFiles<T extends Loaded>(
  paths: readonly string[],
  plan: ReadPlan,
  sink: SinkMaker<T>,
): Promise<T> {
  const start = performance.now();
  const files: GraphFiles = { labels: [], edges: [], nodes: [] };
  const given = pathsToRead(paths, plan);
  const besides = [...given.flatMap(({ path, role }) => (role === 'edges' ? [] : path)), ...(plan.besides ?? [])];
  const [isBeside, isOutput] = [plan.keys === undefined ? besides : [], plan.outputs ?? []].map(finderOf);
  for (const { path, role, source } of given) {
    for (const input of await listInputs(path)) {
      Object.assign(input.found, { source, isOutput: isOutput(input.found) });
      if (role !== 'edges' || !isBeside(input.found)) files[role].push(input);
    }
  }
  const inputs = Object.values(files).flat();
  markVaryingColumns(inputs.map(({ found }) => found));
  checkStandardInput(inputs.map(({ path }) => path));
  return Job.run(plan, workOfReading(inputs), (job) => readEdges({ job, files, plan, start }, sink));
}

/** Keeps every edge. `next` is what the job takes afterwards, which a refusal counts in. */
export const loadGraph = (paths: readonly string[], plan: ReadPlan, next?: Cost): Promise<GraphWithTable> =>
  loadFiles(paths, plan, (job) => new EdgeSink(job, next));
