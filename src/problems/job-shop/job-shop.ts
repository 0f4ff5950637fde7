import { Driver } from '../../lp/driver.ts';
import { InputError } from '../../model/errors.ts';
import type { Options } from '../../model/options.ts';
import { Random } from '../../model/random.ts';
import type { Result } from '../../model/result.ts';
import { drawColumns } from '../../oracle/draw.ts';
import { checkOracleOptions, generateColumns, ORACLE_PLACEMENT } from '../../oracle/solve-oracle.ts';
import { checkSchedule, oneMachineBound } from './check.ts';
import { delayProblem, flatten } from './delays.ts';
import { checkShop, type JobShopProblem, type Shop } from './shop.ts';
import { TabuSearch } from './tabu.ts';

/** `objective` is the makespan, and `x` the start of every operation, job after job. */
export interface JobShopResult extends Result {
  /** The starts of each job's operations. */
  readonly starts: readonly Float64Array[];
}

const DELAY_GAP = 0.1;
const DRAWS = 30;
/** Without a time limit, the tabu search takes this many steps for each pair of operations, within a limit of visits. */
const STEPS_PER_PAIR = 10;
const MOST_VISITS = 4e7;
/** It goes back to its best schedule, and shakes that, after this many steps without a better one. */
const PATIENCE = 3000;

/** Schedules jobs that each visit machines in a fixed order, so that the last ends early. */
export async function scheduleJobShop(problem: JobShopProblem, options: Options = {}): Promise<JobShopResult> {
  const shop = checkShop(problem);
  const driver = new Driver('min', checkOracleOptions(options), ORACLE_PLACEMENT);
  if (driver.settings.relax) throw new InputError('options.relax', 'a job shop has no relaxation to solve alone');
  const jobs = problem.jobs.length;
  const random = new Random(driver.settings.seed);
  driver.offerBound(oneMachineBound(shop));
  offer(shop, flatten(shop, new Float64Array(jobs)), driver);
  if (!driver.stopReason) {
    const { columns } = await generateColumns(delayProblem(shop), driver, { gap: DELAY_GAP });
    for (let draw = 0; draw < DRAWS && !(await driver.shouldStop()); draw++) {
      const delays = Float64Array.from(drawColumns(columns, random), (column) => column.data);
      offer(shop, flatten(shop, delays), driver);
    }
    await improve(shop, driver, random);
  }
  const starts = problem.jobs.map((_, job) => driver.x.slice(shop.starts[job], shop.starts[job + 1]));
  return { ...driver.result(), starts };
}

function offer(shop: Shop, schedule: Float64Array, driver: Driver): boolean {
  const { objective, faults } = checkSchedule(shop, schedule);
  return faults.length === 0 && driver.offerPoint(objective, schedule);
}

async function improve(shop: Shop, driver: Driver, random: Random): Promise<void> {
  const operations = shop.times.length;
  // A small shop gets enough steps to be shaken several times.
  const effort = Math.min(Math.max(STEPS_PER_PAIR * operations ** 2, 5 * PATIENCE), MOST_VISITS / operations);
  const steps = driver.settings.timeLimit < Infinity ? 100 * effort : effort;
  let search = new TabuSearch(shop, driver.x, random);
  for (let step = 0, idle = 0; step < steps; step++) {
    if (step % 16 === 0 && (await driver.shouldStop())) return;
    const moved = search.step(driver.objective);
    if (search.makespan < driver.objective && offer(shop, search.schedule(), driver)) idle = 0;
    else if (++idle > PATIENCE || !moved) {
      search = new TabuSearch(shop, driver.x, random);
      for (let shakes = 2 + random.below(20); shakes > 0; shakes--) search.shake();
      idle = 0;
    }
  }
}
