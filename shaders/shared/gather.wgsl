// Combines the entries of lines with an input vector. `inputWord` is generated: it reads `own` or `inputs`.
struct Product {
  lines: Lines,
  combine: u32,
  input: u32,
}

var<workgroup> laneResults: array<f32, GROUP>;

fn inputAt(product: Product, position: u32) -> f32 {
  return bitcast<f32>(inputWord(product.input + indexAt(product.lines, position)));
}

// Combines the entries first, first + step, ... before `end` of a line.
fn gather(product: Product, line: Line, first: u32, end: u32, step: u32) -> f32 {
  var k = first;
  var sums = vec4<f32>();
  if product.lines.values == 0u && product.combine < COMBINE_MAX {
    // The sum over a 0/1 pattern, with four independent loads in flight.
    for (; k + 3u * step < end; k += 4u * step) {
      sums += vec4(inputAt(product, positionOf(line, k)), inputAt(product, positionOf(line, k + step)),
        inputAt(product, positionOf(line, k + 2u * step)), inputAt(product, positionOf(line, k + 3u * step)));
    }
  }
  var result = (sums.x + sums.y) + (sums.z + sums.w);
  for (; k < end; k += step) {
    let position = positionOf(line, k);
    var term = inputAt(product, position);
    if product.lines.values != 0u && product.combine != COMBINE_MAX {
      let value = bitcast<f32>(matrix[product.lines.values + position]);
      term *= select(abs(value), value, product.combine == COMBINE_SUM);
    }
    result = joined(product.combine, result, term);
  }
  return result;
}

// Joins the values of each run of `lanes` invocations in a tree, and gives the result to those that are `receiving`.
// All invocations must call it together.
fn joinLanes(combine: u32, local: u32, lanes: u32, value: f32, receiving: bool) -> f32 {
  laneResults[local] = value;
  workgroupBarrier();
  var step = 1u;
  if lanes > BRANCHES {
    if local % BRANCHES == 0u {
      var branch = value;
      for (var other = 1u; other < BRANCHES; other++) {
        branch = joined(combine, branch, laneResults[local + other]);
      }
      laneResults[local] = branch;
    }
    step = BRANCHES;
    workgroupBarrier();
  }
  var result = 0.0;
  for (var other = 0u; receiving && other < lanes; other += step) {
    result = joined(combine, result, laneResults[local - local % lanes + other]);
  }
  workgroupBarrier();
  return result;
}
