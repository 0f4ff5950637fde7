import type { Scalar, Total, Vector } from '../backends/backend.ts';
import { halpernStep } from '../backends/stages/halpern.ts';
import type { Metric } from './metric.ts';
import type { Pair, SideName } from './saddle.ts';

/** A step whose totals nobody reads, which spares the back end its reduction. */
const PLAIN_STEP: typeof halpernStep = { ...halpernStep, sums: [] };

export type StepTotals = Record<'reflectedExcess' | 'offsetExcess' | 'length' | 'travel', Total>;

export interface Strides {
  /** y's steps are multiplied by this, and x's divided by it. */
  readonly balance: number;
  /** Both are multiplied by this. Above 1, the matrix is deflated. */
  readonly stretch: number;
}

/**
 * The steps of reflected Halpern PDHG (Lu and Yang) from one anchor. Iterates are kept as offsets from the anchor, so
 * rounding errors shrink with the distance still to go. Reflection does not damp them, and errors of the size of the
 * point's last digit would add up, over a long epoch in f32, to more than the residual.
 *
 * Under the metric a nonnegative matrix has the singular value 1, with vectors that are known, and when its lines are
 * long all others are far smaller. Writing A = Ã + h·gᵀ with h = Au/√(wᵀAu) and g = Aᵀw/√(wᵀAu), and giving gᵀx and hᵀy
 * a variable each, makes an equivalent saddle whose norm is that of Ã, so the steps can stretch by 1/|Ã|.
 */
export class Orbit {
  steps = 0;
  /** The totals of the latest step. */
  last?: Pair<StepTotals>;
  readonly #metric: Metric;
  readonly #strides: Strides;
  readonly #offsets: Pair<Vector>;
  readonly #reflected: Vector;

  /** `offsets` may hold anything, and belong to the orbit from now on. `reflected`, over x, is needed only within a step. */
  constructor(metric: Metric, strides: Strides, offsets: Pair<Vector>, reflected: Vector) {
    this.#metric = metric;
    this.#strides = strides;
    this.#offsets = offsets;
    this.#reflected = reflected;
  }

  /** Queues a step. The `checked` sides leave its end in the resident's point, and their lengths in `last`. */
  step(checked: readonly SideName[]): void {
    const x = this.#halfStep('x', this.last && this.#offsets.y, this.last?.y.offsetExcess, checked.includes('x'));
    const y = this.#halfStep('y', this.#reflected, x.reflectedExcess, checked.includes('y'));
    this.last = { x, y };
    this.steps++;
  }

  #halfStep(side: SideName, against: Vector | undefined, otherExcess: Scalar = 0, checking: boolean): StepTotals {
    const { resident, norm } = this.#metric;
    const { point, lower, upper, boxed, direction, space } = resident[side];
    const { anchor, gradient, step, lead } = this.#metric[side];
    const { balance, stretch } = this.#strides;
    const stride = direction * stretch * (side === 'x' ? 1 / balance : balance);
    const offset = this.#offsets[side];
    const inputs = {
      offset,
      reflected: side === 'x' ? this.#reflected : offset,
      point,
      anchor,
      step,
      lead,
      gradient,
      lower,
      upper,
      stride,
      keep: (this.steps + 1) / (this.steps + 2),
      boxed,
      underway: +(this.steps > 0),
      reflecting: +(side === 'x'),
      checking: +checking,
      deflation: stretch > 1 ? 1 / Math.sqrt(norm) : 0,
      // The longest step for the two added variables that keeps the norm at 1 / stretch.
      excessStride: (0.98 * stride) / (stretch * (1 + stretch)),
      ownExcess: this.last?.[side].offsetExcess ?? 0,
      otherExcess,
      perEntry: 1 / space.length,
    };
    const stage = checking || stretch > 1 ? halpernStep : PLAIN_STEP;
    return resident.backend.run(stage, inputs, against && resident.across(side, against));
  }
}
