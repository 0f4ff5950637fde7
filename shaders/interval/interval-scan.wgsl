// Scans the segments of every level of a `RunTable` in place. A task is GROUP blocks, or one whole segment if that is
// longer. A workgroup takes a task, and each invocation a slice of it.
var<workgroup> sliceTotals: array<f32, GROUP>;

fn run(job: Job, group: u32, local: u32) {
  let tasksPerLevel = (job.blocks + GROUP - 1u) / GROUP;
  let blocks = select(job.blocks, 0u, isSkipped(job));
  for (var task = group; task < (job.levels - 1u) * tasksPerLevel; task += job.groups) {
    let level = 1u + task / tasksPerLevel;
    let base = job.table + job.entries + 2u * job.positions + level * blocks;
    let segment = 1u << level;
    let slice = max(1u, segment / GROUP);
    if (task % tasksPerLevel) % slice != 0u {
      continue;
    }
    // Blocks are counted in the order of the scan; in a backward segment, flipping the low bits gives their place.
    let first = (task % tasksPerLevel) * GROUP + local * slice;
    let flip = select(segment - 1u, 0u, ((first >> level) & 1u) == job.parity);
    var total = 0.0;
    for (var k = first; k < first + slice; k++) {
      if (k ^ flip) < blocks {
        total = joined(job.combine, total, load(base + (k ^ flip)));
      }
    }
    sliceTotals[local] = total;
    workgroupBarrier();
    total = 0.0;
    for (var other = local - local % (segment / slice); other < local; other++) {
      total = joined(job.combine, total, sliceTotals[other]);
    }
    for (var k = first; k < first + slice; k++) {
      if (k ^ flip) < blocks {
        total = joined(job.combine, total, load(base + (k ^ flip)));
        store(base + (k ^ flip), total);
      }
    }
    workgroupBarrier();
  }
}
