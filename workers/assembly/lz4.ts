// LZ4's block format, as Parquet pages and Arrow buffers have it. A sequence is a token, literals, and then a copy from two bytes of
// distance. The token's halves are the two lengths, and the last sequence has no copy.
//
// The decoder of hyparquet-compressors would double the time of a job, and refuses some sound pages.
import { copyBytes, repeatBytes } from './bytes';

/** A length of this much in a token goes on in further bytes, up to the first that is not 255. */
const LONG: u32 = 15;
const SHORTEST_COPY: u32 = 4;

/** Returns the length of the output, or -1 if the block is damaged or gives more than `room` bytes. It may copy from so many `earlier` ones. */
export function unpackLz4(input: usize, inputLength: u32, output: usize, room: u32, earlier: u32): i32 {
  const end = input + inputLength;
  const outEnd = output + room;
  let at = input;
  let out = output;
  while (at < end) {
    const token = <u32>load<u8>(at++);
    let count = <u64>(token >> 4);
    for (let more = count === LONG; more && at < end; more = load<u8>(at++) === 255) count += load<u8>(at);
    if (count + at > end || count + out > outEnd) return -1;
    out = inline.always(copyBytes(out, at, <u32>count));
    at += <usize>count;
    if (at === end) return <i32>(out - output);

    const distance = <u32>load<u16>(at);
    at += 2;
    count = token & LONG;
    for (let more = count === LONG; more && at < end; more = load<u8>(at++) === 255) count += load<u8>(at);
    count += SHORTEST_COPY;
    if (distance - 1 >= <u32>(out - output) + earlier || count + out > outEnd) return -1;
    out = inline.always(repeatBytes(out, distance, <u32>count));
  }
  return inputLength === 0 ? 0 : -1;
}
