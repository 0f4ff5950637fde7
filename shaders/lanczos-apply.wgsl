fn update(at: u32, product: f32) {
  let value = read(args.next, at) + product - root(args.square) * read(args.previous, at);
  write(args.next, at, value);
  tally(0, value * read(args.current, at));
}
