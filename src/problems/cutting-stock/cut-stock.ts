import { roundBound } from '../../integer/branch-and-bound.ts';
import { Driver } from '../../lp/driver.ts';
import { checkKeys } from '../../model/check.ts';
import type { Options } from '../../model/options.ts';
import type { Result } from '../../model/result.ts';
import { dot, picked, scaled } from '../../model/vectors.ts';
import { checkOracleOptions, ORACLE_PLACEMENT } from '../../oracle/solve-oracle.ts';
import { checkPatterns, type Pattern } from './check.ts';
import { firstFit, follow, Shelf } from './first-fit.ts';
import { groupWidths } from './grouping.ts';
import { dive, roundingGap, roundPatterns, solvePatternLp } from './patterns.ts';
import { type Batch, type CuttingStockProblem, checkStock, rollsOf, type Stock } from './stock.ts';

/** `x[k]` rolls are cut by `patterns[k]`. At the prices `y`, one for each width given, no roll is worth more than 1. */
export interface CuttingStockResult extends Result {
  readonly patterns: readonly Pattern[];
}

export interface BinPackingProblem {
  readonly capacity: number;
  readonly sizes: ArrayLike<number>;
}

export interface BinPackingResult extends CuttingStockResult {
  /** The items in each bin. Empty with `relax`. */
  readonly bins: readonly number[][];
}

/** More distinct widths than the first number are grouped into the second. */
const MOST_KINDS = 400;
const GROUPS = 100;

/** Cuts the pieces wanted from the fewest rolls. With `relax`, a pattern may be used a fractional number of times. */
export async function cutStock(problem: CuttingStockProblem, options: Options = {}): Promise<CuttingStockResult> {
  return new Cutter(checkStock(problem), options).run();
}

/** Packs the items into the fewest bins. */
export async function packBins(problem: BinPackingProblem, options: Options = {}): Promise<BinPackingResult> {
  checkKeys(problem, 'problem', ['capacity', 'sizes']);
  const result = await new Cutter(
    checkStock({ capacity: problem.capacity, widths: problem.sizes }, 'sizes'),
    options,
  ).run();
  const waiting = new Map<number, number[]>();
  for (let item = problem.sizes.length - 1; item >= 0; item--) {
    if (!waiting.get(problem.sizes[item])?.push(item)) waiting.set(problem.sizes[item], [item]);
  }
  const binOf = ({ widths, copies }: Pattern): number[] =>
    widths.flatMap((size, k) => waiting.get(size)?.splice(-copies[k]).reverse() ?? []);
  const patterns = options.relax ? [] : result.patterns;
  return {
    ...result,
    bins: patterns.flatMap((pattern, k) => Array.from({ length: result.x[k] }, () => binOf(pattern))),
  };
}

class Cutter {
  readonly #stock: Stock & { kinds: Int32Array };
  readonly #driver: Driver;
  #patterns: Pattern[] = [];

  constructor(stock: Stock & { kinds: Int32Array }, options: Options) {
    this.#stock = stock;
    this.#driver = new Driver('min', checkOracleOptions(options), ORACLE_PLACEMENT);
  }

  async run(): Promise<CuttingStockResult> {
    const driver = this.#driver;
    const { room, widths, demands } = this.#stock;
    if (widths[0] > room) driver.conclude('infeasible', `A piece of ${widths[0]} exceeds the capacity.`);
    else {
      this.#offerBound(dot(widths, demands) / room || 0, scaled(widths, 1 / room));
      this.#offer(firstFit(this.#stock));
      if (!driver.stopReason) await (driver.settings.relax ? this.#solveRelaxed() : this.#solveWhole());
    }
    return { ...driver.result(), patterns: this.#patterns };
  }

  async #solveRelaxed(): Promise<void> {
    const { columns } = await solvePatternLp(this.#stock, firstFit(this.#stock), this.#driver, {
      onBound: (bound, prices) => this.#offerBound(bound, prices),
    });
    this.#offer(columns);
  }

  async #solveWhole(): Promise<void> {
    const stock = this.#stock;
    const driver = this.#driver;
    if (stock.widths.length <= MOST_KINDS) {
      return roundPatterns(stock, await this.#bound(stock), driver, (plan) => this.#offer(plan));
    }
    const { groups, wider, narrower } = groupWidths(stock, GROUPS);
    const known = await this.#bound(narrower, groups);
    if (driver.stopReason) return;
    const fits = ({ rows, values }: Batch): boolean =>
      Array.from(rows).reduce((sum, kind, k) => sum + values[k] * wider.widths[kind], 0) <= stock.room;
    const gap = roundingGap(driver.objective, driver);
    const { columns } = await solvePatternLp(wider, [...known.filter(fits), ...firstFit(wider)], driver, { gap });
    await dive(wider, columns, driver, (plan) => {
      const shelf = new Shelf(stock);
      const batches = follow(plan, wider.widths, stock, shelf, true);
      this.#offer([...batches, ...firstFit({ ...stock, demands: shelf.left })]);
    });
  }

  /** Solves the LP of `stock` until its bound can rise by no further roll, and returns its answer. */
  async #bound(stock: Stock, groups?: Int32Array): Promise<readonly Batch[]> {
    const driver = this.#driver;
    const gap = roundingGap(driver.objective, driver);
    let [least, most] = [0, Infinity];
    const { columns } = await solvePatternLp(stock, firstFit(stock), driver, {
      gap: gap / 20,
      onMix: ({ objective }) => {
        most = Math.min(most, objective);
      },
      onBound: (bound, prices) => {
        least = bound;
        this.#offerBound(bound, groups ? picked(prices, groups) : prices);
      },
      done: () => least >= most * (1 - gap) && most * (1 - driver.settings.gap / 2) <= driver.bound,
    });
    return columns;
  }

  #offerBound(bound: number, prices: Float64Array): void {
    const y = Float64Array.from(this.#stock.kinds, (kind) => prices[kind] ?? 0);
    this.#driver.offerBound(this.#driver.settings.relax ? bound : roundBound(bound, 'min'), y);
  }

  #offer(plan: readonly Batch[]): void {
    if (rollsOf(plan) >= this.#driver.objective) return;
    const merged = new Map<string, { pattern: Pattern; rolls: number }>();
    for (const { rows, values, weight } of plan) {
      const order = [...Array(rows.length).keys()].filter((k) => values[k] > 0).sort((a, b) => rows[a] - rows[b]);
      const pattern = { widths: order.map((k) => this.#stock.widths[rows[k]]), copies: order.map((k) => values[k]) };
      const key = JSON.stringify(pattern);
      merged.set(key, { pattern, rolls: weight + (merged.get(key)?.rolls ?? 0) });
    }
    const patterns = Array.from(merged.values(), (entry) => entry.pattern);
    const rolls = Float64Array.from(merged.values(), (entry) => entry.rolls);
    const { objective, violation, faults } = checkPatterns(this.#stock, patterns, rolls);
    if (faults.length === 0 && this.#driver.offerPoint(objective, rolls, violation)) this.#patterns = patterns;
  }
}
