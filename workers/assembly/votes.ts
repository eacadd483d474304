// Counts the votes of the users who are most like one user. This is a module of its own, whose memory all threads share.
// links/nearest.ts has the method and the layout. A vertex is its place there, times four: its offset in any array of words.

let spans: usize = 0;
let weights: usize = 0;
let dampings: usize = 0;
/** The vertices of the items. Behind them, the sums have a cache line to spare. */
let firstItem: usize = 0;
let itemsEnd: usize = 0;
let mostVoters: u32 = 0;
let longestBytes: u32 = 0;
/** For each user its likeness, and for each item its votes. */
let sums: usize = 0;
/** The users that have a likeness: each is that, in the high half, and its vertex. */
let keys: usize = 0;
/** A double, what one vote is worth. Then where `next` goes on: the end of the keys, a key and an address; or else an item. */
let tally: usize = 0;
/** A double: the score of the item that `next` has found. */
let score: usize = 0;

/** Takes the sum of the early loads, so that the compiler keeps them. */
export let warmed: u32 = 0;

/** The highest likeness counts from half of 2^22 votes up to that, so the votes of 500 users fit a word. */
const VOTE_BITS: u32 = 22;
/** To sweep over so many items takes as long as to follow one vote again. */
const SWEPT_PER_VOTE: u64 = 12;
const FLOAT_BIAS: i32 = 127;
const DOUBLE_BIAS: i32 = 1023;

export function open(spansAt: usize, weightsAt: usize, dampingsAt: usize, voters: u32, longest: u32): void {
  spans = spansAt;
  weights = weightsAt;
  dampings = dampingsAt;
  mostVoters = voters;
  longestBytes = 4 * longest;
}

export function setItems(from: u32, to: u32): void {
  firstItem = 4 * from;
  itemsEnd = 4 * to;
}

export function use(sumsAt: usize, keysAt: usize, tallyAt: usize, scoreAt: usize): void {
  sums = sumsAt;
  keys = keysAt;
  tally = tallyAt;
  score = scoreAt;
}

/** Lists the other users who share an item with this one, and returns the end of their keys. */
function findAlike(user: usize): usize {
  const likeness = sums;
  let end = keys;
  // A sum that is not zero is not listed again.
  store<f32>(likeness + user, 1);
  for (let own = load<usize>(spans + 2 * user); own < load<usize>(spans + 2 * user, 4); own += 4) {
    const item = load<usize>(own);
    const weight = load<f32>(weights + item);
    for (let at = load<usize>(spans + 2 * item), last = load<usize>(spans + 2 * item, 4); at < last; at += 4) {
      const other = load<usize>(at);
      const sum = load<f32>(likeness + other);
      store<f32>(likeness + other, sum + weight);
      store<usize>(end, other);
      end += (<usize>(reinterpret<u32>(sum) === 0)) << 3;
    }
  }
  store<f32>(likeness + user, 0);
  for (let at = keys; at < end; at += 8) {
    const other = load<usize>(at);
    store<f32>(at, load<f32>(likeness + other) * load<f32>(weights + other), 4);
    store<f32>(likeness + other, 0);
  }
  return end;
}

/** Moves the highest keys in front of `border`, by quickselect without a branch for each key. */
function keepHighest(border: usize, end: usize): void {
  for (let from = keys, to = end, turn: u32 = 1; from < border && border < to; turn++) {
    const chosen = from + 8 * <usize>((<u64>(turn * 0x9e3779b1) * ((to - from) >> 3)) >> 32);
    const pivot = load<u64>(chosen);
    store<u64>(chosen, load<u64>(to - 8));
    let higherEnd = from;
    for (let at = from; at < to - 8; at += 8) {
      const key = load<u64>(at);
      store<u64>(at, load<u64>(higherEnd));
      store<u64>(higherEnd, key);
      higherEnd += (<usize>(key > pivot)) << 3;
    }
    store<u64>(to - 8, load<u64>(higherEnd));
    store<u64>(higherEnd, pivot);
    if (higherEnd < border) from = higherEnd + 8;
    else to = higherEnd;
  }
}

/** Where the items that a user votes for end. */
function endOfVotes(span: usize): usize {
  return load<usize>(span) + min<usize>(load<usize>(span, 4) - load<usize>(span), longestBytes);
}

export function scoreOf(item: usize): f64 {
  return load<f64>(tally) * load<u32>(sums + item) * load<f32>(dampings + item);
}

/** Forgets the votes for an item, and notes its score. Returns whether that reaches the `bar`. */
function take(item: usize, bar: f64): bool {
  store<f64>(score, inline.always(scoreOf(item)));
  store<u32>(sums + item, 0);
  return load<f64>(score) >= bar;
}

function sweep(bar: f64, least: u32): i32 {
  const votes = sums;
  const bars = i32x4.splat(least);
  const end = itemsEnd;
  for (let at = load<usize>(tally, 20); at < end; at += 32) {
    if (v128.any_true(i32x4.ge_u(i32x4.max_u(v128.load(votes + at), v128.load(votes + at, 16)), bars)))
      for (let item = at; item < at + 32; item += 4) {
        if (load<u32>(votes + item) < least || !inline.always(take(item, bar))) continue;
        store<usize>(tally, at, 20);
        return <i32>(item >> 2);
      }
    v128.store(votes + at, i32x4.splat(0));
    v128.store(votes + at, i32x4.splat(0), 16);
  }
  store<usize>(tally, 0, 20);
  return -1;
}

function retrace(bar: f64, least: u32): i32 {
  const votes = sums;
  let at = load<usize>(tally, 16);
  for (let key = load<usize>(tally, 12); key < load<usize>(tally, 8); key += 8) {
    const span = spans + 2 * load<usize>(key);
    const last = inline.always(endOfVotes(span));
    for (at = at || load<usize>(span); at < last; at += 4) {
      const item = load<usize>(at);
      if (load<u32>(votes + item) >= least && inline.always(take(item, bar))) {
        store<usize>(tally, key, 12);
        store<usize>(tally, at, 16);
        return <i32>(item >> 2);
      }
      store<u32>(votes + item, 0);
    }
    at = 0;
  }
  store<usize>(tally, 0, 8);
  return -1;
}

/** Returns the place of the next item whose score reaches the `bar`, or -1. It forgets the votes that it passes. */
export function next(bar: f64): i32 {
  // No damping is above 1.
  const least = max<u32>(<u32>(bar / load<f64>(tally)), 1);
  return load<usize>(tally, 20) === 0 ? retrace(bar, least) : sweep(bar, least);
}

/** Counts the votes for a user, in place of any earlier ones. */
export function vote(user: usize): void {
  next(f64.POSITIVE_INFINITY);
  const votes = sums;
  const alikeEnd = findAlike(user);
  const votersEnd = min<usize>(keys + 8 * mostVoters, alikeEnd);
  keepHighest(votersEnd, alikeEnd);
  let highest: u32 = 0;
  let early: u32 = 0;
  for (let key = keys; key < votersEnd; key += 8) {
    highest = max(highest, load<u32>(key, 4));
    // In this short loop, the waits for the voters' lists overlap.
    const span = spans + 2 * load<usize>(key);
    early += load<u32>(load<usize>(span)) + load<u32>(load<usize>(span, 4) - 4);
  }
  warmed = early;
  const exponent = <i32>(highest >> 23) - FLOAT_BIAS + 1 - VOTE_BITS;
  store<u64>(tally, (<u64>(exponent + DOUBLE_BIAS)) << 52);
  let followed: u64 = 0;
  for (let key = keys; key < votersEnd; key += 8) {
    const span = spans + 2 * load<usize>(key);
    const weight = <u32>ceil<f64>(load<f32>(key, 4) / load<f64>(tally));
    const last = inline.always(endOfVotes(span));
    followed += last - load<usize>(span);
    for (let at = load<usize>(span); at < last; at += 4) {
      const sum = votes + load<usize>(at);
      store<u32>(sum, load<u32>(sum) + weight);
    }
  }
  const isSwept = SWEPT_PER_VOTE * followed > itemsEnd - firstItem;
  store<usize>(tally, isSwept ? 0 : votersEnd, 8);
  store<usize>(tally, keys, 12);
  store<usize>(tally, 0, 16);
  store<usize>(tally, isSwept ? firstItem : 0, 20);
}
