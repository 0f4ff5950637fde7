// Moves entries between compressed lines and the sliced layout. The lines are cut into parts that threads share, and
// each part has a table of one word for each crossing line. Compressed lines have a start and a length each, and may
// have gaps between them. These tasks all begin with the same six arguments.
import { indexAt, setIndex, strideOf, valueAt } from './layout';
import { Real } from './precision';
import { argument, countAt, fillWords, isOn, SHIFT, setWord, word } from './words';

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

function copyLines<Narrow>(first: usize, end: usize): void {
  const starts = argument(2);
  const lengths = argument(3);
  const indices = argument(4);
  const values = argument(5);
  const places = argument(6);
  const ownIndices = argument(7);
  const ownValues = argument(8);
  for (let line = first; line < end; line++) {
    const place = word(places, line) & ~1;
    const stride = strideOf(word(places, line));
    const start = word(starts, line);
    const stop = start + word(lengths, line);
    for (let k = start, at = place; k < stop; k++, at += stride) setIndex<Narrow>(ownIndices, at, word(indices, k));
    if (!values) continue;
    for (let k = start, at = place; k < stop; k++, at += stride) {
      store<Real>(valueAt(ownValues, at), load<Real>(values + (k << SHIFT)));
    }
  }
}

function crossLines<Narrow, Valued>(first: usize, end: usize, cursors: usize): void {
  const indices = argument(4);
  const values = argument(5);
  const crossedIndices = argument(10);
  const crossedValues = argument(11);
  for (let line = first; line < end; line++) {
    for (let k = word(argument(2), line), stop = k + word(argument(3), line); k < stop; k++) {
      const slot = cursors + 4 * word(indices, k);
      const cursor = load<u32>(slot);
      store<u32>(slot, cursor + strideOf(cursor));
      setIndex<Narrow>(crossedIndices, cursor & ~1, <u32>line);
      if (isOn<Valued>()) store<Real>(valueAt(crossedValues, cursor & ~1), load<Real>(values + (k << SHIFT)));
    }
  }
}

/** Copies compressed lines to their places in both orientations. */
export function fillLines(first: usize, end: usize, part: u32): void {
  const values = argument(5);
  const ownNarrow = argument(9);
  const crossedNarrow = argument(12);
  if (ownNarrow) copyLines<u16>(first, end);
  else copyLines<u8>(first, end);
  if (crossedNarrow && values) crossLines<u16, u16>(first, end, tableOf(part));
  else if (crossedNarrow) crossLines<u16, u8>(first, end, tableOf(part));
  else if (values) crossLines<u8, u16>(first, end, tableOf(part));
  else crossLines<u8, u8>(first, end, tableOf(part));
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
