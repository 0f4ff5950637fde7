import { add, all, choose, clamp, div, Lanes, least, less, magnitude, mul, read, sub, Vector, write } from '../lanes';
import { tally } from '../totals';

export function update(
  at: usize,
  product: Lanes,
  point: Vector,
  anchor: Vector,
  gradient: Vector,
  weight: Vector,
  reserve: Vector,
  cost: Vector,
  lower: Vector,
  upper: Vector,
  base: Vector,
  mass: Vector,
  sharpness: Lanes,
  leastReserve: Lanes,
): void {
  const value = read(point, at);
  const slope = sub(read(cost, at), product);
  write(anchor, at, value);
  write(gradient, at, slope);
  const below = sub(value, read(lower, at));
  const above = sub(read(upper, at), value);
  const distance = clamp(least(below, above), all(0), magnitude(value));
  write(weight, at, distance);
  const pull = div(mul(sharpness, slope), read(mass, at));
  const held = choose(pull, all(0), less(all(0), choose(below, above, less(all(0), pull))));
  const kept = mul(read(base, at), add(leastReserve, div(sub(all(1), leastReserve), add(all(1), mul(held, held)))));
  write(reserve, at, kept);
  tally(0, at, mul(read(mass, at), distance));
  tally(1, at, mul(read(mass, at), read(base, at)));
  tally(2, at, mul(magnitude(read(cost, at)), read(base, at)));
  tally(3, at, mul(read(mass, at), kept));
}
