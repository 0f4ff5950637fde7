// Plans the sliced layout that gather.ts reads.
//
// A block's short lines are sorted by length and interleaved in slices of four, so that one register works on four lines
// and the processor foresees where each loop ends. A long line is a slice by itself. An index is a byte offset into the
// input or, in a narrow layout, a 16-bit position. Padding points at the zero that follows every vector.
//
// A block's plan is four words: the offsets of its first slice and of its first long one, where its entries begin, and
// the size of every slice if all its lines are equally short, in which case it lists no slices.
// A slice is a word, where its entries end, and four 16-bit offsets for its results. A line's "place" is where its first
// entry is, plus 1 if it is interleaved. Sizes and places count four for each entry.
import { BLOCK_ENTRIES, BLOCK_LINES, PLAN_BYTES, SHORT_LINE, SLICE_BYTES } from '../control';
import { argument, countAt, fillWords, isOn, SHIFT, setWord, word } from './words';

/** Where the lanes of a slice that hold no line put their results. */
const NOWHERE: u32 = BLOCK_LINES << SHIFT;
const LONG: u32 = SHORT_LINE + 1;

export function strideOf(place: u32): u32 {
  return 4 + 12 * (place & 1);
}

export function valueAt(values: usize, at: u32): usize {
  return values + (at << (SHIFT - 2));
}

/** The position in the input of the entry at `at`. */
export function indexAt(indices: usize, at: u32, narrow: usize): u32 {
  return narrow ? <u32>load<u16>(indices + (at >> 1)) : load<u32>(indices + at) >> SHIFT;
}

export function setIndex<Narrow>(indices: usize, at: u32, index: u32): void {
  if (isOn<Narrow>()) store<u16>(indices + (at >> 1), <u16>index);
  else store<u32>(indices + at, index << SHIFT);
}

/**
 * Cuts `count` lines into blocks that begin on whole registers, and writes their bounds and plans, with room for the
 * most padding that sorting can leave. Returns the number of blocks; a plan after the last has the room that all need.
 */
export function cutBlocks(count: u32, lengths: usize, bounds: usize, plans: usize): u32 {
  let blocks: u32 = 0;
  let slices: u32 = 0;
  let at: u32 = 0;
  for (let first: u32 = 0; first < count; first = word(bounds, ++blocks)) {
    const limit = min(count, first + BLOCK_LINES);
    const leading = word(lengths, first);
    let end = first;
    let entries: u32 = 0;
    let long: u32 = 0;
    let mixed: u32 = 0;
    for (; end < limit && (entries < <u32>BLOCK_ENTRIES || end & 3); end++) {
      const length = word(lengths, end);
      entries += length;
      long += <u32>(length >= LONG);
      mixed |= length ^ leading;
    }
    const even = !mixed && !long && leading > 0;
    const shortSlices = (end - first - long + 3) / 4;
    const plan = plans + PLAN_BYTES * blocks;
    setWord(bounds, blocks + 1, end);
    setWord(plan, 0, slices);
    if (!even) slices += SLICE_BYTES * shortSlices;
    setWord(plan, 1, slices);
    slices += SLICE_BYTES * long;
    setWord(plan, 2, at);
    setWord(plan, 3, even ? 16 * leading : 0);
    at += even
      ? 16 * leading * shortSlices
      : 16 * ((entries + 3 * long + 6 * min(mixed | leading, SHORT_LINE) + 3) / 4);
  }
  setWord(plans + PLAN_BYTES * blocks, 0, slices);
  setWord(plans + PLAN_BYTES * blocks, 2, at);
  return blocks;
}

/** Sorts a block's lines by length into `order`, the long ones last, and returns the number of short ones. */
function sortByLength(lengths: usize, count: usize, tallies: usize, order: usize): u32 {
  fillWords(tallies, tallies + 4 * (LONG + 2), 0);
  for (let line: usize = 0; line < count; line++) countAt(tallies, min(word(lengths, line), LONG) + 1);
  for (let length: u32 = 1; length <= LONG; length++) {
    setWord(tallies, length, word(tallies, length) + word(tallies, length - 1));
  }
  for (let line: usize = 0; line < count; line++) {
    const length = min(word(lengths, line), LONG);
    setWord(order, word(tallies, length), <u32>line);
    countAt(tallies, length);
  }
  return word(tallies, SHORT_LINE);
}

/** Writes the slices of a block whose lines differ, and the places of those `count` lines. */
function sliceLines(lengths: usize, count: u32, places: usize, slice: usize, at: u32, scratch: usize): void {
  const order = scratch + 1024;
  const short = sortByLength(lengths, count, scratch, order);
  for (let rank: u32 = 0; rank < short; rank += 4, slice += SLICE_BYTES) {
    for (let lane: u32 = 0; lane < 4; lane++) {
      const line = word(order, rank + lane);
      store<u16>(slice + 2 * lane, <u16>(rank + lane < short ? line << SHIFT : NOWHERE), 4);
      if (rank + lane < short) setWord(places, line, at + 4 * lane + 1);
    }
    at += 16 * word(lengths, word(order, min(rank + 3, short - 1)));
    store<u32>(slice, at);
  }
  for (let rank = short; rank < count; rank++, slice += SLICE_BYTES) {
    const line = word(order, rank);
    setWord(places, line, at);
    at += 4 * ((word(lengths, line) + 3) & ~3);
    store<u32>(slice, at);
    store<u16>(slice, <u16>(line << SHIFT), 4);
  }
}

/** Gives a block's lines their slices and places, and fills its entries with padding, which is a word of indices. */
export function planBlock(block: u32, scratch: usize): void {
  const lengths = argument(0);
  const bounds = argument(1);
  const plan = argument(2) + PLAN_BYTES * block;
  const slices = argument(3);
  const places = argument(4);
  const indices = argument(5);
  const values = argument(6);
  const narrow = <u32>argument(7);
  const padding = <u32>argument(8);
  const first = word(bounds, block);
  const count = word(bounds, block + 1) - first;
  const from = word(plan, 2);
  const to = word(plan + PLAN_BYTES, 2);
  const size = word(plan, 3);
  if (!size) sliceLines(lengths + 4 * first, count, places + 4 * first, slices + word(plan, 0), from, scratch);
  else for (let k: u32 = 0; k < count; k++) setWord(places, first + k, from + size * (k >> 2) + 4 * (k & 3) + 1);
  if (size && !(count & 3)) return;
  for (let at = from >> narrow; at < to >> narrow; at += 8) store<u64>(indices + at, <u64>padding * 0x100000001);
  if (values) fillWords(valueAt(values, from), valueAt(values, to), 0);
}
