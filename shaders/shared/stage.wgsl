// The frame of every stage: its scalars, the product for each line, the stage's `update` on it, and its totals.
// `Args`, `loadArgs` and HAS_TOTALS are generated from the stage's signature.
var<private> args: Args;
var<private> tallied: Totals;
var<workgroup> enabled: u32;

fn read(vector: u32, at: u32) -> f32 {
  return bitcast<f32>(own[vector + at]);
}

fn write(vector: u32, at: u32, value: f32) {
  own[vector + at] = bitcast<u32>(value);
}

fn tally(slot: u32, value: f32) {
  tallied.sums[slot] += value;
}

fn peak(value: f32) {
  tallied.peak = max(tallied.peak, value);
}

// This invocation's part of a line that the whole workgroup shares. Whole chunks of it may have been combined before.
fn gatherLong(product: Product, line: u32, start: u32, end: u32, local: u32) -> f32 {
  var firstChunk = 0u;
  var endChunk = 0u;
  var ranges = vec4(0u, end - start, 0u, 0u);
  if product.lines.chunked != 0u && (start + CHUNK - 1u) / CHUNK < end / CHUNK {
    firstChunk = (start + CHUNK - 1u) / CHUNK;
    endChunk = end / CHUNK;
    ranges = vec4(start, firstChunk * CHUNK, endChunk * CHUNK, end) - start;
  }
  var result = 0.0;
  for (var chunk = firstChunk + local; chunk < endChunk; chunk += GROUP) {
    result = joined(product.combine, result, bitcast<f32>(scalars[SCRATCH + chunk]));
  }
  for (var k = 0u; k < 4u; k += 2u) {
    let part = gather(product, storedLine(product.lines, line), ranges[k] + local, ranges[k + 1u], GROUP);
    result = joined(product.combine, result, part);
  }
  return result;
}

// The products of the lines from `first` up to `end`, each for the first of its lanes.
fn gatherWindow(product: Product, first: u32, end: u32, local: u32) -> f32 {
  let lines = product.lines;
  let line = first + local / lines.lanes;
  let lane = local % lines.lanes;
  var result = 0.0;
  if line < end {
    let length = matrix[lines.starts + line + 1u] - matrix[lines.starts + line];
    result = gather(product, storedLine(lines, line), lane, select(length, 0u, length > LONG * lines.lanes), lines.lanes);
  }
  if lines.lanes > 1u {
    result = joinLanes(product.combine, local, lines.lanes, result, lane == 0u);
  }
  for (var other = first; other < end; other++) {
    if (matrix[lines.slices + other / SLICE] & 1u) == 0u {
      other |= SLICE - 1u;
      continue;
    }
    let start = matrix[lines.starts + other];
    let stop = matrix[lines.starts + other + 1u];
    if stop - start > LONG * lines.lanes {
      let part = gatherLong(product, other, start, stop, local);
      result += joinLanes(product.combine, local, GROUP, part, line == other && lane == 0u);
    }
  }
  return result;
}

@compute @workgroup_size(GROUP)
fn main(@builtin(workgroup_id) group: vec3<u32>, @builtin(local_invocation_index) local: u32) {
  let job = RECORD_JOBS + group.y * JOB_WORDS;
  let groups = record[job + JOB_GROUPS];
  if group.x >= groups {
    return;
  }
  let keeping = group.x == 0u && group.y == 0u;
  if keeping || record[RECORD_NEEDED] != 0u {
    evaluateScalars(local, keeping);
  }
  if local == 0u {
    enabled = operand(job + JOB_CONDITION);
  }
  let fields = job + JOB_FIELDS;
  let product = Product(loadLines(fields), record[fields + LINES_WORDS], record[fields + LINES_WORDS + 1u]);
  let count = select(0u, product.lines.count, workgroupUniformLoad(&enabled) != 0u);
  loadArgs(fields + LINES_WORDS + 2u);

  let window = GROUP / product.lines.lanes;
  for (var first = group.x * window; first < count; first += groups * window) {
    let at = first + local / product.lines.lanes;
    var value = 0.0;
    if product.combine == COMBINE_GIVEN {
      value = read(product.input, min(at, count));
    } else if product.combine != COMBINE_NONE {
      value = gatherWindow(product, first, min(first + window, count), local);
    }
    if at < count && local % product.lines.lanes == 0u {
      update(at, value);
    }
  }
  if HAS_TOTALS && record[job + JOB_AREA] != 0u {
    storePartialTotals(record[job + JOB_AREA], groups, group.x, local, tallied);
  }
}
