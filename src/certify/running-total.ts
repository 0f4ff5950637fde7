// Sums along a path for checkers, which share no code with the interval layout that solvers use.
import { Accumulator } from './accumulator.ts';

/** For each of `periods`, the total amount of the intervals that hold it. */
export function totalsOver(periods: number, starts: Int32Array, ends: Int32Array, amounts: Float64Array): Float64Array {
  const [high, low] = [0, 0].map(() => new Float64Array(periods + 1));
  const sum = new Accumulator();
  const change = (period: number, amount: number): void => {
    sum.high = high[period];
    sum.low = low[period];
    sum.add(amount);
    high[period] = sum.high;
    low[period] = sum.low;
  };
  const openings = new Int32Array(periods + 1);
  for (let k = 0; k < amounts.length; k++) {
    if (amounts[k] === 0) continue;
    change(starts[k], amounts[k]);
    change(ends[k], -amounts[k]);
    openings[starts[k]]++;
    openings[ends[k]]--;
  }
  const totals = new Float64Array(periods);
  const running = new Accumulator();
  for (let period = 0, open = 0; period < periods; period++) {
    running.add(high[period]);
    running.add(low[period]);
    open += openings[period];
    if (open === 0) running.high = running.low = 0;
    totals[period] = running.high + running.low;
  }
  return totals;
}

/** For each interval, the total of the values in its periods. */
export function totalsWithin(values: Float64Array, starts: Int32Array, ends: Int32Array): Float64Array {
  const [high, low] = [0, 0].map(() => new Float64Array(values.length + 1));
  const running = new Accumulator();
  values.forEach((value, period) => {
    running.add(value);
    high[period + 1] = running.high;
    low[period + 1] = running.low;
  });
  return Float64Array.from(starts, (start, k) => high[ends[k]] - high[start] + (low[ends[k]] - low[start]));
}
