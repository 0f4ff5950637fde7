// Rechecks a result from first principles, sharing no code with the library.
import { expect } from 'vitest';

const entry = (bounds, k, fallback) => (typeof bounds === 'number' ? bounds : (bounds?.[k] ?? fallback));

function eachEntry({ format, starts, indices, values }, visit) {
  for (let line = 0; line + 1 < starts.length; line++) {
    for (let k = starts[line]; k < starts[line + 1]; k++) {
      if (format === 'csr') visit(line, indices[k], values?.[k] ?? 1);
      else visit(indices[k], line, values?.[k] ?? 1);
    }
  }
}

/** The objective and violation of `x`, and the Lagrangian value of `y`, on a CSR or CSC model. */
export function recompute(model, { x, y }) {
  const sign = model.sense === 'min' ? 1 : -1;
  const activity = new Float64Array(model.matrix.rows);
  const [terms, weights] = [activity.slice(), activity.slice()];
  const reduced = Float64Array.from(model.cost);
  const size = reduced.map(Math.abs);
  eachEntry(model.matrix, (row, column, value) => {
    activity[row] += value * x[column];
    terms[row] += Math.abs(value * x[column]);
    weights[row] += Math.abs(x[column]);
    reduced[column] -= value * y[row];
    size[column] += Math.abs(value * y[row]);
  });
  let objective = model.offset ?? 0;
  let bound = objective;
  let violation = 0;
  const account = (level, lower, upper, price, unit = 1) => {
    if (level < lower) violation = Math.max(violation, (lower - level) / (Math.abs(lower) || unit));
    if (level > upper) violation = Math.max(violation, (level - upper) / (Math.abs(upper) || unit));
    if (price !== 0) bound += price * (sign * price > 0 ? lower : upper);
  };
  for (const [row, level] of activity.entries()) {
    account(
      level,
      entry(model.rowLower, row, -Infinity),
      entry(model.rowUpper, row, Infinity),
      y[row],
      terms[row] / weights[row],
    );
  }
  for (const [column, price] of reduced.entries()) {
    objective += model.cost[column] * x[column];
    const noise = Math.abs(price) <= 1e-13 * size[column];
    account(x[column], entry(model.lower, column, 0), entry(model.upper, column, Infinity), noise ? 0 : price);
  }
  return { objective, bound, violation };
}

/** Asserts that an LP result is solved to `gap` by its own vectors, and that it brackets `optimum` if that is given. */
export function expectProved(model, result, gap, optimum?) {
  expect(result.status).toBe('solved');
  const { objective, bound, violation } = recompute(model, result);
  const scale = Math.max(Math.abs(objective), Math.abs(bound));
  expect(violation).toBeLessThanOrEqual(1e-9);
  expect(Math.abs(objective - result.objective)).toBeLessThanOrEqual(1e-9 * scale);
  expect(Math.abs(bound - result.bound)).toBeLessThanOrEqual(1e-9 * scale);
  expect(Math.abs(objective - bound)).toBeLessThanOrEqual((gap + 1e-12) * scale);
  if (optimum === undefined) return;
  expect(Math.min(objective, bound)).toBeLessThanOrEqual(optimum + 1e-7 * scale);
  expect(Math.max(objective, bound)).toBeGreaterThanOrEqual(optimum - 1e-7 * scale);
}
