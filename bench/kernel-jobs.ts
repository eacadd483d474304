// Jobs that between them run every kernel, with their inputs.
import { readFileSync, writeFileSync } from 'node:fs';
import { parquetWriteFile } from 'hyparquet-writer';
import { scratchPath } from '../src/bench/whole-job.js';
import { algorithmNames } from '../src/components/algorithms.js';
import { CombiningSink } from '../src/components/sink.js';
import { Job } from '../src/engine/index.js';
import { generateEdges, joinBlocks, spellings } from '../src/generate/index.js';
import * as ccf from '../src/index.js';
import { planLinks } from '../src/links/plan.js';
import { searchInSubgraph } from '../src/links/subgraph.js';
import { loadFiles } from '../src/read/edges.js';
import { planReading, type ReadPlan } from '../src/read/plan.js';
import { compressors } from '../workers/write/compression.js';

const NODES = 100_000;
const OPTIONS = { threads: 2 };
const edges = joinBlocks([...generateEdges({ shape: 'web', nodes: NODES, seed: 1, passes: 1, shuffle: false })]);
export const EDGES = edges.length / 2;

type Jobs = Record<string, () => Promise<unknown>>;

function save(name: string, content: string | Uint8Array): string {
  writeFileSync(scratchPath(name), content);
  return scratchPath(name);
}

const rowsAs = (line: (source: number, target: number, row: number) => string): string =>
  Array.from({ length: EDGES }, (_, row) => `${line(edges[2 * row], edges[2 * row + 1], row)}\n`).join('');

/** The neighbours that each node has as a source, by its number. */
function lists(): number[][] {
  const all = Array.from({ length: 2 * NODES }, (): number[] => []);
  for (let i = 0; i < edges.length; i += 2) all[edges[i]].push(edges[i + 1]);
  return all;
}

function listsAsParquet(): string {
  const path = scratchPath('lists.parquet');
  const data = lists();
  const schema = [
    { name: 'root', num_children: 2 },
    { name: 'id', type: 'INT32', repetition_type: 'REQUIRED' },
    { name: 'keys', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', type: 'INT32', repetition_type: 'OPTIONAL' },
  ] as const;
  const columnData = [
    { name: 'id', data: data.map((_, id) => id) },
    { name: 'keys', data },
  ];
  parquetWriteFile({ filename: path, schema: [...schema], columnData });
  return path;
}

function smallGroupsAsParquet(): string {
  const path = scratchPath('groups.parquet');
  const columnData = ['src', 'dst'].map((name, end) => ({ name, data: edges.filter((_, at) => at % 2 === end) }));
  parquetWriteFile({ filename: path, columnData, rowGroupSize: 500 });
  return path;
}

function asMetis(): string {
  const all = lists();
  for (let i = 0; i < edges.length; i += 2) all[edges[i + 1]].push(edges[i]);
  return `${all.length} ${EDGES}\n${all.map((list) => `${list.map((node) => node + 1).join(' ')}\n`).join('')}`;
}

async function inFrames(bytes: Buffer): Promise<Buffer> {
  const [pack, length] = [await compressors.zst(), 2 ** 19];
  const starts = Array.from({ length: Math.ceil(bytes.length / length) }, (_, i) => i * length);
  return Buffer.concat(starts.map((start) => pack(bytes.subarray(start, start + length))));
}

/** As a task on Spark does. Every node is a member here, and the degrees are made up. */
async function listSubgraph(): Promise<unknown> {
  const ids = { kind: 'integer', values: new Int32Array(2 * NODES) } as const;
  const subgraph = { ids, blocks: [edges], degrees: [new Float64Array(EDGES).fill(2)] };
  return Job.run(OPTIONS, 0, (job) => searchInSubgraph(job, subgraph, planLinks({})));
}

export async function kernelJobs(): Promise<Jobs> {
  const read =
    (path: string, options: ccf.ReadOptions & Pick<ReadPlan, 'chunkBytes'> = {}) =>
    () =>
      ccf.readGraph(path, { ...OPTIONS, ...options });
  const [dense, wide, text] = Object.entries(spellings).map(([name, spell]) => save(`${name}.tsv`, spell(edges)));
  const scored = save('scored.csv', `from,to,p\n${rowsAs((a, b, row) => `"${a}","${b}",${(row % 997) / 1000}`)}`);
  const [graph, named, weighted] = [await read(dense)(), await read(text)(), await read(scored, { weighted: true })()];
  const keyed = read(listsAsParquet(), { source: 'id', keys: 'keys' });
  const records = await keyed();
  const road = await ccf.graphFromEdges(
    joinBlocks([
      ...generateEdges({ shape: 'road', nodes: Math.round(EDGES / 2.8), seed: 1, passes: 1, shuffle: true }),
    ]),
  );
  const [labels, namedLabels] = [await ccf.connectedComponents(graph), await ccf.connectedComponents(named)];
  const write = (result: ccf.Components, name: string) => () =>
    ccf.writeResult(result, scratchPath(name), { ...OPTIONS, edges: true });
  const earlier = scratchPath('earlier.tsv');
  await ccf.writeResult(await ccf.findClusters(weighted, { maxSize: 5 }), earlier);
  const { annotated } = await ccf.findClusters(dense, { nodes: scored, annotate: 'cluster' });
  const people = save(
    'people.csv',
    `id,rank\n${Array.from({ length: NODES }, (_, id) => `${id},${id % 89}.5\n`).join('')}`,
  );
  const sides = { source: 1, target: 2 };
  const ends = [weighted.idOf(0), weighted.idOf(labels.labels.lastIndexOf(0))] as const;
  return {
    'write integers as TSV': write(labels, 'out.tsv'),
    'write text as CSV': write(namedLabels, 'out.csv'),
    'write integers as Parquet': write(labels, 'dense.parquet'),
    'write text as Parquet': write(namedLabels, 'text.parquet'),
    'write text as Arrow': write(namedLabels, 'text.arrow'),
    'read small integers': read(dense),
    'read and combine them': () =>
      loadFiles([dense], { ...planReading(OPTIONS), chunkBytes: 2 ** 18 }, (job) => new CombiningSink(job)),
    'read 64-bit integers': read(wide),
    'read text': read(text),
    'read 64-bit integers, then text': () => ccf.readGraph([wide, text], OPTIONS),
    'read an array': () => ccf.graphFromEdges(edges, OPTIONS),
    'read two sides': read(dense, { bipartite: true }),
    'read quotes and weights': read(scored, { minWeight: 0.5 }),
    'read JSON Lines': read(
      save(
        'g.jsonl',
        rowsAs((src, dst) => JSON.stringify({ src, dst })),
      ),
    ),
    'read frames of zstd': read(save('g.zst', await inFrames(readFileSync(dense)))),
    'read METIS': read(save('g.metis', asMetis()), { chunkBytes: 2 ** 18 }),
    'read integers in Parquet': read(scratchPath('dense.parquet'), sides),
    'read text in Parquet': read(scratchPath('text.parquet'), sides),
    'read text in Arrow': read(scratchPath('text.arrow'), sides),
    'read small row groups': read(smallGroupsAsParquet()),
    'read lists of keys': keyed,
    ...Object.fromEntries(
      algorithmNames.map((algorithm) => [algorithm, () => ccf.connectedComponents(graph, { ...OPTIONS, algorithm })]),
    ),
    'ccf on a shuffled grid': () => ccf.connectedComponents(road, OPTIONS),
    'three thresholds': () => ccf.componentsByThreshold(weighted, [0.5, 0.7, 0.9], OPTIONS),
    summary: () => ccf.summarizeComponents(graph, OPTIONS),
    'summary by keys': () => ccf.summarizeComponents(records, OPTIONS),
    'clusters under rules': () => ccf.findClusters(weighted, { ...OPTIONS, maxSize: 10, never: road }),
    'average linkage': () => ccf.findClusters(weighted, { ...OPTIONS, linkage: 'average' }),
    'one record of each cluster': async () => {
      for (const name of ['text.parquet', 'text.arrow']) {
        const { unique } = await ccf.findClusters(text, {
          ...OPTIONS,
          nodes: scratchPath(name),
          nodeColumn: 1,
          unique: true,
        });
        await ccf.writeResult(unique, scratchPath(`unique-${name}`), OPTIONS);
      }
    },
    'direct matches': () => ccf.findClusters(graph, { ...OPTIONS, direct: true }),
    'quality and earlier names': () => ccf.findClusters(weighted, { ...OPTIONS, truth: earlier, previous: earlier }),
    'listed records, named by a column': () =>
      ccf.findClusters(dense, { ...OPTIONS, nodes: people, onlyNodes: true, prefer: 'rank' }),
    'earlier labels': () => ccf.componentsFromFiles(dense, { ...OPTIONS, labels: earlier }),
    'write records back': () => ccf.writeResult(annotated as ccf.AnnotatedTable, scratchPath('back.csv'), OPTIONS),
    'strongest chain': () => ccf.findPath(weighted, ...ends, OPTIONS),
    'links, top 100': () => ccf.predictLinks(graph, { ...OPTIONS, top: 100 }),
    'links for each node': () => ccf.predictLinks(graph, { ...OPTIONS, perNode: true }),
    'lists of a subgraph': listSubgraph,
    'links by three steps': () => ccf.predictLinks(graph, { ...OPTIONS, metric: 'l3', top: 100 }),
    'items for each user': () => ccf.predictLinks(graph, { ...OPTIONS, recommend: true, fill: true }),
    'links of given pairs': () => ccf.predictLinks(graph, { ...OPTIONS, pairs: graph }),
    'links, judged': () => ccf.evaluateLinks(graph, { ...OPTIONS, holdout: 0.1, metric: 'adamic-adar', top: 100 }),
  };
}
