import { Driver } from '../../lp/driver.ts';
import type { Options } from '../../model/options.ts';
import { FEASIBLE, type Result } from '../../model/result.ts';
import { picked } from '../../model/vectors.ts';
import type { Mix } from '../../oracle/ledger.ts';
import type { OracleColumn } from '../../oracle/problem.ts';
import { checkOracleOptions, generateColumns, ORACLE_PLACEMENT } from '../../oracle/solve-oracle.ts';
import { checkFractionalTour } from './check.ts';
import { type CitiesInput, checkCities } from './cities.ts';
import { FractionalTour } from './fractional-tour.ts';
import { ownerOf, shortestOneTree } from './one-tree.ts';
import { quickTour } from './tour.ts';

/**
 * No tour is shorter than `bound`, by the cities' prices `y`. The Held-Karp value is at most `objective`, the length
 * of a fractional tour that puts the weight `x[k]` on the edge between the cities `from[k]` and `to[k]`.
 */
export interface HeldKarpResult extends Result {
  readonly from: Int32Array;
  readonly to: Int32Array;
}

/** Between two mendings the oracle's calls grow by these factors: while a mix may close the gap, and before that. */
const NEAR_PACE = 1.1;
const FAR_PACE = 3;

/** The Held-Karp bound on a symmetric travelling salesman's tour: the cheapest mix of 1-trees with all degrees 2. */
export async function heldKarpBound(input: CitiesInput, options: Options = {}): Promise<HeldKarpResult> {
  const cities = checkCities(input);
  const driver = new Driver('min', checkOracleOptions(options), ORACLE_PLACEMENT);
  const { count } = cities;
  let best: Pick<HeldKarpResult, 'from' | 'to'> = { from: new Int32Array(0), to: new Int32Array(0) };
  const offer = (point: FractionalTour): void => {
    const edges = point.edges();
    const { objective, violation } = checkFractionalTour(cities, edges);
    if (violation <= FEASIBLE && driver.offerPoint(objective, edges.edgeWeights, violation)) best = edges;
  };

  const tour = await quickTour(cities, driver);
  const whole = new FractionalTour(cities);
  whole.addRound(tour, 1, 1);
  offer(whole);

  const oracle = (penalties: Float64Array, weight: number): OracleColumn<Int32Array> => {
    const { partners, length, surplus } = shortestOneTree(cities, penalties, weight);
    const rows = partners.map((_, city) => city).filter((city) => surplus[city] !== 0);
    return { rows, values: picked(surplus, rows), cost: length, data: partners };
  };
  let mendedAt = 0;
  const decode = ({ columns, weights, levels, last }: Mix<Int32Array>): void => {
    const near = levels.reduce((sum, surplus) => sum + Math.abs(surplus), 0) / count <= 2 * driver.settings.gap;
    if (!last && driver.iterations < (near ? NEAR_PACE : FAR_PACE) * mendedAt) return;
    mendedAt = driver.iterations;
    const point = new FractionalTour(cities);
    for (let edge = 0; edge < count; edge++) {
      const shares = new Map<number, number>();
      for (const [k, { data }] of columns.entries()) shares.set(data[edge], (shares.get(data[edge]) ?? 0) + weights[k]);
      for (const [partner, share] of shares) point.add(ownerOf(edge), partner, share);
    }
    point.mend(tour);
    offer(point);
  };
  const zeros = new Float64Array(count);
  driver.y = zeros;
  await generateColumns({ kind: 'mixed', sense: 'min', rowLower: zeros, rowUpper: zeros, oracle }, driver, {
    gap: driver.settings.gap / 4,
    tolerance: driver.settings.gap / 10,
    oracleWork: 3 * count ** 2 + 100 * count + 20_000,
    onMix: decode,
    onBound: (bound, prices) => driver.offerBound(bound, prices),
  });
  return { ...driver.result(), from: best.from, to: best.to };
}
