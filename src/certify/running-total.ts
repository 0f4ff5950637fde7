// Sums along a path for checkers, which share no code with the interval layout that solvers use.
import { Accumulator } from './accumulator.ts';

/** For each of `periods`, the total amount of the intervals that hold it. */
export function totalsOver(periods: number, starts: Int32Array, ends: Int32Array, amounts: Float64Array): Float64Array {
  const changes = Array.from({ length: periods + 1 }, () => new Accumulator());
  const openings = new Int32Array(periods + 1);
  for (let k = 0; k < amounts.length; k++) {
    if (amounts[k] === 0) continue;
    changes[starts[k]].add(amounts[k]);
    changes[ends[k]].add(-amounts[k]);
    openings[starts[k]]++;
    openings[ends[k]]--;
  }
  let running = new Accumulator();
  let open = 0;
  return new Float64Array(periods).map((_, period) => {
    running.add(changes[period].high);
    running.add(changes[period].low);
    open += openings[period];
    if (open === 0) running = new Accumulator();
    return running.high + running.low;
  });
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
