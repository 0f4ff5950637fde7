// The measurements that every status rests on: plain f64 on the user's data.
import { type Program, senseSign } from '../model/model.ts';
import { negated } from '../model/sealed.ts';
import { dot, largestMagnitude } from '../model/vectors.ts';

/** A reduced cost this small, beside the terms that it is the difference of, is rounding error and counts as 0. */
export const ROUNDING = 64 * Number.EPSILON;
/** Prices so large that their rounding error exceeds this share of the costs must have the right signs beyond it. */
const NEGLIGIBLE = 1e-9;

export function objectiveOf(program: Program, x: Float64Array): number {
  return program.offset + dot(program.cost, x);
}

/** By how much `value` lies outside its bounds, relative to the bound that it passes (to 1 when that is 0). */
export function excessOf(value: number, lower: number, upper: number): number {
  if (value < lower) return (lower - value) / (Math.abs(lower) || 1);
  if (value > upper) return (value - upper) / (Math.abs(upper) || 1);
  return Number.isFinite(value) ? 0 : Infinity;
}

/** The largest `excessOf` an entry, and its position (-1 if there is none). */
export function worstExcess(
  values: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
): { excess: number; at: number } {
  let excess = 0;
  let at = -1;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (value >= lower[k] && value <= upper[k] && value - value === 0) continue;
    const own = excessOf(value, lower[k], upper[k]);
    if (own > excess) {
      excess = own;
      at = k;
    }
  }
  return { excess, at };
}

/** The largest relative excess of `x` over the bounds of a row or a column. `activity` is Ax. */
export function violationOf(
  program: Program,
  x: Float64Array,
  activity: Float64Array = program.matrix.times(x),
): number {
  const rows = worstExcess(activity, program.rowLower, program.rowUpper);
  return Math.max(rows.excess, worstExcess(x, program.lower, program.upper).excess);
}

/** A Lagrangian value, with the sum of the magnitudes of its terms, which scales its rounding error. */
export interface Lagrangian {
  readonly value: number;
  readonly magnitude: number;
}

/**
 * The least of `sign·(cost·x + y·(s - Ax))` over x and s within their bounds; -Infinity if there is none.
 * `load` is Aᵀy. Rounding error in a reduced cost is forgiven only up to `forgivable`.
 */
export function lagrangian(
  program: Program,
  cost: Float64Array,
  sign: number,
  y: Float64Array,
  load: Float64Array,
  forgivable: number = Infinity,
): Lagrangian {
  const { rowLower, rowUpper, lower, upper, matrix } = program;
  let value = 0;
  let magnitude = 0;
  for (let row = 0; row < y.length; row++) {
    const price = sign * y[row];
    if (price === 0) continue;
    const term = price * (price > 0 ? rowLower[row] : rowUpper[row]);
    value += term;
    magnitude += Math.abs(term);
  }
  const cancels = !matrix.nonnegative || hasBothSigns(y);
  const terms = cancels && value > -Infinity ? matrix.absolute().transposedTimes(y.map(Math.abs)) : load;
  for (let column = 0; column < load.length && value > -Infinity; column++) {
    const reduced = sign * (cost[column] - load[column]);
    const size = Math.abs(terms[column]);
    if (reduced >= ROUNDING * size && reduced < Infinity && lower[column] === 0) continue;
    if (!Number.isFinite(reduced)) value = -Infinity;
    const doubt = ROUNDING * size > forgivable ? ROUNDING * size : -ROUNDING * size;
    if ((upper[column] === Infinity && reduced < doubt) || (lower[column] === -Infinity && -reduced < doubt))
      value = -Infinity;
    // Where the sign is in doubt, the column could belong at either bound.
    if (Math.abs(reduced) < doubt) magnitude += size * Math.max(Math.abs(lower[column]), Math.abs(upper[column]));
    const bound = reduced > 0 ? lower[column] : upper[column];
    if (reduced === 0 || bound === 0 || !Number.isFinite(bound)) continue;
    value += reduced * bound;
    magnitude += (Math.abs(cost[column]) + size) * Math.abs(bound);
  }
  return Number.isFinite(value + magnitude) ? { value, magnitude } : { value: -Infinity, magnitude: 0 };
}

function hasBothSigns(vector: Float64Array): boolean {
  let signs = 0;
  for (let k = 0; k < vector.length; k++) signs |= +(vector[k] > 0) | (+(vector[k] < 0) << 1);
  return signs === 3;
}

/** The bound on the optimum that the prices `y` prove: their Lagrangian value, infinite if they prove none. */
export function boundOf(
  program: Program,
  y: Float64Array,
  load: Float64Array = program.matrix.transposedTimes(y),
): number {
  const sign = senseSign(program.sense);
  const { value, magnitude } = lagrangian(
    program,
    program.cost,
    sign,
    y,
    load,
    NEGLIGIBLE * largestMagnitude(program.cost),
  );
  // Where large terms cancel, their rounding error could pass for part of the bound, so it is given up.
  const error = 4 * Number.EPSILON * magnitude;
  return program.offset + sign * (error > 1e-10 * Math.abs(value) ? value - error : value);
}

/** The same program as a minimisation. Its objective, bound and prices are the original's times `senseSign`. */
export function asMinimisation<Kind extends Program>(program: Kind): Kind {
  if (program.sense === 'min') return program;
  return { ...program, sense: 'min', cost: negated(program.cost, true), offset: -program.offset };
}
