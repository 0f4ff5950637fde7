// The stage that joins one tile's product to those of the tiles before it.
fn update(at: u32, product: f32) {
  let sofar = select(0.0, read(args.into, at), args.joining != 0.0);
  write(args.into, at, joined(u32(args.combine), sofar, product));
}
