// Shares compressed lines evenly among invocations, whatever their lengths: the merge path of Merrill and Garland.
// The items are the beginning of each line, its entries, and at last the beginning of an empty line past the end.
// A kernel supplies `startOf` and `visit`.

// The entries from `first` up to `end` of one line. Exactly one visit of each line `opens` it.
struct Visit {
  line: u32,
  start: u32,
  length: u32,
  opens: bool,
  first: u32,
  end: u32,
}

fn walk(job: Job, lines: u32, group: u32, local: u32) {
  let items = shareOf(lines + 1u + startOf(job, lines), job.groups, group, local);
  var line = 0u;
  for (var step = 1u << firstLeadingBit(lines | 1u); step > 0u; step >>= 1u) {
    if line + step <= lines && startOf(job, line + step) + line + step <= items.x {
      line += step;
    }
  }
  for (; line <= lines && items.x < items.y; line++) {
    let start = startOf(job, line);
    let opening = start + line;
    if opening >= items.y {
      break;
    }
    let length = startOf(job, min(line + 1u, lines)) - start;
    let first = max(items.x, opening + 1u) - opening - 1u;
    visit(job, Visit(line, start, length, opening >= items.x, first, min(length, items.y - opening - 1u)));
  }
}
