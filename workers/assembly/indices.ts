// Parquet's dictionary encoding of a column of nodes: the distinct nodes, and for each row the index of its own.

/** Gives the least of some nodes, and with `isMost` the most. It leaves out the nulls, which are -1, and writes four words behind. */
export function nodeBound(nodes: usize, count: u32, isMost: bool): i32 {
  let least = i32x4.splat(-1);
  let most = least;
  v128.store(nodes + 4 * count, least);
  for (let at = nodes; at < nodes + 4 * count; at += 16) {
    least = i32x4.min_u(least, v128.load(at));
    most = i32x4.max_s(most, v128.load(at));
  }
  least = i32x4.min_u(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  most = i32x4.max_s(most, i32x4.shuffle(most, most, 2, 3, 0, 1));
  if (isMost) return max(i32x4.extract_lane(most, 0), i32x4.extract_lane(most, 1));
  return min<u32>(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1));
}

/**
 * Lists the `distinct` nodes in the order in which they first occur, and replaces each node with its index there. Returns
 * how many they are, or 0 as soon as they pass half of the nodes so far by the `slack`. The `table` has 2^bits words.
 */
export function indexNodes(nodes: usize, count: u32, table: usize, bits: u32, distinct: usize, slack: u32): u32 {
  memory.fill(table, 0, 4 << bits);
  const mask: u32 = (1 << bits) - 1;
  let found: u32 = 0;
  for (let at = nodes; at < nodes + 4 * count; at += 4) {
    const node = load<u32>(at);
    // A slot has one more than an index. A node that is new finds itself in its free slot, without a branch.
    store<u32>(distinct + 4 * found, node);
    let slot = (node * 0x9e3779b1) >> (32 - bits);
    let held = load<u32>(table + 4 * slot);
    let index = min(held - 1, found);
    while (load<u32>(distinct + 4 * index) !== node) {
      slot = (slot + 1) & mask;
      held = load<u32>(table + 4 * slot);
      index = min(held - 1, found);
    }
    store<u32>(table + 4 * slot, index + 1);
    store<u32>(at, index);
    found += <u32>(held === 0);
    if (found > slack + <u32>((at - nodes) >> 3)) return 0;
  }
  return found;
}

function writeVarint(at: usize, value: u32): usize {
  let out = at;
  let rest = value;
  for (; rest >= 0x80; rest >>= 7) store<u8>(out++, rest | 0x80);
  store<u8>(out, rest);
  return out + 1;
}

function writeRuns(numbers: usize, end: usize, bytes: u32, output: usize): usize {
  let out = output;
  for (let at = numbers; at < end; ) {
    const start = at;
    const value = load<u32>(at);
    let others = 0;
    for (; others === 0 && at < end; at += 16) others = i32x4.bitmask(i32x4.ne(v128.load(at), i32x4.splat(value)));
    at = min(end, at - 16 + 4 * ctz(others | 16));
    out = inline.always(writeVarint(out, <u32>(at - start) >> 1));
    store<u32>(out, value);
    out += bytes;
  }
  return out;
}

function writeBits(numbers: usize, count: u32, width: u32, output: usize): usize {
  const groups = (count + 7) >> 3;
  memory.fill(numbers + 4 * count, 0, 28);
  let out = writeVarint(output, 2 * groups + 1);
  let bits: u64 = 0;
  let filled: u32 = 0;
  for (let at = numbers; at < numbers + 32 * groups; at += 4) {
    bits |= (<u64>load<u32>(at)) << filled;
    filled += width;
    store<u64>(out, bits);
    out += filled >> 3;
    bits >>= filled & ~7;
    filled &= 7;
  }
  return out;
}

/**
 * The hybrid of repeated and bit-packed runs, with whichever kind is shorter for all these numbers of `width` bits. The
 * output needs five bytes for each. Returns its end.
 */
export function packHybrid(numbers: usize, count: u32, width: u32, output: usize): usize {
  const end = numbers + 4 * count;
  let repeats = i32x4.splat(0);
  for (let at = numbers; at + 16 < end; at += 16)
    repeats = i32x4.sub(repeats, i32x4.eq(v128.load(at), v128.load(at, 4)));
  repeats = i32x4.add(repeats, i32x4.shuffle(repeats, repeats, 2, 3, 0, 1));
  const runs = count - <u32>(i32x4.extract_lane(repeats, 0) + i32x4.extract_lane(repeats, 1));
  const bytes = (width + 7) >> 3;
  return runs * 8 * (bytes + 1) < count * width
    ? writeRuns(numbers, end, bytes, output)
    : writeBits(numbers, count, width, output);
}
