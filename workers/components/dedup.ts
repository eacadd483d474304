// CCF-Dedup: leaves the distinct pairs of a partition in place, key by key.
// A bitmap of the nodes holds one key's values at a time. Unlike a hash set, it needs no branch and stays in the cache.
import { scratchInts } from '../engine/index.js';
import { gather, keyOf, type Partition } from '../engine/shuffle.js';

/** All zeros between two keys. */
const seenScratch = scratchInts();

/** The distinct pairs are `kept` at the start of the partition. */
export function dedup(partition: Partition): { kept: number } {
  const { pairs, index, bits, slots } = partition;
  const { starts, values } = gather(partition);
  const seen = seenScratch(Math.ceil((slots * 2 ** bits) / 32));
  let end = 0;
  for (let slot = 0; slot < slots; slot++) {
    const key = keyOf(slot, index, bits);
    const first = end;
    for (let i = starts[slot], to = starts[slot + 1]; i < to; i++) {
      const value = values[i];
      const word = seen[value >> 5];
      seen[value >> 5] = word | (1 << value);
      // A repeat is written too, and then overwritten.
      pairs[end] = key;
      pairs[end + 1] = value;
      end += ((~word >> value) & 1) << 1;
    }
    for (let i = first + 1; i < end; i += 2) seen[pairs[i] >> 5] = 0;
  }
  return { kept: end / 2 };
}
