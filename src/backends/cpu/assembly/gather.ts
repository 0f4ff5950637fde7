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

/** The address of the input at the index `lane` places after `entry`. */
function inputAt<Narrow>(input: usize, entry: usize, lane: i32): usize {
  if (isOn<Narrow>()) {
    const index =
      lane === 0
        ? load<u16>(entry)
        : lane === 1
          ? load<u16>(entry, 2)
          : lane === 2
            ? load<u16>(entry, 4)
            : load<u16>(entry, 6);
    return input + ((<usize>index) << SHIFT);
  }
  return (
    input +
    (lane === 0
      ? load<u32>(entry)
      : lane === 1
        ? load<u32>(entry, 4)
        : lane === 2
          ? load<u32>(entry, 8)
          : load<u32>(entry, 12))
  );
}

/** The input at as many consecutive indices as there are lanes. */
function inputsAt<Narrow>(input: usize, entry: usize): Lanes {
  const low = v128.load_lane<Real>(
    inputAt<Narrow>(input, entry, 1),
    v128.load_zero<Real>(inputAt<Narrow>(input, entry, 0)),
    1,
  );
  if (sizeof<Real>() === 8) return low;
  const high = v128.load32_lane(
    inputAt<Narrow>(input, entry, 3),
    v128.load32_zero(inputAt<Narrow>(input, entry, 2)),
    1,
  );
  return i64x2.shuffle(low, high, 0, 2);
}

function across(lanes: Lanes, isMax: bool): Real {
  const pair = joined(lanes, i64x2.shuffle(lanes, lanes, 1, 1), isMax);
  return v128.extract_lane<Real>(sizeof<Real>() === 8 ? pair : joined(pair, i64x2.shr_u(pair, 32), isMax), 0);
}

function joined(sofar: Lanes, next: Lanes, isMax: bool): Lanes {
  return isMax ? most(sofar, next) : add(sofar, next);
}

function termsAt<Narrow, Valued, Absolute>(input: usize, indices: usize, values: usize, at: usize): Lanes {
  const inputs = inputsAt<Narrow>(input, indices + (isOn<Narrow>() ? at >> 1 : at));
  if (!isOn<Valued>()) return inputs;
  const entries = v128.load(values + at * (sizeof<Real>() / 4));
  return mul(inputs, isOn<Absolute>() ? magnitude(entries) : entries);
}

function gather<Narrow, Valued, Absolute, Max>(plan: usize, target: usize): void {
  const indices = <usize>load<u32>(JOB_INDICES);
  const values = <usize>load<u32>(JOB_VALUES);
  const input = <usize>load<u32>(JOB_INPUT);
  const slices = <usize>load<u32>(JOB_SLICES);
  const double = sizeof<Real>() === 8;
  const size = <usize>load<u32>(plan, 12);
  let at = <usize>load<u32>(plan, 8);
  if (size) {
    for (const stop = <usize>load<u32>(plan + PLAN_BYTES, 8); at < stop; target += 4 * sizeof<Real>()) {
      let low = all(0);
      let high = all(0);
      for (const end = at + size; at < end; at += 16) {
        low = joined(low, termsAt<Narrow, Valued, Absolute>(input, indices, values, at), isOn<Max>());
        if (double) high = joined(high, termsAt<Narrow, Valued, Absolute>(input, indices, values, at + 8), isOn<Max>());
      }
      v128.store(target, low);
      if (double) v128.store(target, high, 16);
    }
    return;
  }
  let slice = slices + load<u32>(plan);
  for (const stop = slices + load<u32>(plan, 4); slice < stop; slice += SLICE_BYTES) {
    let low = all(0);
    let high = all(0);
    for (const end = <usize>load<u32>(slice); at < end; at += 16) {
      low = joined(low, termsAt<Narrow, Valued, Absolute>(input, indices, values, at), isOn<Max>());
      if (double) high = joined(high, termsAt<Narrow, Valued, Absolute>(input, indices, values, at + 8), isOn<Max>());
    }
    v128.store_lane<Real>(target + load<u16>(slice, 4), low, 0);
    v128.store_lane<Real>(target + load<u16>(slice, 6), low, 1);
    if (sizeof<Real>() === 8) {
      v128.store64_lane(target + load<u16>(slice, 8), high, 0);
      v128.store64_lane(target + load<u16>(slice, 10), high, 1);
    } else {
      v128.store32_lane(target + load<u16>(slice, 8), low, 2);
      v128.store32_lane(target + load<u16>(slice, 10), low, 3);
    }
  }
  for (const stop = slices + load<u32>(plan + PLAN_BYTES); slice < stop; slice += SLICE_BYTES) {
    let whole: f64 = 0;
    for (const end = <usize>load<u32>(slice); at < end; ) {
      let lanes = all(0);
      for (const pieceEnd = min(at + PIECE, end); at < pieceEnd; at += 16) {
        let terms = termsAt<Narrow, Valued, Absolute>(input, indices, values, at);
        if (double)
          terms = joined(terms, termsAt<Narrow, Valued, Absolute>(input, indices, values, at + 8), isOn<Max>());
        lanes = joined(lanes, terms, isOn<Max>());
      }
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
