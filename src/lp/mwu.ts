import { copy } from '../backends/algebra.ts';
import type { Vector } from '../backends/backend.ts';
import { mwuRecentre, mwuRespond, mwuWeigh } from '../backends/stages/mwu.ts';
import type { Estimate, Estimator } from './estimator.ts';
import type { Iteration, Method } from './method.ts';
import type { Resident } from './resident.ts';

const TEMPERATURE = 0.1;
const RECENTRE_EVERY = 30;
/** No weight falls below this share of its base, so that a forgotten row can come back. */
const WEIGHT_FLOOR = 1e-7;
/** The most that a recentring multiplies a prior by. */
const GROWTH = 20;

/**
 * Recentred multiplicative weights, for a positive saddle. Rows carry weights y that grow while they are short of
 * cover, and columns answer with x = prior · exp((load / cost - 1) / temperature). Moving the prior to x now and
 * then removes the bias of a fixed temperature.
 */
class Mwu implements Iteration {
  readonly residual = Number.NaN;
  readonly #resident: Resident;
  readonly #prior: Vector;
  readonly #velocity: Vector;

  constructor(resident: Resident) {
    this.#resident = resident;
    this.#prior = resident.x.space.vector();
    this.#velocity = resident.y.space.vector();
    copy(resident.backend, this.#prior, resident.x.point);
  }

  release(): void {
    this.#prior.release();
    this.#velocity.release();
  }

  /** Moves the prior to the current point, plus a little for every column so that none dies out. */
  async restart(lower: number, gap: number): Promise<void> {
    const { backend, x } = this.#resident;
    const share = (0.01 * Math.min(0.1 * Math.abs(lower), gap)) / x.space.length;
    backend.run(mwuRecentre, { prior: this.#prior, point: x.point, cost: x.mass, growth: GROWTH, share });
  }

  endsEpoch(): boolean {
    return true;
  }

  step(): void {
    const resident = this.#resident;
    const { backend, x, y } = resident;
    backend.run(
      mwuRespond,
      { point: x.point, prior: this.#prior, cost: x.cost, upper: x.upper, temperature: TEMPERATURE },
      resident.across('x', y.point),
    );
    const { point, cost, upper, base } = y;
    backend.run(
      mwuWeigh,
      { point, velocity: this.#velocity, cost, upper, base, temperature: TEMPERATURE, floor: WEIGHT_FLOOR },
      resident.across('y', x.point),
    );
  }
}

/** Sets a resident's point to where MWU begins: the base weights made feasible, and their value spread evenly. */
export async function coldStart(estimator: Estimator): Promise<Estimate> {
  const { backend, x, y, offset } = estimator.resident;
  copy(backend, y.point, y.base);
  const estimate = await estimator.estimate(['y']);
  copy(backend, y.point, estimator.candidate.y);
  const share = Math.abs(estimate.y - offset) / x.space.length;
  backend.run(mwuRecentre, { prior: x.point, point: x.point, cost: x.mass, growth: 0, share });
  return estimate;
}

/** It takes no working set: its many small columns are what keeps the weights feasible, and it stalls without them. */
export function mwu(): Method {
  return {
    checkEvery: RECENTRE_EVERY,
    restricts: [],
    dense: true,
    begin: (resident: Resident): Iteration => new Mwu(resident),
  };
}
