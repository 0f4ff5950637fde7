var<workgroup> scanned: array<vec2<u32>, GROUP>;

// The first half of a scan over a dispatch. Leaves the sum of this workgroup's counts at `totals` in the scratch area,
// and adds it to the slot `sum`, unless that is 0. All invocations must call it together.
fn storeGroupCount(totals: u32, sum: u32, group: u32, local: u32, count: u32) {
  scanned[local].x = count;
  workgroupBarrier();
  if local == 0u {
    var total = 0u;
    for (var other = 0u; other < GROUP; other++) {
      total += scanned[other].x;
    }
    atomicStore(&scalars[totals + group], total);
    if sum != 0u {
      atomicAdd(&scalars[sum], total);
    }
  }
}

// The second half, in a later dispatch with the same counts: the sum of those of all invocations before this one.
fn countBefore(totals: u32, group: u32, local: u32, count: u32) -> u32 {
  var ofGroups = 0u;
  for (var other = local; other < group; other += GROUP) {
    ofGroups += atomicLoad(&scalars[totals + other]);
  }
  scanned[local] = vec2(count, ofGroups);
  workgroupBarrier();
  var before = 0u;
  for (var other = 0u; other < GROUP; other++) {
    before += scanned[other].y + select(0u, scanned[other].x, other < local);
  }
  return before;
}
