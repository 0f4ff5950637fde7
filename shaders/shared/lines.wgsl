// One orientation of a tile in `matrix`. src/backends/webgpu/tile.ts describes the layout and these fields.
struct Lines {
  count: u32,
  starts: u32,
  slices: u32,
  indices: u32,
  values: u32,
  narrow: u32,
  lanes: u32,
  chunked: u32,
}

fn loadLines(at: u32) -> Lines {
  return Lines(record[at], record[at + 1u], record[at + 2u], record[at + 3u], record[at + 4u], record[at + 5u],
    record[at + 6u], record[at + 7u]);
}

// Entry k of a line is stored at head + SLICE·k while k < depth, and at tail + k from there on.
struct Line {
  head: u32,
  tail: u32,
  depth: u32,
}

fn placeLine(line: u32, start: u32, sliceStart: u32, depth: u32) -> Line {
  let lane = line % SLICE;
  return Line(sliceStart + lane, start + (SLICE - 1u - lane) * depth, depth);
}

fn storedLine(lines: Lines, line: u32) -> Line {
  let sliceStart = matrix[lines.starts + line - line % SLICE];
  return placeLine(line, matrix[lines.starts + line], sliceStart, matrix[lines.slices + line / SLICE] >> 1u);
}

fn positionOf(line: Line, k: u32) -> u32 {
  return select(line.tail + k, line.head + SLICE * k, k < line.depth);
}

fn indexAt(lines: Lines, position: u32) -> u32 {
  let word = matrix[lines.indices + (position >> lines.narrow)];
  return (word >> (16u * (position & lines.narrow))) & (0xffffffffu >> (16u * lines.narrow));
}
