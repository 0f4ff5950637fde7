import { roundBound } from '../../integer/branch-and-bound.ts';
import { Driver } from '../../lp/driver.ts';
import type { Placement } from '../../lp/placement.ts';
import { checkNumbers } from '../../model/check.ts';
import { senseSign } from '../../model/model.ts';
import type { Settings } from '../../model/options.ts';
import { Random } from '../../model/random.ts';
import { checkPieces, type Piece } from './check-schedule.ts';
import type { Instance } from './instance.ts';
import type { ScheduleEntry, ScheduleResult } from './types.ts';

/** A bound this close to the cost, relatively, differs from it by rounding error alone. */
const SAME = 1e-12;

/** A driver for objectives that only take multiples of `grain`, to which it rounds its bounds. */
export class GrainDriver extends Driver {
  grain = 0;

  override offerBound(bound: number, y: Float64Array = this.y): boolean {
    return super.offerBound(this.#snapped(roundBound(bound, this.sense, this.grain)), y);
  }

  override offerPoint(objective: number, x: Float64Array): boolean {
    const improves = senseSign(this.sense) * (objective - this.objective) < 0;
    if (improves) this.bound = this.#snapped(this.bound, objective);
    return super.offerPoint(objective, x);
  }

  #snapped(bound: number, objective: number = this.objective): number {
    return Number.isFinite(objective) && Math.abs(bound - objective) <= SAME * Math.abs(objective) ? objective : bound;
  }
}

/** One solve: it passes each schedule through the checker on its way to the driver, and keeps the best. */
export class Run {
  readonly instance: Instance;
  readonly driver: GrainDriver;
  readonly random: Random;
  #pieces: readonly Piece[] = [];

  constructor(instance: Instance, settings: Settings, placement: Placement) {
    this.instance = instance;
    this.driver = new GrainDriver(instance.sense, settings, placement);
    this.random = new Random(settings.seed);
  }

  /** Whether the caller asked for the published relaxation and rounding alone, with no search after them. */
  get roundingOnly(): boolean {
    return this.driver.settings.method === 'rounding';
  }

  /** The `x` of the caller's start, if there is one. */
  get start(): Float64Array | undefined {
    const x = this.driver.settings.start?.x;
    return x?.length ? checkNumbers(x, 'options.start.x', this.instance.jobs) : undefined;
  }

  /** The machine of each job in the caller's start: from its schedule, or from the `x` of an assignment. */
  get startMachines(): Float64Array | undefined {
    const { jobs, jobNames, machineNames, objective } = this.instance;
    const { schedule } = (this.driver.settings.start ?? {}) as Partial<ScheduleResult>;
    if (!Array.isArray(schedule) || schedule.length === 0) return objective === 'assignment' ? this.start : undefined;
    const machines = new Float64Array(jobs);
    schedule.forEach((entry: ScheduleEntry, k: number) => {
      const place = (): string => `options.start.schedule[${k}]`;
      machines[jobNames.resolve(entry?.job, place)] = machineNames.resolve(entry?.machine, place);
    });
    return machines;
  }

  /** Keeps a schedule if it is feasible and the best so far, and says whether it was. */
  offer(pieces: readonly Piece[]): boolean {
    const { feasible, objective } = checkPieces(this.instance, pieces);
    if (!feasible) return false;
    const x = new Float64Array(this.instance.jobs);
    const byMachine = this.instance.objective === 'assignment';
    for (const { job, machine, end } of pieces) x[job] = byMachine ? machine : Math.max(x[job], end);
    const kept = this.driver.offerPoint(objective, x);
    if (kept) this.#pieces = pieces;
    return kept;
  }

  /**
   * The efforts of the rounds of a search, doubling from `first`. With a time limit they go on until the driver stops;
   * without one they end before their sum passes `total`.
   */
  *rounds(first: number, total: number): Generator<number> {
    const endless = this.driver.settings.timeLimit < Infinity;
    let effort = first;
    for (let spent = 0; !this.roundingOnly && !this.driver.stopReason; spent += effort) {
      if (spent > 0 && !endless && spent + effort > total) return;
      yield effort;
      effort = Math.min(2 * effort, Math.max(first, total / 2));
    }
  }

  /** The seconds that a step before the search may take: a share of those left, or all if no search follows. */
  secondsFor(share: number): number {
    return this.driver.secondsLeft * (this.roundingOnly ? 1 : share);
  }

  result(): ScheduleResult {
    const { jobNames, machineNames, resource } = this.instance;
    const schedule = this.#pieces
      .toSorted((a, b) => a.job - b.job || a.start - b.start)
      .map(({ job, machine, start, end, units = 0 }) => ({
        job: jobNames.list[job],
        machine: machineNames.list[machine],
        start,
        end,
        ...(resource !== undefined && { units }),
      }));
    return { ...this.driver.result(), schedule };
  }
}
