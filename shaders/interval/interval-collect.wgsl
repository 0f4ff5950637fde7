// The second half of `RunTable.collect`, a block to an invocation. The output is the table's first section.
fn run(job: Job, group: u32, local: u32) {
  let blocks = select(job.blocks, 0u, isSkipped(job));
  for (var block = group * GROUP + local; block < blocks; block += job.groups * GROUP) {
    let start = block * BLOCK;
    let prefixes = job.table + job.entries;
    let end = min(start + BLOCK, job.positions);
    var forward = 0.0;
    var backward = 0.0;
    for (var level = 0u; level < job.levels; level++) {
      forward = joined(job.combine, forward, load(prefixes + 2u * job.positions + level * blocks + block));
    }
    for (var up = start; up < end; up++) {
      let down = start + end - 1u - up;
      forward = joined(job.combine, forward, load(prefixes + job.positions + up));
      backward = joined(job.combine, backward, load(prefixes + down));
      store(job.table + up, joined(job.combine, load(job.table + up), forward));
      store(job.table + down, joined(job.combine, load(job.table + down), backward));
    }
  }
}
