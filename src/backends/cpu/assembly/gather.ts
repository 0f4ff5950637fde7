// Products of a block of sparse lines with a vector, in the sliced layout that layout.ts describes.
import { COMBINE_ABSOLUTE_SUM, COMBINE_MAX, COMBINE_SCALED_MAX } from '../../combine';
import {
  JOB_INDICES,
  JOB_INPUT,
  JOB_NARROW,
  JOB_PLAN,
  JOB_SLICES,
  JOB_VALUES,
  PLAN_BYTES,
  SLICE_BYTES,
} from '../control';
import { add, all, Lanes, magnitude, most, mul } from './lanes';
import { Real } from './precision';
import { isOn, SHIFT } from './words';

/** A long line is summed in pieces of this many bytes of indices, added in f64, which keeps the error of f32 small. */
const PIECE: usize = 2048;

/** The bytes of one index. */
function indexSize<Narrow>(): usize {
  return isOn<Narrow>() ? 2 : 4;
}

/** The address of the input at the index `lane` places after `entry`. */
function inputAt<Narrow>(input: usize, entry: usize, lane: usize): usize {
  return input + (isOn<Narrow>() ? (<usize>load<u16>(entry + 2 * lane)) << SHIFT : load<u32>(entry + 4 * lane));
}

/** The input at as many consecutive indices as there are lanes. */
function inputsAt<Narrow>(input: usize, entry: usize): Lanes {
  const first = v128.load_zero<Real>(inputAt<Narrow>(input, entry, 0));
  const low = v128.load_lane<Real>(inputAt<Narrow>(input, entry, 1), first, 1);
  if (sizeof<Real>() === 8) return low;
  const third = v128.load32_zero(inputAt<Narrow>(input, entry, 2));
  return i64x2.shuffle(low, v128.load32_lane(inputAt<Narrow>(input, entry, 3), third, 1), 0, 2);
}

function across(lanes: Lanes, isMax: bool): Real {
  const pair = joined(lanes, i64x2.shuffle(lanes, lanes, 1, 1), isMax);
  return v128.extract_lane<Real>(sizeof<Real>() === 8 ? pair : joined(pair, i64x2.shr_u(pair, 32), isMax), 0);
}

function joined(sofar: Lanes, next: Lanes, isMax: bool): Lanes {
  return isMax ? most(sofar, next) : add(sofar, next);
}

/** The terms of a register of entries, which begins `skipped` entries after `entry` and `value`. */
function termsAt<Narrow, Valued, Absolute>(input: usize, entry: usize, value: usize, skipped: usize): Lanes {
  const inputs = inputsAt<Narrow>(input, entry + indexSize<Narrow>() * skipped);
  if (!isOn<Valued>()) return inputs;
  const entries = v128.load(value + (skipped << SHIFT));
  return mul(inputs, isOn<Absolute>() ? magnitude(entries) : entries);
}

/** Combines the entries from `at` to `end` that are four apart: in f32 all four ways, and in f64 two of them. */
function combineRun<Narrow, Valued, Absolute, Max>(
  input: usize,
  indices: usize,
  values: usize,
  at: usize,
  end: usize,
): Lanes {
  const step = 4 * indexSize<Narrow>();
  const stop = indices + (isOn<Narrow>() ? end >> 1 : end);
  let entry = indices + (isOn<Narrow>() ? at >> 1 : at);
  let value = values + (at << (SHIFT - 2));
  let lanes = all(0);
  for (; entry + 3 * step < stop; entry += 4 * step, value += 16 << SHIFT) {
    const early = joined(
      termsAt<Narrow, Valued, Absolute>(input, entry, value, 0),
      termsAt<Narrow, Valued, Absolute>(input, entry, value, 4),
      isOn<Max>(),
    );
    const late = joined(
      termsAt<Narrow, Valued, Absolute>(input, entry, value, 8),
      termsAt<Narrow, Valued, Absolute>(input, entry, value, 12),
      isOn<Max>(),
    );
    lanes = joined(lanes, joined(early, late, isOn<Max>()), isOn<Max>());
  }
  for (; entry < stop; entry += step, value += 4 << SHIFT) {
    lanes = joined(lanes, termsAt<Narrow, Valued, Absolute>(input, entry, value, 0), isOn<Max>());
  }
  return lanes;
}

function gather<Narrow, Valued, Absolute, Max>(plan: usize, target: usize): void {
  const indices = <usize>load<u32>(JOB_INDICES);
  const values = <usize>load<u32>(JOB_VALUES);
  const input = <usize>load<u32>(JOB_INPUT);
  const slices = <usize>load<u32>(JOB_SLICES);
  const double = sizeof<Real>() === 8;
  const upperIndices = indices + 2 * indexSize<Narrow>();
  const size = <usize>load<u32>(plan, 12);
  let at = <usize>load<u32>(plan, 8);
  if (size) {
    for (const stop = <usize>load<u32>(plan + PLAN_BYTES, 8); at < stop; at += size, target += 4 << SHIFT) {
      v128.store(target, combineRun<Narrow, Valued, Absolute, Max>(input, indices, values, at, at + size));
      if (double)
        v128.store(
          target,
          combineRun<Narrow, Valued, Absolute, Max>(input, upperIndices, values + 16, at, at + size),
          16,
        );
    }
    return;
  }
  let slice = slices + load<u32>(plan);
  for (const stop = slices + load<u32>(plan, 4); slice < stop; slice += SLICE_BYTES) {
    const end = <usize>load<u32>(slice);
    const low = combineRun<Narrow, Valued, Absolute, Max>(input, indices, values, at, end);
    v128.store_lane<Real>(target + load<u16>(slice, 4), low, 0);
    v128.store_lane<Real>(target + load<u16>(slice, 6), low, 1);
    if (sizeof<Real>() === 8) {
      const high = combineRun<Narrow, Valued, Absolute, Max>(input, upperIndices, values + 16, at, end);
      v128.store64_lane(target + load<u16>(slice, 8), high, 0);
      v128.store64_lane(target + load<u16>(slice, 10), high, 1);
    } else {
      v128.store32_lane(target + load<u16>(slice, 8), low, 2);
      v128.store32_lane(target + load<u16>(slice, 10), low, 3);
    }
    at = end;
  }
  for (const stop = slices + load<u32>(plan + PLAN_BYTES); slice < stop; slice += SLICE_BYTES) {
    let whole: f64 = 0;
    for (const end = <usize>load<u32>(slice); at < end; at = min(at + PIECE, end)) {
      let lanes = combineRun<Narrow, Valued, Absolute, Max>(input, indices, values, at, min(at + PIECE, end));
      if (double)
        lanes = joined(
          lanes,
          combineRun<Narrow, Valued, Absolute, Max>(input, upperIndices, values + 16, at, min(at + PIECE, end)),
          isOn<Max>(),
        );
      const piece = <f64>across(lanes, isOn<Max>());
      whole = isOn<Max>() ? max(whole, piece) : whole + piece;
    }
    store<Real>(target + load<u16>(slice, 4), <Real>whole);
  }
}

function gatherAs<Narrow>(combine: i32, plan: usize, target: usize): void {
  const valued = load<u32>(JOB_VALUES) !== 0;
  if (combine === COMBINE_SCALED_MAX && valued) gather<Narrow, u16, u16, u16>(plan, target);
  else if (combine === COMBINE_MAX || combine === COMBINE_SCALED_MAX) gather<Narrow, u8, u8, u16>(plan, target);
  else if (!valued) gather<Narrow, u8, u8, u8>(plan, target);
  else if (combine === COMBINE_ABSOLUTE_SUM) gather<Narrow, u16, u16, u8>(plan, target);
  else gather<Narrow, u16, u8, u8>(plan, target);
}

/** Writes the products of a block's lines to `target`. */
export function gatherBlock(combine: i32, block: u32, target: usize): void {
  const plan = <usize>(load<u32>(JOB_PLAN) + PLAN_BYTES * block);
  if (load<u32>(JOB_NARROW)) gatherAs<u16>(combine, plan, target);
  else gatherAs<u8>(combine, plan, target);
}
