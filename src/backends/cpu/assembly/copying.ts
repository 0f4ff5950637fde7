// Moves entries between compressed lines and the sliced layout. The lines are cut into parts that threads share, and
// each part has a table of one word for each crossing line. Compressed lines have a start and a length each, and may
// have gaps between them. These tasks all begin with the same six arguments.
import { indexAt, setIndex, strideOf, valueAt } from './layout';
import { Real } from './precision';
import { argument, countAt, fillWords, SHIFT, setWord, word } from './words';

/** The bytes between two parts' tables. */
function tableSize(): usize {
  return argument(1);
}

function tableOf(part: usize): usize {
  return argument(0) + tableSize() * part;
}

/** Finds the lengths of lines without gaps, and counts their entries by crossing line. */
export function countLines(first: usize, end: usize, part: u32): void {
  const starts = argument(2);
  const lengths = argument(3);
  const indices = argument(4);
  const counts = tableOf(part);
  fillWords(counts, counts + tableSize(), 0);
  for (let line = first; line < end; line++) setWord(lengths, line, word(starts, line + 1) - word(starts, line));
  for (let k = word(starts, first), stop = word(starts, end); k < stop; k++) countAt(counts, word(indices, k));
}

/** Compresses the kept lines of a sliced layout, without the entries that `renumbered` drops, and counts as above. */
export function extractLines(first: usize, end: usize, part: u32): void {
  const starts = argument(2);
  const lengths = argument(3);
  const indices = argument(4);
  const values = argument(5);
  const kept = argument(6);
  const renumbered = argument(7);
  const places = argument(8);
  const oldIndices = argument(9);
  const oldValues = argument(10);
  const narrow = argument(11);
  const counts = tableOf(part);
  fillWords(counts, counts + tableSize(), 0);
  for (let line = first; line < end; line++) {
    const place = word(places, word(kept, line));
    const stride = strideOf(place);
    const start = word(starts, line);
    let filled = start;
    for (let at = place & ~1, stop = at + stride * (word(starts, line + 1) - start); at < stop; at += stride) {
      const number = word(renumbered, indexAt(oldIndices, at, narrow));
      setWord(indices, filled, number - 1);
      if (values) store<Real>(values + (filled << SHIFT), load<Real>(valueAt(oldValues, at)));
      filled += <u32>(number !== 0);
    }
    setWord(lengths, line, filled - start);
    for (let k = start; k < filled; k++) countAt(counts, word(indices, k));
  }
}

/** Adds up the parts' counts into the lengths of crossing lines, and their sum into `totals[part]`. */
export function addCounts(first: usize, end: usize, part: u32): void {
  const tables = tableOf(0);
  const stop = tableOf(argument(6));
  const size = tableSize();
  const lengths = argument(7);
  const totals = argument(8);
  let entries: u32 = 0;
  for (let line = first; line < end; line++) {
    let length: u32 = 0;
    for (let table = tables; table < stop; table += size) length += word(table, line);
    setWord(lengths, line, length);
    entries += length;
  }
  setWord(totals, part, entries);
}

/** Replaces each part's counts by the places at which its entries go. */
export function countsToCursors(first: usize, end: usize): void {
  const tables = tableOf(0);
  const stop = tableOf(argument(6));
  const size = tableSize();
  const places = argument(7);
  for (let line = first; line < end; line++) {
    for (let table = tables, cursor = word(places, line); table < stop; table += size) {
      const count = word(table, line);
      setWord(table, line, cursor);
      cursor += count * strideOf(cursor);
    }
  }
}

/** Copies compressed lines to their places in both orientations. */
export function fillLines(first: usize, end: usize, part: u32): void {
  const starts = argument(2);
  const lengths = argument(3);
  const indices = argument(4);
  const values = argument(5);
  const places = argument(6);
  const ownIndices = argument(7);
  const ownValues = argument(8);
  const ownNarrow = argument(9);
  const crossedIndices = argument(10);
  const crossedValues = argument(11);
  const crossedNarrow = argument(12);
  const cursors = tableOf(part);
  for (let line = first; line < end; line++) {
    const stride = strideOf(word(places, line));
    let at = word(places, line) & ~1;
    for (let k = word(starts, line), stop = k + word(lengths, line); k < stop; k++, at += stride) {
      const index = word(indices, k);
      const cursor = word(cursors, index);
      setWord(cursors, index, cursor + strideOf(cursor));
      setIndex(ownIndices, at, ownNarrow, index);
      setIndex(crossedIndices, cursor & ~1, crossedNarrow, <u32>line);
      if (!values) continue;
      const value = load<Real>(values + (k << SHIFT));
      store<Real>(valueAt(ownValues, at), value);
      store<Real>(valueAt(crossedValues, cursor & ~1), value);
    }
  }
}

/** Writes starts that leave room for the `count` lines listed at `kept`, or for all without a list, and returns the last. */
export function startsOfKept(lengths: usize, kept: usize, count: usize, starts: usize): u32 {
  let room: u32 = 0;
  for (let k: usize = 0; k < count; k++) {
    setWord(starts, k, room);
    room += word(lengths, kept ? word(kept, k) : <u32>k);
  }
  setWord(starts, count, room);
  return room;
}

/** Writes, for each index listed at `kept`, its new number plus 1 into the zeroed table `renumbered`. */
export function renumber(kept: usize, count: usize, renumbered: usize): void {
  for (let k: usize = 0; k < count; k++) setWord(renumbered, kept ? word(kept, k) : <u32>k, <u32>k + 1);
}
