import type { Backend } from '../backends/backend.ts';
import { clamped } from '../model/vectors.ts';
import { Estimator } from './estimator.ts';
import { Focus } from './focus.ts';
import type { Iteration, Method } from './method.ts';
import type { Monitor } from './monitor.ts';
import { coldStart } from './mwu.ts';
import { Polisher } from './polish.ts';
import { Resident } from './resident.ts';
import { type Pair, type Saddle, SIDES } from './saddle.ts';
import { WorkingSet } from './working-set.ts';

/** From this many nonzeros up, a step is long enough for the event loop to need a turn between two. */
const LONG_STEP = 200_000;

/** The main loop: runs methods on working sets of one saddle, on one back end, until the monitor ends it. */
export class Search {
  readonly #saddle: Saddle;
  readonly #monitor: Monitor;
  readonly #whole: WorkingSet;
  /** Whether the current point came from a dense method. */
  #dense = false;
  readonly #focus: Focus;
  readonly #polisher: Polisher;

  constructor(saddle: Saddle, backend: Backend, monitor: Monitor) {
    this.#saddle = saddle;
    this.#whole = new WorkingSet(new Estimator(Resident.load(backend, saddle)));
    this.#monitor = monitor;
    this.#focus = new Focus(this.#whole, monitor);
    this.#polisher = new Polisher(monitor);
  }

  /** Sets the point, to `start` or to a cold one. */
  async begin(start: Pair | undefined): Promise<void> {
    const { estimator } = this.#whole;
    const { resident } = estimator;
    if (start) this.#polisher.warm();
    this.#dense = !start && resident.positive;
    if (this.#dense) this.#monitor.record(this.#whole, await coldStart(estimator));
    else {
      for (const side of SIDES) {
        const { lower, upper } = this.#saddle[side];
        resident[side].point.write(clamped(start?.[side] ?? new Float64Array(lower.length), lower, upper));
      }
      this.#monitor.record(this.#whole, await estimator.estimate());
    }
  }

  /** Takes a few steps of `method` on the whole saddle. */
  async open(method: Method, steps: number): Promise<void> {
    const { driver } = this.#monitor;
    const iteration = method.begin(this.#whole.estimator.resident);
    for (let step = 1; step <= steps && !(await this.#monitor.isOver()); step++) {
      iteration.step(step === steps);
      driver.iterations++;
      this.#dense = method.dense;
    }
  }

  /** Runs `method` to the end. */
  async finish(method: Method): Promise<void> {
    const monitor = this.#monitor;
    const focus = this.#focus;
    const polisher = this.#polisher;
    const iterations = new WeakMap<WorkingSet, Iteration>();
    while (!(await monitor.isOver())) {
      await focus.renew(method.restricts, this.#dense);
      const { set } = focus;
      const iteration = iterations.get(set) ?? method.begin(set.estimator.resident);
      iterations.set(set, iteration);
      for (let done = false; !done && !(await monitor.isOver()); ) {
        if (polisher.due) done = (await polisher.run(set, iteration, this.#take.bind(this))) || focus.isStale();
        else done = (await this.#epoch(set, method, iteration)) || (!polisher.due && focus.isStale());
        this.#dense = method.dense;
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
      const ended = iteration.endsEpoch() || (await monitor.driver.shouldStop());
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
