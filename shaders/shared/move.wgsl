// Moves entries between a part and its whole. `matrix` lists the part's positions in the whole, unless it has them all.
@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) local: u32) {
  let output = job.vectors[0].x;
  let listed = job.vectors[0].y != 0u;
  let spreads = job.vectors[0].z != 0u;
  for (var at = group.x * GROUP + local; at < job.count; at += job.groups * GROUP) {
    var position = at;
    if listed {
      position = matrix[at];
    }
    own[output + select(at, position, spreads)] = inputs[job.input + select(position, at, spreads)];
  }
}
