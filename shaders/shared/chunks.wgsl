// Runs before a stage whose lines may be very long. A workgroup combines each CHUNK of entries that lies within one line.
fn run(job: Job, group: u32, local: u32) {
  let lines = job.lines;
  let product = Product(lines, job.combine, job.input);
  let skipped = job.condition != 0u && scalars[job.condition] == 0u;
  for (var chunk = group; chunk < matrix[lines.starts + lines.count] / CHUNK; chunk += job.groups) {
    var line = 0u;
    for (var step = 1u << firstLeadingBit(lines.count); step > 0u; step >>= 1u) {
      if line + step < lines.count && matrix[lines.starts + line + step] <= chunk * CHUNK {
        line += step;
      }
    }
    if matrix[lines.starts + line + 1u] >= (chunk + 1u) * CHUNK {
      let first = chunk * CHUNK - matrix[lines.starts + line];
      let part = gather(product, storedLine(lines, line), first + local, select(first + CHUNK, 0u, skipped), GROUP);
      let result = joinLanes(job.combine, local, GROUP, part, local == 0u);
      if local == 0u {
        scalars[SCRATCH + chunk] = bitcast<u32>(result);
      }
    }
  }
}
