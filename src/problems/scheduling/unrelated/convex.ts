import { relativeGap } from '../../../model/result.ts';
import { lineOf } from '../dag.ts';
import type { Run } from '../run.ts';
import { shortlist } from './assignments.ts';

export interface Assessment {
  readonly value: number;
  readonly slopes: Float64Array;
  readonly bound: number;
}

/** A convex function of the shares that equals the objective wherever they are whole. */
export interface ConvexRelaxation {
  readonly shares: Float64Array;
  slope(choice: number): number;
  /** Moves the best amount of a job's share from one choice to another of a lower slope. */
  shift(from: number, to: number): void;
  /** The function's value, every slope, and the bound that those slopes prove. */
  assess(): Assessment | Promise<Assessment>;
}

const MOST_ROUNDS = 60;
const SWEEPS_PER_ROUND = 4;
const SHORTLIST = 3;
const TIME_SHARE = 0.25;
/** The most slopes to work out in all. */
const MOST_WORK = 5e7;

/** Minimises a relaxation job by job, and offers its bounds. Returns the last slopes. */
export async function descend(run: Run, relaxation: ConvexRelaxation): Promise<Float64Array> {
  const { driver, instance } = run;
  const { choices, jobs } = instance;
  const { shares } = relaxation;
  const finish = driver.seconds + run.secondsFor(TIME_SHARE);
  for (let round = 0; ; round++) {
    await run.pause();
    const { value, slopes, bound } = await relaxation.assess();
    driver.offerBound(bound);
    await run.pause();
    const close = relativeGap(value, bound) <= Math.max(driver.settings.gap / 4, 1e-5);
    const spent = round === MOST_ROUNDS || round * shares.length > MOST_WORK || driver.seconds >= finish;
    if (close || spent) return slopes;
    const candidates = shortlist(choices, slopes, SHORTLIST);
    for (let visit = 0; visit < SWEEPS_PER_ROUND * jobs; visit++) {
      if (visit % 4096 === 0 && (await driver.shouldStop())) return slopes;
      const job = visit % jobs;
      let [to, least] = [-1, Infinity];
      for (const choice of lineOf(candidates, job)) {
        const slope = relaxation.slope(choice);
        if (slope < least) [to, least] = [choice, slope];
      }
      for (let from = choices.starts[job]; to >= 0 && from < choices.starts[job + 1]; from++) {
        if (shares[from] > 0 && from !== to) relaxation.shift(from, to);
      }
    }
  }
}
