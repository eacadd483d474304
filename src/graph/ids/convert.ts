// Tables of ids that do not come from a reader: a few given ids, and integers as text.
import { INTEGER_LENGTH, NEGATIVE_TAG } from '../../../workers/assembly/constants.js';
import { entriesOf } from '../../../workers/graph/ids/match.js';
import { entryWords, type IdTable } from '../../../workers/graph/ids/table.js';
import { bufferOf, type Job, rangesOfAtMost, sharedInts, sumOf } from '../../engine/index.js';
import { type Ordered, orderIds } from './order.js';
import { rankCodes } from './rank.js';

/** About as many entries as take 64 KiB. */
const SAMPLED_ENTRIES = 2 ** 12;

function integerBytes(id: bigint): Buffer {
  const bytes = Buffer.alloc(INTEGER_LENGTH, id < 0n ? NEGATIVE_TAG : NEGATIVE_TAG + 1);
  bytes.writeBigUInt64BE(BigInt.asUintN(64, id), 1);
  return bytes;
}

/** The table of some distinct ids, and the node of each. */
export function packIds(kind: IdTable['kind'], ids: readonly (string | bigint)[]): { ids: IdTable; nodes: Int32Array } {
  const spelled = ids.map((id) => (kind === 'text' ? Buffer.from(String(id)) : integerBytes(BigInt(id))));
  const order = [...spelled.keys()].sort((a, b) => Buffer.compare(spelled[a], spelled[b]));
  const words = sharedInts(sumOf(spelled.map(({ length }) => entryWords(length))));
  const values = sharedInts(ids.length);
  const nodes = sharedInts(ids.length);
  const bytes = bufferOf(new Uint8Array(words.buffer, 0, words.byteLength));
  let entry = 0;
  for (const [node, i] of order.entries()) {
    [nodes[i], values[node], words[entry + 1]] = [node, entry, spelled[i].length];
    spelled[i].copy(bytes, 4 * entry + 8);
    entry += entryWords(spelled[i].length);
  }
  return { ids: { kind, values, words }, nodes };
}

/** Integer ids as text, which has another order, and the node that each has there. */
export function idsAsText(job: Job, ids: IdTable): Promise<Pick<Ordered, 'ids' | 'nodes'>> {
  const { values, words } = ids;
  const form = { kind: 'text', respelled: false } as const;
  if (values.length === 0) return Promise.resolve(packIds('text', []));
  return job.memory.step(async () => {
    if (!words) return orderIds(job, { codes: values, table: sharedInts(0), lowest: 0 }, [], form);
    // The sort takes entries as the dictionary has them, with codes below 0.
    const size = entryWords(INTEGER_LENGTH);
    const count = values.length;
    const entries = sharedInts(size * count);
    const codes = job.memory.ints(count);
    const own = entriesOf(ids);
    for (let node = 0; node < count; node++) {
      const at = own.at(node);
      entries[size * node] = codes[node] = node - count;
      for (let word = 1; word < size; word++) entries[size * node + word] = own.words[at + word];
    }
    const starts = rangesOfAtMost(count, SAMPLED_ENTRIES).map(({ from }) => size * from);
    const volume = { entries, starts, reservation: job.memory.reserve(entries.byteLength) };
    return orderIds(job, await rankCodes(job, [codes], -count, -1), [volume], form);
  });
}
