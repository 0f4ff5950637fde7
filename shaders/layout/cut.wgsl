// Cuts a submatrix from one orientation of the tile in `matrix`, in two dispatches: counting its entries, and then
// writing them to `own` as compressed lines. The numbering of the lines is in `inputs`, and that of the indices in `extra`.
var<private> writing: bool;
// The position of this invocation's next entry.
var<private> next: u32;

fn startOf(job: Job, line: u32) -> u32 {
  return matrix[job.lines.starts + line];
}

fn lineNumber(job: Job, line: u32) -> u32 {
  if job.lineNumbers == ALL_KEPT {
    return 2u * line + 1u;
  }
  return inputs[job.lineNumbers + line];
}

fn indexNumber(job: Job, index: u32) -> u32 {
  if job.indexNumbers == ALL_KEPT {
    return 2u * index + 1u;
  }
  return extra[job.indexNumbers + index];
}

// Adds an entry with the value of the tile's entry at `position`.
fn emit(job: Job, index: u32, position: u32) {
  if writing {
    own[job.indices + next] = index;
    if job.lines.values != 0u {
      own[job.values + next] = matrix[job.lines.values + position];
    }
  }
  next++;
}

fn visit(job: Job, part: Visit) {
  let number = lineNumber(job, part.line);
  if (number & 1u) == 0u {
    return;
  }
  if part.opens && writing {
    own[job.starts + (number >> 1u)] = next;
  }
  let line = storedLine(job.lines, part.line);
  if part.opens && part.length > 0u && job.hasRuns != 0u && !isExplicit(job, indexAt(job.lines, positionOf(line, 0u))) {
    emitPieces(job, part.line, positionOf(line, 0u));
  }
  for (var k = part.first; k < part.end; k++) {
    let position = positionOf(line, k);
    let index = indexAt(job.lines, position);
    if isExplicit(job, index) {
      let kept = indexNumber(job, index);
      if (kept & 1u) != 0u {
        emit(job, kept >> 1u, position);
      }
    }
  }
}

// False for the pieces of an interval matrix's runs, which are not filtered but cut afresh.
fn isExplicit(job: Job, index: u32) -> bool {
  return job.firstExplicit <= index && index < job.endExplicit;
}

fn run(job: Job, group: u32, local: u32) {
  for (var round = 0u; round <= job.writing; round++) {
    if round == 1u {
      next = countBefore(job.groupCounts, group, local, next);
      writing = true;
    }
    walk(job, job.lines.count, group, local);
  }
  if job.writing == 0u {
    storeGroupCount(job.groupCounts, job.entries, group, local, next);
    if job.keptPositions != 0u && group == 0u && local == 0u {
      atomicStore(&scalars[job.keptPositions], indexNumber(job, job.firstExplicit) >> 1u);
    }
  }
}
