import { add, all, clamp, div, isSet, Lanes, most, mul, neg, read, sub, tiny, Vector, write } from '../lanes';
import { tally } from '../totals';

export function update(
  at: usize,
  product: Lanes,
  offset: Vector,
  reflected: Vector,
  point: Vector,
  anchor: Vector,
  step: Vector,
  lead: Vector,
  gradient: Vector,
  lower: Vector,
  upper: Vector,
  stride: Lanes,
  keep: Lanes,
  boxed: Lanes,
  underway: Lanes,
  reflecting: Lanes,
  checking: Lanes,
  deflation: Lanes,
  excessStride: Lanes,
  ownExcess: Lanes,
  otherExcess: Lanes,
  perEntry: Lanes,
): void {
  const from = isSet(underway) ? read(offset, at) : all(0);
  let slope = sub(read(gradient, at), product);
  if (isSet(deflation)) slope = sub(slope, mul(mul(deflation, otherExcess), read(lead, at)));
  const free = add(from, mul(mul(stride, read(step, at)), slope));
  const home = read(anchor, at);
  const to = isSet(boxed) ? clamp(free, sub(read(lower, at), home), sub(read(upper, at), home)) : most(free, neg(home));
  const move = sub(to, from);
  const mirrored = add(to, move);
  if (isSet(reflecting)) write(reflected, at, mirrored);
  write(offset, at, mul(keep, mirrored));
  if (isSet(deflation)) {
    const carried = mul(perEntry, add(ownExcess, mul(add(excessStride, excessStride), otherExcess)));
    const excess = sub(carried, mul(mul(add(deflation, deflation), read(lead, at)), move));
    tally(0, at, excess);
    tally(1, at, mul(keep, excess));
  }
  if (isSet(checking)) {
    // Clamped afresh, since home + to may round to just off a bound.
    const end = add(home, free);
    write(point, at, isSet(boxed) ? clamp(end, read(lower, at), read(upper, at)) : most(end, all(0)));
    const metric = most(read(step, at), tiny());
    tally(2, at, div(mul(move, move), metric));
    tally(3, at, div(mul(to, to), metric));
  }
}
