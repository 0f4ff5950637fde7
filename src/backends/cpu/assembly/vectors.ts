// Fills vectors, and moves entries between a space and a part of it.
import { JOB_SCALARS } from '../control';
import { all, clamp, huge, neg } from './lanes';
import { Real } from './precision';
import { argument, SHIFT, setWord, word } from './words';

/** Replaces infinities by `huge`, in place. The vector is padded to whole registers. */
export function capMagnitudes(vector: usize, count: usize): void {
  for (let at = vector; at < vector + (count << SHIFT); at += 16) {
    v128.store(at, clamp(v128.load(at), neg(huge()), huge()));
  }
}

/** Sets registers to the job's first scalar. */
export function setRegisters(first: usize, end: usize): void {
  const target = argument(0);
  const value = all(load<f64>(JOB_SCALARS));
  for (let at = target + 16 * first; at < target + 16 * end; at += 16) v128.store(at, value);
}

/** Copies the whole's entries at `positions` to the part, or with `spreads` back. No positions stand for all. */
export function moveEntries(first: usize, end: usize): void {
  const part = argument(0);
  const whole = argument(1);
  const positions = argument(2);
  const spreads = argument(3);
  if (!positions) {
    const from = first << SHIFT;
    memory.copy((spreads ? whole : part) + from, (spreads ? part : whole) + from, (end - first) << SHIFT);
  } else if (spreads) {
    for (let k = first; k < end; k++)
      store<Real>(whole + (word(positions, k) << SHIFT), load<Real>(part + (k << SHIFT)));
  } else {
    for (let k = first; k < end; k++)
      store<Real>(part + (k << SHIFT), load<Real>(whole + (word(positions, k) << SHIFT)));
  }
}

/** Lists the positions whose entries are at least the job's first scalar from `positions[first]` on, and counts them. */
export function listFrom(first: usize, end: usize, part: u32): void {
  const vector = argument(0);
  const positions = argument(1);
  const counts = argument(2);
  const threshold = <Real>load<f64>(JOB_SCALARS);
  let next = first;
  for (let k = first; k < end; k++) {
    setWord(positions, next, <u32>k);
    next += <usize>(load<Real>(vector + (k << SHIFT)) >= threshold);
  }
  setWord(counts, part, <u32>(next - first));
}
