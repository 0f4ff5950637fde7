import { addScaled } from '../backends/algebra.ts';
import type { Total, Vector } from '../backends/backend.ts';
import { reciprocal } from '../backends/stages/algebra.ts';
import { price, promote, repair } from '../backends/stages/estimate.ts';
import type { Resident } from './resident.ts';
import { DIRECTION, eachSide, OTHER, type Pair, SIDES, type SideName } from './saddle.ts';

/** So much of each column's base is added before a repair, so that an empty row has something to scale up. */
const SEED = 1e-12;
/** What is left of that seed after the repair, up to this much, is swept away again. */
const DUST = 1e-10;
/** What bounds gain is raised by this share, so that large terms which cancel cannot pass for a good value. */
const DOUBT = { f32: 1e-6, f64: 1e-14 };
/** A general saddle's costs may be 0, so its pulls are ranked by mass alone, which this factor makes dominate. */
const BLUR = 1e12;

/** What the back end makes of a point: x's value bounds the saddle's from above, and y's from below. */
export interface Estimate extends Pair<number> {
  /** How far the values may be off because the point breaks constraints; 0 for a repaired point. */
  readonly error: number;
  /** The largest relative violation of a row; 0 for a repaired point. */
  readonly violation: number;
}

type Priced = Record<'linear' | 'gain' | 'error' | 'worst', Total>;

/** Estimates the gap on the back end, so that only scalars come back. A positive saddle's point is repaired first. */
export class Estimator {
  readonly resident: Resident;
  /** The point that the last estimate is of. */
  readonly candidate: Pair<Vector>;
  /** How much each entry wants to leave its bound, as of the last estimate of the other side. */
  readonly score: Pair<Vector>;
  readonly #ratio: Pair<Vector>;
  /** The long side of a vast saddle keeps none, and finds it again when it is needed. */
  readonly #relief: Pair<Vector | undefined>;

  constructor(resident: Resident) {
    this.resident = resident;
    this.score = resident.vectors();
    this.#ratio = resident.vectors();
    const spared = resident.vast && (resident.x.space.length > resident.y.space.length ? 'x' : 'y');
    this.#relief = eachSide((side) =>
      resident.positive && side !== spared ? resident[side].space.vector() : undefined,
    );
    this.candidate = resident.positive ? resident.vectors() : eachSide((side) => resident[side].point);
  }

  /** Values the resident's point. A positive saddle may ask for one side alone; the other's value is then infinite. */
  async estimate(sides: readonly SideName[] = SIDES): Promise<Estimate> {
    const { backend, offset, positive } = this.resident;
    if (positive) {
      const totals = eachSide((side) => (sides.includes(side) ? this.#repair(side) : undefined));
      await backend.sync();
      const value = (side: SideName): number => {
        const own = totals[side];
        const sum = own
          ? offset + own.linear.value - DIRECTION[side] * (1 + DOUBT[backend.precision]) * own.gain.value
          : Number.NaN;
        return Number.isFinite(sum) ? sum : -DIRECTION[side] * Infinity;
      };
      return { ...eachSide(value), error: 0, violation: 0 };
    }
    const { x, y } = eachSide((side) => this.#price(side, this.candidate[OTHER[side]]));
    await backend.sync();
    return {
      x: offset + x.linear.value + y.gain.value,
      y: offset + y.linear.value - x.gain.value,
      error: x.error.value + y.error.value,
      violation: y.worst.value,
    };
  }

  /** Gives the top score to the tightest entry of `side` in each line of the other side. Follows an estimate. */
  promoteTightest(side: SideName): void {
    const { resident } = this;
    if (!resident.positive || resident[side].boxed) return;
    const other = OTHER[side];
    const ratio = this.#ratio[side];
    const kept = this.#relief[other];
    const relief = kept ?? resident[other].space.vector();
    if (!kept)
      resident.backend.run(
        reciprocal,
        { into: relief, source: relief, factor: 0 },
        resident.across(other, ratio, 'max'),
      );
    resident.backend.run(promote, { score: this.score[side], ratio }, resident.across(side, relief, 'max'));
    if (!kept) relief.release();
  }

  #price(side: SideName, against: Vector): Priced {
    const { resident } = this;
    const { point, cost, lower, upper, mass, direction } = resident[side];
    const blur = resident.positive ? 0 : BLUR;
    const inputs = {
      ratio: this.#ratio[side],
      score: this.score[side],
      point,
      cost,
      lower,
      upper,
      mass,
      direction,
      blur,
    };
    return resident.backend.run(price, inputs, resident.across(side, against));
  }

  #repair(side: SideName): { linear: Total; gain: Total } {
    const { resident } = this;
    const { cost, upper, base, direction } = resident[side];
    const repaired = this.candidate[side];
    const point = side === 'x' ? repaired : resident[side].point;
    if (side === 'x') addScaled(resident.backend, repaired, resident.x.point, SEED, base);
    const { gain } = this.#price(OTHER[side], point);
    const relief = this.#relief[side] ?? repaired;
    const inputs = { repaired, relief, point, cost, upper, base, direction, dust: DUST };
    const { linear } = resident.backend.run(repair, inputs, resident.across(side, this.#ratio[OTHER[side]], 'max'));
    return { linear, gain };
  }
}
