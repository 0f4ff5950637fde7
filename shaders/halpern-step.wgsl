// WGSL leaves overflow undefined, so a step that blows up is held at this magnitude, where the restart test sees it.
const BLOWN_UP = 0x1p50f;

// value² / metric, and at most the square of BLOWN_UP.
fn squaredIn(metric: f32, value: f32) -> f32 {
  return min(value * value, min(metric, 1.0) * BLOWN_UP * BLOWN_UP) / metric;
}

fn update(at: u32, product: f32) {
  let origin = select(0.0, read(args.offset, at), args.underway != 0.0);
  var slope = read(args.gradient, at) - product;
  if args.deflation != 0.0 {
    slope -= args.deflation * args.otherExcess * read(args.lead, at);
  }
  let free = clamp(origin + args.stride * read(args.step, at) * slope, -BLOWN_UP, BLOWN_UP);
  let home = read(args.anchor, at);
  var to = max(free, -home);
  if args.boxed != 0.0 {
    to = min(max(free, read(args.lower, at) - home), read(args.upper, at) - home);
  }
  let change = to - origin;
  let mirrored = to + change;
  if args.reflecting != 0.0 {
    write(args.reflected, at, mirrored);
  }
  write(args.offset, at, args.keep * mirrored);
  if args.deflation != 0.0 {
    let carried = args.perEntry * (args.ownExcess + 2.0 * args.excessStride * args.otherExcess);
    let excess = carried - 2.0 * args.deflation * read(args.lead, at) * change;
    tally(0, excess);
    tally(1, args.keep * excess);
  }
  if args.checking != 0.0 {
    // Clamped afresh, since home + to may round to just off a bound.
    var end = max(home + free, 0.0);
    if args.boxed != 0.0 {
      end = min(max(home + free, read(args.lower, at)), read(args.upper, at));
    }
    write(args.point, at, end);
    let metric = max(read(args.step, at), TINY);
    tally(2, squaredIn(metric, change));
    tally(3, squaredIn(metric, to));
  }
}
