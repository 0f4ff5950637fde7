fn update(at: u32, product: f32) {
  let value = read(args.point, at);
  let slope = read(args.cost, at) - product;
  write(args.anchor, at, value);
  write(args.gradient, at, slope);
  let below = value - read(args.lower, at);
  let above = read(args.upper, at) - value;
  let distance = clamp(min(below, above), 0.0, abs(value));
  write(args.weight, at, distance);
  let pull = args.sharpness * slope / read(args.mass, at);
  // Clamped, so that its square cannot overflow.
  let held = select(clamp(pull, -1e15, 1e15), 0.0, 0.0 < select(below, above, 0.0 < pull));
  let kept = read(args.base, at) * (args.leastReserve + (1.0 - args.leastReserve) / (1.0 + held * held));
  write(args.reserve, at, kept);
  tally(0, read(args.mass, at) * distance);
  tally(1, read(args.mass, at) * read(args.base, at));
  tally(2, abs(read(args.cost, at)) * read(args.base, at));
  tally(3, read(args.mass, at) * kept);
}
