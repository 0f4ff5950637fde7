import type { Resident } from './resident.ts';
import type { Pair, SideName } from './saddle.ts';

/** Steps that bring one side of the resident's point nearer to feasible, and leave the other alone. */
export interface Refinement {
  /** Queues one step. With `checking`, it leaves its answer in the resident's point. */
  step(checking: boolean): void;
  /** Puts the side back where it began. */
  undo(): void;
}

/** A method at work on one resident saddle. It begins from the resident's point and runs in epochs. */
export interface Iteration {
  /** Begins an epoch. `lower` is the best value of y so far and `gap` the absolute gap, either perhaps infinite. */
  restart(lower: number, gap: number): Promise<void>;
  /** Queues one step. With `checking`, it must leave its answer in the resident's point. */
  step(checking: boolean): void;
  /** Called once after each check, when the back end has caught up. The search has gained little for `idle` steps. */
  endsEpoch(idle: number): boolean;
  /** A cheap figure that falls in step with the gap, relative to the size of the point; NaN if there is none. */
  readonly residual: number;
  /** Ends the epoch, and begins to polish a positive saddle's point whose relative gap is about `gap`. */
  polish?(gap: number): Promise<Pair<Refinement>>;
  /** Frees its own vectors. The resident keeps the point. */
  release(): void;
}

/** A way to improve a saddle's point. One instance serves one solve, and may remember things across working sets. */
export interface Method {
  /** The steps between two checks. */
  readonly checkEvery: number;
  /** The sides that a working set may restrict. */
  readonly restricts: readonly SideName[];
  /** Whether its points have no exact zeros, so that a working set must ignore their small entries. */
  readonly dense: boolean;
  begin(resident: Resident): Iteration;
}
