fn update(at: u32, product: f32) {
  let old = read(args.scale, at);
  let balanced = select(old, root(old / max(product, TINY)), 0.0 < product);
  write(args.scale, at, balanced);
  write(args.inverse, at, 1.0 / max(balanced, TINY));
}
