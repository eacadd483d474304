// Microbenchmarks of the kernels on one thread, in nanoseconds an edge of a web graph.
import { Bench } from 'tinybench';
import { aligned } from '../src/cli/terminal.js';
import { startsOf } from '../src/engine/shards.js';
import { generateEdges, joinBlocks, spellings } from '../src/generate/index.js';
import { laidOut, newMemory } from '../src/ids/volume.js';
import { describeMachine } from '../src/machine.js';
import { formatCount } from '../src/units.js';
import { fillSequence, sharedCopy, sharedInts } from '../workers/arrays.js';
import { dedup } from '../workers/components/dedup.js';
import { contract } from '../workers/components/forest.js';
import { grow } from '../workers/components/giant.js';
import { offline, online, secondary } from '../workers/components/reducers.js';
import { count, type Partition, scatter } from '../workers/engine/shuffle.js';
import { mark } from '../workers/ids/rank.js';
import type { Volume } from '../workers/ids/volume.js';
import { parseChunk } from '../workers/read/chunk.js';
import { type Layout, plainIds, type Rules, TAB } from '../workers/read/layout.js';
import { format } from '../workers/write/text.js';

const NODES = 200_000;
const KEYS = 2 ** 18;
const BITS = 6;

const blocks = [...generateEdges({ shape: 'web', nodes: NODES, seed: 1, passes: 1, shuffle: false })];
const edges = sharedCopy(joinBlocks(blocks));
const edgeCount = edges.length / 2;
const shard = [edges];
const bench = new Bench({ time: 500, iterations: 8, warmupTime: 200, warmupIterations: 3, throws: true });

function addParsing(): void {
  const layout: Layout = { parser: 'delimited', delimiter: TAB, comments: '#', ids: plainIds(0, 1), width: 2 };
  const rules: Rules = { ids: 'likely-integer', exact: false, keyLimit: KEYS, declared: false, skipInvalid: false };
  const wishes = { firstId: 0, entryBytes: 128 * KEYS, slotCount: 4 * KEYS, nameBytes: 0, threads: 1 };
  const dictionary = [laidOut(newMemory(0), wishes) as Volume];
  const quoted = (block: Int32Array): Uint8Array =>
    Buffer.from(Buffer.from(spellings.dense(block)).toString().replace(/\d+/g, '"$&"'));
  const kinds = {
    'small integers': spellings.dense,
    '64-bit integers': spellings.wide,
    text: spellings.text,
    'quoted integers': quoted,
  };
  for (const [name, spell] of Object.entries(kinds)) {
    const chunks = blocks.map(spell);
    bench.add(`parse ${name}`, () => chunks.map((chunk) => parseChunk({ chunk, layout, rules, dictionary })));
  }
  bench.add('mark ids', () => mark({ shard, lowest: 0, words: KEYS / 32 }));
}

function addShuffling(): void {
  const task = { shard, mapper: 'both', bits: BITS } as const;
  const out = sharedInts(2 * edges.length);
  const partitions: Partition[] = [];
  const partition = (): void => {
    const counts = [...count(task)];
    const starts = startsOf(counts);
    scatter({ ...task, places: Int32Array.from(starts), out });
    for (const [index, length] of counts.entries()) {
      partitions[index] = {
        pairs: out.subarray(2 * starts[index]),
        count: length,
        index,
        bits: BITS,
        slots: KEYS >> BITS,
      };
    }
  };
  bench.add('partition, both ways', partition);
  // These work in place, so each run gets the partitions afresh.
  for (const [name, kernel] of Object.entries({
    'reduce offline': offline,
    'reduce online': online,
    'reduce secondary': secondary,
    dedup,
  })) {
    bench.add(name, () => partitions.map((one) => kernel(one)), { beforeEach: partition });
  }
}

function addContracting(): void {
  const forest = sharedInts(KEYS);
  const beforeEach = (): void => fillSequence({ array: forest, first: 0, from: 0, to: KEYS });
  bench.add('contract, own forest', () => contract({ forest, shard, shared: false }), { beforeEach });
  bench.add('contract, shared forest', () => contract({ forest, shard, shared: true }), { beforeEach });
  const [star, own] = [sharedInts(KEYS / 32), sharedInts(KEYS / 32)];
  star[edges[0] >>> 5] = 1 << edges[0];
  bench.add('contract, giant star', () => grow({ shard: blocks, star, own }));
}

function addFormatting(): void {
  const values = sharedInts(KEYS);
  fillSequence({ array: values, first: 0, from: 0, to: KEYS });
  const selection = { labels: values, sizes: values, minSize: 1 };
  const table = {
    ids: { kind: 'integer', values },
    columns: ['source', 'target', 'component'],
    format: 'tsv',
  } as const;
  bench.add('format --edges', () =>
    Promise.all(
      blocks.map((block) => format({ ...table, columns: [...table.columns], piece: { edges: block, selection } })),
    ),
  );
}

addParsing();
addShuffling();
addContracting();
addFormatting();
const rows = (await bench.run()).map(({ name, result }) => {
  if (result.state !== 'completed') throw new Error(`${name} ended as ${result.state}`);
  return [name, ((1e6 * result.latency.p50) / edgeCount).toFixed(1), `±${result.latency.rme.toFixed(0)}%`];
});
console.log(
  `${describeMachine()}; ${formatCount(edgeCount)} edges\n\n${aligned([['kernel', 'ns an edge', 'error'], ...rows])}`,
);
