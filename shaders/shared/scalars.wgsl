// Scalars on the device: totals of stages, and formulas of them. src/backends/webgpu/scalar-table.ts writes the program.
struct Totals {
  sums: vec4<f32>,
  peak: f32,
}

const NOT_A_NUMBER = 0x7fc00000u;

// The slots that this dispatch fills. Each workgroup that needs them computes them for itself.
var<workgroup> registers: array<u32, REGISTERS>;

fn added(first: Totals, second: Totals) -> Totals {
  return Totals(first.sums + second.sums, max(first.peak, second.peak));
}

// The bits of the operand at a word of the record: a slot, or 0 and then a constant.
fn operand(at: u32) -> u32 {
  let slot = record[at];
  if slot == 0u {
    return record[at + 1u];
  }
  if slot < record[RECORD_FIRST_SLOT] {
    return scalars[slot];
  }
  return registers[slot - record[RECORD_FIRST_SLOT]];
}

// By the bits, since a compiler may assume that no number is infinite or NaN.
fn isFinite(bits: u32) -> bool {
  return (bits & 0x7f800000u) != 0x7f800000u;
}

// Arithmetic on a number that is not finite gives NaN, as does a division by 0. A comparison with such a number is false.
fn execute(at: u32) -> u32 {
  let code = record[at];
  let first = operand(at + 1u);
  let second = operand(at + 3u);
  if code == OP_CHOOSE {
    return select(operand(at + 5u), second, first != 0u);
  }
  let a = bitcast<f32>(first);
  let b = bitcast<f32>(second);
  if !isFinite(first) || !isFinite(second) || (code == OP_DIVIDE && b == 0.0) {
    return select(NOT_A_NUMBER, 0u, code >= OP_LESS);
  }
  var result: f32;
  switch code {
    case OP_ADD: { result = a + b; }
    case OP_SUBTRACT: { result = a - b; }
    case OP_MULTIPLY: { result = a * b; }
    case OP_DIVIDE: { result = a / b; }
    case OP_MIN: { result = min(a, b); }
    case OP_MAX: { result = max(a, b); }
    case OP_SQRT: { result = root(a); }
    case OP_LESS: { result = f32(a < b); }
    default: { result = f32(a <= b); }
  }
  return bitcast<u32>(result);
}

// Adds up the partial totals that the last stages left, and evaluates the formulas. Invocation 0 writes the registers,
// and with `keeping` also their slots. All invocations must call it together.
fn evaluateScalars(local: u32, keeping: bool) {
  let areas = record[RECORD_AREAS];
  for (var area = 0u; area < areas; area++) {
    let base = record[RECORD_FIRST_AREA] + area * AREA_WORDS;
    var mine = Totals();
    for (var group = local; group < scalars[base]; group += GROUP) {
      let at = base + 1u + TOTALS * group;
      let sums = vec4(scalars[at], scalars[at + 1u], scalars[at + 2u], scalars[at + 3u]);
      mine = added(mine, Totals(bitcast<vec4<f32>>(sums), bitcast<f32>(scalars[at + 4u])));
    }
    let totals = reduce(local, mine);
    for (var k = 0u; local == 0u && k < TOTALS; k++) {
      registers[TOTALS * area + k] = totalBits(totals, k);
    }
  }
  if local == 0u {
    let formulas = record[RECORD_FORMULAS];
    for (var k = 0u; k < formulas; k++) {
      registers[TOTALS * areas + k] = execute(record[RECORD_PROGRAM] + INSTRUCTION_WORDS * k);
    }
    for (var k = 0u; keeping && k < TOTALS * areas + formulas; k++) {
      scalars[record[RECORD_FIRST_SLOT] + k] = registers[k];
    }
  }
}

fn totalBits(totals: Totals, k: u32) -> u32 {
  return bitcast<u32>(select(totals.peak, totals.sums[k % 4u], k < 4u));
}

// Leaves this workgroup's totals in an area, for the next stage or the host to add up.
fn storePartialTotals(area: u32, groups: u32, group: u32, local: u32, mine: Totals) {
  let totals = reduce(local, mine);
  for (var k = 0u; local == 0u && k < TOTALS; k++) {
    scalars[area + 1u + TOTALS * group + k] = totalBits(totals, k);
  }
  if local == 0u && group == 0u {
    scalars[area] = groups;
  }
}
