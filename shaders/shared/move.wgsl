// Fills a vector in `own` with a constant, or from a vector in `inputs`.
fn run(job: Job, group: u32, local: u32) {
  for (var at = group * GROUP + local; at < job.count; at += job.groups * GROUP) {
    switch job.mode {
      case MOVE_FILL: { own[job.into + at] = job.source; }
      case MOVE_COPY: { own[job.into + at] = inputs[job.source + at]; }
      case MOVE_PICK: { own[job.into + at] = inputs[job.source + own[job.positions + at]]; }
      case MOVE_SPREAD: { own[job.into + inputs[job.positions + at]] = inputs[job.source + at]; }
      default: {
        // Lists the positions of a subset, from its numbering (see layout/select.wgsl).
        let number = inputs[job.source + at];
        if (number & 1u) != 0u {
          own[job.into + (number >> 1u)] = at;
        }
      }
    }
  }
}
