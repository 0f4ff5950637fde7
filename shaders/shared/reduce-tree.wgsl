var<workgroup> branchSums: array<vec4<f32>, GROUP>;
var<workgroup> branchPeaks: array<f32, GROUP>;

// The totals of the whole workgroup, for invocation 0 alone. All invocations must call it together.
fn reduce(local: u32, mine: Totals) -> Totals {
  var totals = mine;
  // At each level, the first `takers` invocations add what the rest of the `givers` hold.
  for (var givers = GROUP; givers > 1u; givers = max(givers / (2u * BRANCHES), 1u)) {
    let takers = max(givers / (2u * BRANCHES), 1u);
    workgroupBarrier();
    branchSums[local] = totals.sums;
    branchPeaks[local] = totals.peak;
    workgroupBarrier();
    for (var other = local + takers; local < takers && other < givers; other += takers) {
      totals = added(totals, Totals(branchSums[other], branchPeaks[other]));
    }
  }
  return totals;
}
