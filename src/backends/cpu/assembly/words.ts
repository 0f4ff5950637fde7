// What all tasks use: arrays of 32-bit words, and the arguments in the control block.
import { JOB_VECTORS } from '../control';
import { Real } from './precision';

/** From a position in a vector to its offset in bytes. */
export const SHIFT: u32 = sizeof<Real>() === 4 ? 2 : 3;

export function word(array: usize, position: usize): u32 {
  return load<u32>(array + 4 * position);
}

export function setWord(array: usize, position: usize, value: u32): void {
  store<u32>(array + 4 * position, value);
}

export function countAt(array: usize, position: usize): void {
  setWord(array, position, word(array, position) + 1);
}

/** A task's arguments are addresses and counts, in the order in which its function names them. */
export function argument(position: usize): usize {
  return word(JOB_VECTORS, position + 2);
}

/** The first item of a part, when the task's items are cut into even parts. */
export function firstOf(part: u32): usize {
  return <usize>((<u64>word(JOB_VECTORS, 0) * part) / word(JOB_VECTORS, 1));
}

/** Fills whole registers with a word. */
export function fillWords(from: usize, to: usize, value: u32): void {
  for (let at = from; at < to; at += 16) v128.store(at, i32x4.splat(value));
}

/** Generic loops take flags as types, u8 for no and u16 for yes, so that each choice compiles to a loop of its own. */
export function isOn<Flag>(): bool {
  return sizeof<Flag>() === 2;
}
