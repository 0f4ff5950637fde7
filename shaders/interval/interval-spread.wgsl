// The first half of `RunTable.spread`, a block to an invocation. The input may be the table's first section.
fn run(job: Job, group: u32, local: u32) {
  let entries = select(job.entries, 0u, isSkipped(job));
  for (var block = group * GROUP + local; block * BLOCK < entries; block += job.groups * GROUP) {
    let start = block * BLOCK;
    for (var at = start; at < min(start + BLOCK, entries); at++) {
      own[job.table + at] = own[job.input + at];
    }
    let prefixes = job.table + entries;
    let end = min(start + BLOCK, job.positions);
    var forward = 0.0;
    var backward = 0.0;
    for (var up = start; up < end; up++) {
      let down = start + end - 1u - up;
      forward = joined(job.combine, forward, load(job.input + up));
      backward = joined(job.combine, backward, load(job.input + down));
      store(prefixes + up, forward);
      store(prefixes + job.positions + down, backward);
    }
    for (var level = 0u; block < job.blocks && level < job.levels; level++) {
      store(prefixes + 2u * job.positions + level * job.blocks + block, forward);
    }
  }
}
