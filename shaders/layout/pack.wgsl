// Stores compressed lines from `inputs` as one orientation of a tile in `own`, which holds zeros.
// The most entries that any slice seen has in lines longer than a chunk.
var<private> heaviest: u32;
// The slice whose header was found last, plus 1, and that header.
var<private> knownSlice: u32;
var<private> header: u32;

fn startOf(job: Job, line: u32) -> u32 {
  return inputs[job.starts + line];
}

// Twice the number of interleaved entries of each line, plus 1 if any line is long.
fn headerOf(job: Job, slice: u32) -> u32 {
  let first = slice * SLICE;
  let end = min(first + SLICE, job.lines.count);
  var depth = select(0u, LONG, job.lines.lanes == 1u && end == first + SLICE);
  var anyLong = false;
  var load = 0u;
  for (var line = first; line < end; line++) {
    let length = startOf(job, line + 1u) - startOf(job, line);
    depth = min(depth, length);
    anyLong = anyLong || length > LONG * job.lines.lanes;
    load += select(0u, length, length > CHUNK);
  }
  heaviest = max(heaviest, load);
  return 2u * depth + u32(anyLong);
}

fn visit(job: Job, part: Visit) {
  let lines = job.lines;
  let slice = part.line / SLICE;
  if knownSlice != slice + 1u {
    knownSlice = slice + 1u;
    header = headerOf(job, slice);
  }
  if part.opens {
    atomicStore(&own[lines.starts + part.line], part.start);
    if part.line % SLICE == 0u {
      atomicStore(&own[lines.slices + slice], header);
    }
  }
  let line = placeLine(part.line, part.start, startOf(job, slice * SLICE), header >> 1u);
  for (var k = part.first; k < part.end; k++) {
    let position = positionOf(line, k);
    let index = inputs[job.indices + part.start + k];
    atomicOr(&own[lines.indices + (position >> lines.narrow)], index << (16u * (position & lines.narrow)));
    if lines.values != 0u {
      atomicStore(&own[lines.values + position], inputs[job.values + part.start + k]);
    }
  }
}

fn run(job: Job, group: u32, local: u32) {
  walk(job, job.lines.count, group, local);
  if job.heaviest != 0u && heaviest > 0u {
    atomicMax(&scalars[job.heaviest], heaviest);
  }
}
