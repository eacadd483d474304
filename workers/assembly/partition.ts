// Parts packed ids into the buckets of a sample sort, and ranks the distinct ones of a bucket. An id takes `idSize` bytes,
// and orders as those do once its first byte has been turned by `flip`.
// biome-ignore-all lint/correctness/noPrecisionLoss: in AssemblyScript, these literals are 64-bit integers
import { BYTES } from './entry';
import { sortCells } from './sort';

export let idSize: u32 = 0;
export let flip: u64 = 0;

function digitAt(at: usize): u64 {
  const bytes = v128.load64_zero(at);
  return i64x2.extract_lane(i8x16.shuffle(bytes, bytes, 7, 6, 5, 4, 3, 2, 1, 0, 8, 9, 10, 11, 12, 13, 14, 15), 0);
}

function copyId(to: usize, from: usize, size: u32): void {
  store<u64>(to, load<u64>(from));
  for (let at: u32 = 8; at < size; at += 8) store<u64>(to + at, load<u64>(from + at));
}

function isBefore(a: usize, b: usize, size: u32): bool {
  let at: u32 = 0;
  while (at + 8 < size && load<u64>(a + at) === load<u64>(b + at)) at += 8;
  const turn: u64 = at === 0 ? flip << 56 : 0;
  return (digitAt(a + at) ^ turn) < (digitAt(b + at) ^ turn);
}

/** Searches for a few ids together, step by step, so that none waits for its own loads. */
const TOGETHER: u32 = 256;
const DIGITS = memory.data(8 * 256, 16);

/**
 * The guide cuts the range of the splitters into this many slots for each bucket, and has the number of splitters below
 * each slot. Among even ids, one step of the search is then left.
 */
const SLOTS: u32 = 4;
/** For each bucket: the first digit of its splitter, one more to end a search, and its slots. */
export const GROUPING_BYTES: u32 = 8 + 8 + 2 * SLOTS;
let slotShift: u64 = 0;
let firstStep: u32 = 0;

function slotOf(digit: u64, lowest: u64, buckets: u32): u32 {
  return <u32>min<u64>((max(digit, lowest) - lowest) >> slotShift, SLOTS * buckets - 1);
}

/** Fills `heads` with the first digit of each splitter, and the guide behind them. */
function makeGuide(splitters: usize, buckets: u32, heads: usize): void {
  const guide = heads + 16 * buckets;
  memory.fill(heads, 0xff, 16 * buckets);
  for (let i: u32 = 0; i + 1 < buckets; i++) store<u64>(heads + 8 * i, digitAt(splitters + idSize * i) ^ (flip << 56));
  const lowest = load<u64>(heads);
  slotShift = 64 - clz((load<u64>(heads + 8 * (buckets - 2)) - lowest) / (SLOTS * buckets));
  let most: u32 = 0;
  for (let slot: u32 = 0, below: u32 = 0; slot < SLOTS * buckets; slot++) {
    store<u16>(guide + 2 * slot, below);
    const first = below;
    while (below + 1 < buckets && slotOf(load<u64>(heads + 8 * below), lowest, buckets) === slot) below++;
    most = max(most, below - first);
  }
  firstStep = 1 << (31 - clz(most));
}

/** Gives each id its home: the number of splitters that are no larger. */
function classify(ids: usize, count: u32, splitters: usize, heads: usize, buckets: u32, homes: usize): void {
  const size = idSize;
  const lowest = load<u64>(heads);
  for (let i: u32 = 0; i < count; i++) {
    const digit = inline.always(digitAt(ids + size * i)) ^ (flip << 56);
    store<u64>(DIGITS + 8 * i, digit);
    store<u32>(homes + 4 * i, load<u16>(heads + 16 * buckets + 2 * inline.always(slotOf(digit, lowest, buckets))));
  }
  for (let step = firstStep; step > 0; step >>= 1) {
    const middles = heads + 8 * (step - 1);
    for (let i: u32 = 0; i < count; i++) {
      const home = load<u32>(homes + 4 * i);
      store<u32>(
        homes + 4 * i,
        min(home + step * <u32>(load<u64>(DIGITS + 8 * i) >= load<u64>(middles + 8 * home)), buckets - 1),
      );
    }
  }
  for (let i: u32 = 0; size > 8 && i < count; i++) {
    const home = load<u32>(homes + 4 * i);
    if (home === 0 || load<u64>(DIGITS + 8 * i) !== load<u64>(heads + 8 * (home - 1))) continue;
    let below: u32 = 0;
    for (let step = buckets >> 1; step > 0; step >>= 1)
      if (!isBefore(ids + size * i, splitters + size * (below + step - 1), size)) below += step;
    store<u32>(homes + 4 * i, below);
  }
}

/**
 * Copies ids to the output, bucket by bucket, and fills `places` with the place of each there. `ends` gets the end of each
 * bucket. The buckets are a power of two, and `room` has GROUPING_BYTES for each.
 */
export function groupIds(
  ids: usize,
  count: u32,
  splitters: usize,
  buckets: u32,
  room: usize,
  places: usize,
  ends: usize,
  output: usize,
): void {
  const size = idSize;
  makeGuide(splitters, buckets, room);
  memory.fill(ends, 0, 4 * buckets);
  for (let done: u32 = 0; done < count; done += TOGETHER) {
    const some = min(count - done, TOGETHER);
    classify(ids + size * done, some, splitters, room, buckets, places + 4 * done);
    for (let at = places + 4 * done; at < places + 4 * (done + some); at += 4) {
      const end = ends + 4 * load<u32>(at);
      store<u32>(end, load<u32>(end) + 1);
    }
  }
  for (let end = ends, start: u32 = 0; end < ends + 4 * buckets; end += 4) {
    const own = load<u32>(end);
    store<u32>(end, start);
    start += own;
  }
  for (let i: u32 = 0; i < count; i++) {
    const end = ends + 4 * load<u32>(places + 4 * i);
    const place = load<u32>(end);
    store<u32>(end, place + 1);
    store<u32>(places + 4 * i, place);
    inline.always(copyId(output + size * place, ids + size * i, size));
  }
}

/** The entry that has this id, which is made at `next` if the table has none. The table has their addresses. */
function entryFor(id: usize, size: u32, table: usize, shift: u64, next: usize): usize {
  const first = load<u64>(id) ^ flip;
  let hash = first * 0x9e3779b97f4a7c15;
  for (let at: u32 = 8; at < size; at += 8) hash = (rotl<u64>(hash, 29) ^ load<u64>(id + at)) * 0xc2b2ae3d27d4eb4f;
  hash = (hash ^ (hash >> 32)) * 0xd6e8feb86659fd93;
  // An id that is new is written first, so that it finds itself in its free slot without a branch.
  inline.always(copyId(next + BYTES, id, size));
  store<u64>(next, first, BYTES);
  store<u32>(next, size, 4);
  for (let slot = <u32>(hash >> shift); ; slot = (slot + 1) & <u32>(u64.MAX_VALUE >> shift)) {
    const held = <usize>load<u32>(table + 4 * slot);
    const entry = select(held, next, held !== 0);
    let changes = load<u64>(entry, BYTES) ^ first;
    for (let at: u32 = 8; at < size; at += 8) changes |= load<u64>(entry + at, BYTES) ^ load<u64>(id + at);
    if (changes !== 0) continue;
    store<u32>(table + 4 * slot, entry);
    return entry;
  }
}

/** The bytes that `rankIds` needs for each id, beside its size. */
export const RANKING_BYTES: u32 = 8 + 4 + 33;

/**
 * `runs` has two words for each run of a bucket's ids: its first place among the `ids`, and its end. Writes the distinct
 * ones to the output in their order, and returns their number. `ranks` gets the rank of each id, counted from `first`, at
 * its place. The `table` has 2^bits words, and the `room` is for all ids.
 */
export function rankIds(
  ids: usize,
  runs: usize,
  runsEnd: usize,
  table: usize,
  bits: u32,
  room: usize,
  first: u32,
  ranks: usize,
  output: usize,
): u32 {
  const size = idSize;
  const step = BYTES + size;
  memory.fill(table, 0, 4 << bits);
  let end = room;
  for (let run = runs; run < runsEnd; run += 8) {
    for (let place = load<u32>(run), last = load<u32>(run, 4); place < last; place++) {
      const entry = inline.always(entryFor(ids + size * place, size, table, 64 - bits, end));
      store<u32>(ranks + 4 * place, entry);
      end += step * <usize>(entry === end);
    }
  }
  const count = <u32>((end - room) / step);
  const cells = end + 32;
  for (let i: u32 = 0; i < count; i++) store<u32>(cells + 4 * i, room + step * i);
  sortCells(cells, count, (cells + 4 * count + 15) & ~15);
  for (let i: u32 = 0; i < count; i++) {
    const entry = <usize>load<u32>(cells + 4 * i);
    store<u32>(entry, first + i);
    inline.always(copyId(output + size * i, entry + BYTES, size));
    store<u64>(output + size * i, load<u64>(entry, BYTES) ^ flip);
  }
  for (let run = runs; run < runsEnd; run += 8) {
    for (let at = ranks + 4 * load<u32>(run), last = ranks + 4 * load<u32>(run, 4); at < last; at += 4)
      store<u32>(at, load<u32>(load<u32>(at)));
  }
  return count;
}
