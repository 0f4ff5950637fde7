// A bit for the first invocation of each subgroup. WGSL does not say which invocations form one.
var<workgroup> leaders: array<atomic<u32>, GROUP / 32u>;
// A subgroup has at least four invocations.
var<workgroup> branches: array<array<f32, TOTALS>, GROUP / 4u>;

// The totals of the whole workgroup, for invocation 0 alone. All invocations must call it together.
fn reduce(local: u32, mine: Totals) -> Totals {
  let sums = subgroupAdd(mine.sums);
  let largest = subgroupMax(mine.peak);
  let leading = local == subgroupMin(local);
  if leading {
    atomicOr(&leaders[local / 32u], 1u << (local % 32u));
  }
  workgroupBarrier();
  var before = 0u;
  var count = 0u;
  for (var word = 0u; leading && word < GROUP / 32u; word++) {
    let bits = atomicLoad(&leaders[word]);
    before += countOneBits(extractBits(bits, 0u, max(local, 32u * word) - 32u * word));
    count += countOneBits(bits);
  }
  if leading {
    branches[before] = array(sums.x, sums.y, sums.z, sums.w, largest);
  }
  workgroupBarrier();
  var totals = Totals();
  for (var other = 0u; local == 0u && other < count; other++) {
    let branch = branches[other];
    totals = added(totals, Totals(vec4(branch[0], branch[1], branch[2], branch[3]), branch[4]));
  }
  if local < GROUP / 32u {
    atomicStore(&leaders[local], 0u);
  }
  workgroupBarrier();
  return totals;
}
