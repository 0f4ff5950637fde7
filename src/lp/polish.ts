import type { Estimate } from './estimator.ts';
import type { Iteration } from './method.ts';
import type { Monitor } from './monitor.ts';
import type { Warmth } from './pace.ts';
import { DIRECTION, eachSide, SIDES, type SideName } from './saddle.ts';
import type { WorkingSet } from './working-set.ts';

/**
 * Closing a gap of r times the request takes a polish about STEPS_PER_RATIO·r steps a side, while ordinary steps get
 * dearer with each one taken. The two meet at an r of one for every STEPS_PER_REACH steps so far.
 */
const STEPS_PER_RATIO = 4;
const STEPS_PER_REACH = 24;
const LEAST_REACH = 2;
const MOST_REACH = 8;
/** A set is polished only while the whole saddle's gap is at most this many times the reach. */
const STALENESS = 4;
/** A side's first turn has at least this many steps, and each later one this share of those before. */
const SHORTEST_TURN = 8;
const TURN_GROWTH = 0.5;
/** All further turns of a side are expected to gain this many times what its last did. */
const HOPE = 1.5;
/** However it gains, a polish takes at most the steps of this many first turns. */
const MOST_TURNS = 16;
/** Each polish that fails shortens the reach by this factor. */
const FAILURE_PENALTY = 0.6;
/** For its first polish, a warm start stands for this many steps. */
const HEAD_START = 60;

/** Takes `count` steps, of which the last is a checking one. */
export type Stepper = (set: WorkingSet, step: (checking: boolean) => void, count: number) => Promise<void>;

/**
 * Ends the solve of a positive saddle early. Most of a repaired point's gap is what the repair loses, and making each
 * side nearly feasible by itself is a much easier problem than the LP: the feasibility polishing of Applegate et al.
 */
export class Polisher {
  readonly #monitor: Monitor;
  #trust = 1;
  #steps = 0;
  /** Whether the point has changed since the last polish in a way that another could mend. */
  #moved = false;
  /** Set from a warm start until the first polish. */
  #warmth?: Warmth;

  constructor(monitor: Monitor) {
    this.#monitor = monitor;
  }

  /** Takes note of ordinary steps. */
  count(steps: number): void {
    this.#steps += steps;
    this.#moved = true;
    this.#warmth &&= {};
  }

  /** Takes note that the search begins near an optimum. If one side is intact, mending the other may be enough. */
  warm(warmth: Warmth): void {
    this.#warmth = warmth;
    this.#moved = warmth.intact !== undefined;
  }

  /** The relative gap from which a polish is expected to meet the request; 0 if there is none. */
  get reach(): number {
    const { target, measure } = this.#monitor;
    const steps = this.#steps + (this.#warmth ? HEAD_START : 0);
    const ratio = this.#trust * Math.min(MOST_REACH, steps / STEPS_PER_REACH);
    return this.#moved && ratio > LEAST_REACH && measure <= STALENESS * ratio * target ? ratio * target : 0;
  }

  get due(): boolean {
    const { reach } = this;
    return reach > 0 && Math.min(this.#monitor.error, this.#monitor.measure) <= 1.1 * reach;
  }

  /** Gives turns to the side that gains faster, and says whether the set got solved before hope ran out. */
  async run(set: WorkingSet, iteration: Iteration, take: Stepper): Promise<boolean> {
    const monitor = this.#monitor;
    const warmth = this.#warmth;
    this.#warmth = undefined;
    this.#moved = false;
    if (!iteration.polish) return false;
    const start = monitor.estimateOf(set) ?? (await set.estimator.estimate());
    const size = Math.max(Math.abs(start.x), Math.abs(start.y));
    const gap = Math.min(Math.max((start.x - start.y) / size, monitor.target), 2 * MOST_REACH * monitor.target);
    const refinements = await iteration.polish(gap);
    const firstTurn = Math.max(SHORTEST_TURN, Math.round((STEPS_PER_RATIO * gap) / monitor.target));
    const steps = { x: 0, y: 0 };
    const gain: Record<SideName, number> = eachSide((side) => (side === warmth?.intact ? 0 : Infinity));
    const rate = { ...gain };
    let estimate: Estimate = start;
    let hopeful: boolean;
    do {
      const side = rate.x >= rate.y ? 'x' : 'y';
      const turn = steps[side] === 0 ? firstTurn : Math.ceil(TURN_GROWTH * steps[side]);
      await take(set, refinements[side].step, turn);
      const value = (await set.estimator.estimate([side]))[side];
      gain[side] = Math.max((DIRECTION[side] * (value - estimate[side])) / size, 0);
      // A first turn gains most in its early steps, so its mean overstates what the next would gain.
      rate[side] = gain[side] / (steps[side] === 0 ? 2 * turn : turn);
      steps[side] += turn;
      estimate = { ...estimate, [side]: value };
      // The room that the monitor asks of a restricted set may be out of a polish's reach, so it is not waited for.
      if (monitor.record(set, estimate) || monitor.error <= monitor.target) return true;
      hopeful = monitor.error - HOPE * (gain.x + gain.y) < monitor.target && steps.x + steps.y < MOST_TURNS * firstTurn;
    } while (hopeful && !(await monitor.isOver()));
    if (!warmth) this.#trust *= FAILURE_PENALTY;
    for (const side of SIDES) if (!(DIRECTION[side] * (estimate[side] - start[side]) >= 0)) refinements[side].undo();
    return false;
  }
}
