// Converts, within `own`, between the starts of compressed lines and the line of each entry.
fn startOf(job: Job, line: u32) -> u32 {
  return own[job.starts + line];
}

fn visit(job: Job, part: Visit) {
  for (var k = part.first; k < part.end; k++) {
    own[job.lineOfEntry + part.start + k] = part.line;
  }
}

fn run(job: Job, group: u32, local: u32) {
  if job.expanding != 0u {
    walk(job, job.count, group, local);
    return;
  }
  // The entries are sorted by line, so a line starts at the number of entries in lower ones.
  for (var line = group * GROUP + local; line <= job.count; line += job.groups * GROUP) {
    var start = 0u;
    for (var step = 1u << firstLeadingBit(job.entries | 1u); step > 0u; step >>= 1u) {
      if start + step <= job.entries && own[job.lineOfEntry + start + step - 1u] < line {
        start += step;
      }
    }
    own[job.starts + line] = start;
  }
}
