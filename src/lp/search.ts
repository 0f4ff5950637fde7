import type { Backend } from '../backends/backend.ts';
import { clamped, dot } from '../model/vectors.ts';
import { Estimator } from './estimator.ts';
import { Focus, type PointState } from './focus.ts';
import type { Iteration, Method } from './method.ts';
import type { Monitor } from './monitor.ts';
import { coldStart } from './mwu.ts';
import type { Warmth } from './pace.ts';
import { Polisher } from './polish.ts';
import { Resident } from './resident.ts';
import { DIRECTION, eachSide, OTHER, type Pair, type Saddle, SIDES } from './saddle.ts';
import { WorkingSet } from './working-set.ts';

/** From this many nonzeros up, a step is long enough for the event loop to need a turn between two. */
const LONG_STEP = 200_000;
/** A side of a start counts as feasible if its repair loses this many times less than the other side's. */
const INTACT = 10;

/** The main loop: runs methods on working sets of one saddle, on one back end, until the monitor ends it. */
export class Search {
  readonly #saddle: Saddle;
  readonly #monitor: Monitor;
  readonly #whole: WorkingSet;
  #point: PointState = 'sparse';
  readonly #focus: Focus;
  readonly #polisher: Polisher;

  constructor(saddle: Saddle, backend: Backend, monitor: Monitor) {
    this.#saddle = saddle;
    this.#whole = new WorkingSet(new Estimator(Resident.load(backend, saddle)));
    this.#monitor = monitor;
    this.#focus = new Focus(this.#whole, monitor);
    this.#polisher = new Polisher(monitor);
  }

  /** Sets the point, to `start` or to a cold one, and tells what it has found out about a `start`. */
  async begin(start: Pair | undefined): Promise<Warmth | undefined> {
    const { estimator } = this.#whole;
    const saddle = this.#saddle;
    this.#point = !start && saddle.positive ? 'dense' : 'scored';
    if (this.#point === 'dense') return void this.#monitor.record(this.#whole, await coldStart(estimator));
    const point = eachSide((side) => {
      const { lower, upper } = saddle[side];
      return clamped(start?.[side] ?? new Float64Array(lower.length), lower, upper);
    });
    for (const side of SIDES) estimator.resident[side].point.write(point[side]);
    const estimate = await estimator.estimate();
    this.#monitor.record(this.#whole, estimate);
    if (!saddle.positive) return start && {};
    const value = eachSide((side) => saddle.offset + dot(saddle[side].cost, point[side]));
    const loss = eachSide((side) => DIRECTION[side] * (value[side] - estimate[side]));
    const warmth = { intact: SIDES.find((side) => INTACT * Math.max(loss[side], 0) < loss[OTHER[side]]) };
    this.#polisher.warm(warmth);
    return warmth;
  }

  /** Takes a few steps of `method` on the whole saddle. */
  async open(method: Method, steps: number): Promise<void> {
    const { driver } = this.#monitor;
    const iteration = method.begin(this.#whole.estimator.resident);
    for (let step = 1; step <= steps && !(await this.#monitor.isOver()); step++) {
      iteration.step(step === steps);
      driver.iterations++;
      this.#point = method.dense ? 'dense' : 'sparse';
    }
    iteration.release();
  }

  /** Runs `method` to the end. */
  async finish(method: Method): Promise<void> {
    const monitor = this.#monitor;
    const focus = this.#focus;
    const polisher = this.#polisher;
    let iteration: Iteration | undefined;
    const leave = (): void => {
      iteration?.release();
      iteration = undefined;
    };
    while (!(await monitor.isOver())) {
      await focus.renew(method.restricts, this.#point, leave);
      const { set } = focus;
      iteration ??= method.begin(set.estimator.resident);
      for (let done = false; !done && !(await monitor.isOver()); ) {
        this.#point = method.dense ? 'dense' : polisher.due ? 'sparse' : 'scored';
        if (polisher.due) done = (await polisher.run(set, iteration, this.#take.bind(this))) || focus.isStale();
        else done = (await this.#epoch(set, method, iteration)) || (!polisher.due && focus.isStale());
      }
    }
  }

  /** Frees the saddle and its working set. */
  release(): void {
    this.#focus.set.release();
    this.#whole.estimator.resident.matrix.release();
  }

  /** Runs one epoch, or until a polish is due or the set's own gap is within the request, and says whether the last happened. */
  async #epoch(set: WorkingSet, method: Method, iteration: Iteration): Promise<boolean> {
    const monitor = this.#monitor;
    const polisher = this.#polisher;
    await iteration.restart(monitor.lower, monitor.gap);
    for (;;) {
      await this.#take(set, (checking) => iteration.step(checking), method.checkEvery);
      if (iteration.polish && this.#saddle.positive) polisher.count(method.checkEvery);
      await set.estimator.resident.backend.sync();
      const ended = iteration.endsEpoch(monitor.idle) || (await monitor.driver.shouldStop());
      if (ended || monitor.mayBeClose(iteration.residual, polisher.reach)) {
        const solved = monitor.record(set, await set.estimator.estimate(), iteration.residual);
        if (ended || solved || polisher.due) return solved;
      }
    }
  }

  /** Queues `count` steps, or fewer if the solve must stop, and has the last leave its answer in the set's point. */
  async #take(set: WorkingSet, step: (checking: boolean) => void, count: number): Promise<void> {
    const { driver } = this.#monitor;
    const long = set.estimator.resident.matrix.nonzeros >= LONG_STEP;
    for (let taken = 1; taken <= count; taken++) {
      const hurried = long && (await driver.shouldStop());
      step(hurried || taken === count);
      driver.iterations++;
      if (hurried) return;
    }
  }
}
