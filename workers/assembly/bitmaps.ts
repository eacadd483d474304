// The loops of graph/ids/bitmaps.ts, for a table that has been copied to the heap.

function hasBit(bits: usize, position: u32): bool {
  return ((load<u32>(bits + 4 * (position >> 5)) >> position) & 1) !== 0;
}

function setBit(bits: usize, position: u32): void {
  const word = bits + 4 * (position >> 5);
  store<u32>(word, load<u32>(word) | (1 << position));
}

export function markCodes(bits: usize, lowest: i32, codes: usize, count: u32): u32 {
  for (let at = codes; at < codes + 4 * count; at += 4) inline.always(setBit(bits, load<i32>(at) - lowest));
  return 0;
}

export function growStar(star: usize, lowest: i32, ends: usize, count: u32): u32 {
  let kept = ends;
  for (let at = ends; at < ends + 4 * count; at += 8) {
    const a = <u32>(load<i32>(at) - lowest);
    const b = <u32>(load<i32>(at, 4) - lowest);
    if (inline.always(hasBit(star, a))) inline.always(setBit(star, b));
    else if (inline.always(hasBit(star, b))) inline.always(setBit(star, a));
    else {
      store<u64>(kept, load<u64>(at));
      kept += 8;
    }
  }
  return <u32>(kept - ends) >> 2;
}

export function rankCodes(table: usize, lowest: i32, codes: usize, count: u32): u32 {
  for (let at = codes; at < codes + 4 * count; at += 4) {
    const position = <u32>(load<i32>(at) - lowest);
    const cell = table + 8 * (position >> 5);
    store<u32>(at, load<u32>(cell, 4) + popcnt(load<u32>(cell) & ~(u32.MAX_VALUE << position)));
  }
  return count;
}
