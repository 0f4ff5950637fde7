// What every shader is given. src/backends/webgpu/constants.ts describes the words of `record` and of `scalars`.
// `OwnWord` and `ScalarWord` are u32, or atomic<u32> for a kernel that asks for it. Numbers are stored as their bits.
@group(0) @binding(0) var<storage> record: array<u32>;
@group(0) @binding(1) var<storage, read_write> scalars: array<ScalarWord>;
@group(0) @binding(2) var<storage, read_write> own: array<OwnWord>;
@group(0) @binding(3) var<storage> inputs: array<u32>;
@group(0) @binding(4) var<storage> matrix: array<u32>;
@group(0) @binding(5) var<storage> extra: array<u32>;

// WGSL defines sqrt through 1 / inverseSqrt, which promises nothing at 0.
fn root(value: f32) -> f32 {
  return select(0.0, sqrt(max(value, TINY)), 0.0 < value);
}

fn joined(combine: u32, sofar: f32, next: f32) -> f32 {
  return select(sofar + next, max(sofar, next), combine >= COMBINE_MAX);
}

// The items from x up to y, which are this invocation's if `groups` workgroups share `count` items in order.
fn shareOf(count: u32, groups: u32, group: u32, local: u32) -> vec2<u32> {
  let each = (count + groups * GROUP - 1u) / (groups * GROUP);
  let first = (group * GROUP + local) * each;
  return min(vec2(first, first + each), vec2(count));
}
