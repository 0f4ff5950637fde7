import type { Vector } from '../backends/backend.ts';
import type { Iteration, Method, Refinement } from './method.ts';
import { Metric } from './metric.ts';
import { Orbit, type StepTotals } from './orbit.ts';
import { Pace, type Warmth } from './pace.ts';
import type { Resident } from './resident.ts';
import { eachSide, type Pair, type Saddle, SIDES } from './saddle.ts';

const CHECK_EVERY = 10;
/** An epoch ends when its residual has fallen by this factor, or when it holds this share of all steps. */
const SUFFICIENT = 0.2;
const LONG_SHARE = 0.36;
const SHORTEST_EPOCH = 20;
/** Short epochs, each with new weights, can go round in a circle, so an epoch lasts this share of the steps without gain. */
const IDLE_SHARE = 0.1;
/** Polishing shortens a side's steps, and lengthens the other's, by this over the relative gap. */
const SKEW = 0.15;

export function halpern(saddle: Saddle, warm: Warmth | undefined): Method {
  const pace = new Pace(saddle, warm);
  const begin = (resident: Resident): Iteration => new Halpern(resident, pace);
  return { checkEvery: CHECK_EVERY, restricts: SIDES, dense: false, begin };
}

/** The reweighted finish: epochs of Halpern steps, each under a metric that is taken afresh from where it begins. */
class Halpern implements Iteration {
  readonly #pace: Pace;
  readonly #metric: Metric;
  readonly #offsets: Pair<Vector>;
  readonly #reflected: Vector;
  /** For the second orbit of a polish. */
  #moreOffsets?: Pair<Vector>;
  #orbit: Orbit;
  #first?: Pair<StepTotals>;
  #checked?: Pair<StepTotals>;
  #learned?: Pair<StepTotals>;
  #lastResidual = Infinity;

  constructor(resident: Resident, pace: Pace) {
    this.#pace = pace;
    this.#metric = new Metric(resident);
    this.#offsets = resident.vectors();
    this.#reflected = resident.x.space.vector();
    this.#orbit = new Orbit(this.#metric, pace, this.#offsets, this.#reflected);
  }

  /** The length of the last checked step, relative to the weights: 0 exactly at an optimum. */
  get residual(): number {
    return this.#residualOf(this.#checked);
  }

  release(): void {
    const groups = [this.#metric.x, this.#metric.y, this.#offsets, { ...this.#moreOffsets }, [this.#reflected]];
    for (const group of groups) for (const vector of Object.values(group)) vector.release();
  }

  async restart(): Promise<void> {
    const metric = this.#metric;
    const pace = this.#pace;
    await metric.reweigh(pace, this.#offsets);
    if (pace.wantsProbe(metric.resident)) pace.learnNorm(await metric.probe(this.#offsets));
    this.#orbit = new Orbit(metric, pace, this.#offsets, this.#reflected);
    this.#first = undefined;
    this.#lastResidual = Infinity;
  }

  step(checking: boolean): void {
    const orbit = this.#orbit;
    orbit.step(checking || orbit.steps === 0 ? SIDES : []);
    this.#first ??= orbit.last;
    if (checking) this.#checked = orbit.last;
    this.#pace.steps++;
  }

  /** The restart rule of cuPDLPx. An epoch whose stretched steps have blown up ends where it began. */
  endsEpoch(idle: number): boolean {
    const { residual } = this;
    const pace = this.#pace;
    const first = this.#residualOf(this.#first);
    const rising = residual > this.#lastResidual;
    this.#lastResidual = residual;
    if (pace.stretched && !(residual <= first)) {
      for (const side of SIDES) this.#metric.revert(side);
      pace.backOff();
      return true;
    }
    if (this.#orbit.steps < IDLE_SHARE * idle) return false;
    const long = this.#orbit.steps >= Math.max(SHORTEST_EPOCH, LONG_SHARE * pace.steps);
    if (!(residual <= SUFFICIENT * first || (residual <= 0.5 * first && rising) || long)) return false;
    this.#learnTravel();
    return true;
  }

  /**
   * With far shorter steps, a side only moves to the nearest point that is feasible, while the other strays as far as
   * it takes to push it there. So each side has an orbit of its own, of which the other side's part is thrown away.
   */
  async polish(gap: number): Promise<Pair<Refinement>> {
    const metric = this.#metric;
    if (this.#orbit.steps >= SHORTEST_EPOCH) this.#learnTravel();
    const { balance, stretch } = this.#pace;
    await metric.reweigh(this.#pace, this.#offsets);
    this.#moreOffsets ??= metric.resident.vectors();
    const offsets = { x: this.#offsets, y: this.#moreOffsets };
    const skew = Math.max(SKEW / gap, 1);
    return eachSide((side) => {
      const strides = { balance: side === 'x' ? balance * skew : balance / skew, stretch };
      const orbit = new Orbit(metric, strides, offsets[side], this.#reflected);
      return {
        step: (checking: boolean): void => orbit.step(checking ? [side] : []),
        undo: (): void => metric.revert(side),
      };
    });
  }

  /** Tells the pace, once, how far the epoch has come. */
  #learnTravel(): void {
    const checked = this.#checked;
    if (!checked || checked === this.#learned) return;
    this.#learned = checked;
    this.#pace.learnTravel(eachSide((side) => Math.sqrt(checked[side].travel.value / this.#metric.norm)));
  }

  #residualOf(totals: Pair<StepTotals> | undefined): number {
    if (!totals) return Infinity;
    const { balance, stretch } = this.#pace;
    return Math.sqrt((balance * totals.x.length.value + totals.y.length.value / balance) / this.#metric.norm) / stretch;
  }
}
