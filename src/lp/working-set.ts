import { addScaled, copy, multiply } from '../backends/algebra.ts';
import type { Link, Total, Vector } from '../backends/backend.ts';
import { census } from '../backends/stages/estimate.ts';
import { allPositions } from '../model/vectors.ts';
import { Estimator } from './estimator.ts';
import { operatorOf, Resident, type Side } from './resident.ts';
import { eachSide, OTHER, type Pair, SIDES, type SideName } from './saddle.ts';

/** Entries kept at a bound, for each entry of the other side that is in play. */
const SPARE = 0.6;
/** A side is restricted only if that leaves at most this share of it. */
const WORTHWHILE = 0.7;
/** A set takes memory beside the whole, so that of a vast saddle must be smaller still. */
const WORTHWHILE_IF_VAST = 0.35;
/** Of a dense point, an entry counts if it carries this much of an even share of the value. */
const TRIM = 0.02;

/**
 * The entries that are iterated on. The others stay at a bound until pricing calls them back, and meanwhile the whole
 * saddle's point holds them.
 */
export class WorkingSet {
  readonly estimator: Estimator;
  readonly whole: Resident;
  /** The sides that have entries left out. */
  readonly restricted: readonly SideName[];
  readonly #links?: Pair<Link>;

  /** Without a `part`, the set is all of the estimator's saddle. */
  constructor(estimator: Estimator, part?: { whole: Resident; links: Pair<Link> }) {
    this.estimator = estimator;
    this.whole = part?.whole ?? estimator.resident;
    this.restricted = SIDES.filter((side) => estimator.resident[side].space.length < this.whole[side].space.length);
    this.#links = part?.links;
  }

  /** Sets `into`, over the whole saddle, to what `entries`, over this set, stand for. */
  expand(side: SideName, entries: Vector, into: Vector): void {
    const { backend } = this.whole;
    const { point } = this.whole[side];
    if (!this.#links) copy(backend, into, entries);
    else {
      if (into !== point && this.restricted.includes(side)) copy(backend, into, point);
      this.#links[side].spread(into, entries);
    }
  }

  /** Makes this set's point that of the whole saddle. */
  publish(): void {
    if (!this.#links) return;
    for (const side of SIDES) this.expand(side, this.estimator.resident[side].point, this.whole[side].point);
  }

  release(): void {
    if (this.#links) this.estimator.resident.matrix.release();
  }
}

/** Runs `census` on one side's point. */
export function takeCensus(
  { backend }: Resident,
  { point, cost, lower, upper }: Side,
  slight: number = 0,
  trimming: boolean = false,
): Record<'inPlay' | 'value' | 'largest', Total> {
  return backend.run(census, { point, cost, lower, upper, slight, trimming: +trimming });
}

/** For each of `sides` of a positive saddle's dense point, the worth below which an entry is as good as 0. */
export async function slightWorth(resident: Resident, sides: readonly SideName[]): Promise<Pair<number>> {
  const totals = eachSide((side) => (sides.includes(side) ? takeCensus(resident, resident[side]) : undefined));
  await resident.backend.sync();
  const shorter = Math.min(resident.x.space.length, resident.y.space.length);
  // Any number of entries may be at an upper bound, so a boxed side's value is shared among all of them.
  const sharers = (side: SideName): number => (resident[side].boxed ? resident[side].space.length : shorter);
  return eachSide((side) => (TRIM * (totals[side]?.value.value ?? 0)) / sharers(side));
}

function mostKept(whole: Resident, side: SideName): number {
  return (whole.vast ? WORTHWHILE_IF_VAST : WORTHWHILE) * whole[side].space.length;
}

/** For those of `sides` that look worth restricting, how many spare entries to keep. `room` multiplies the usual. */
export function planSpares(
  whole: Resident,
  inPlay: Pair<number>,
  sides: readonly SideName[],
  room: number,
): Map<SideName, number> {
  const spares = sides.map((side) => [side, room * (SPARE * inPlay[OTHER[side]] + 16)] as const);
  return new Map(spares.filter(([side, spare]) => inPlay[side] + spare < mostKept(whole, side)));
}

/**
 * Chooses a working set around the whole saddle's point, from the scores that its last estimate left on the sides in
 * `spares`. There is none if too little could be left out, or if the rest would be infeasible.
 */
export async function chooseWorkingSet(
  estimator: Estimator,
  spares: Map<SideName, number>,
): Promise<WorkingSet | undefined> {
  const { resident: whole, score } = estimator;
  const cuts: Partial<Record<SideName, Int32Array>> = {};
  for (const [side, spare] of spares) {
    estimator.promoteTightest(side);
    const kept = await score[side].highest(spare);
    if (kept.length <= mostKept(whole, side)) cuts[side] = kept;
  }
  if (!(cuts.x || cuts.y) || !whole.matrix.restrict) return undefined;

  const kept = eachSide((side) => cuts[side] ?? allPositions(whole[side].space.length));
  const matrix = whole.matrix.restrict(kept.y, kept.x);
  const links = eachSide((side) => operatorOf(matrix, side).space.linkTo(whole[side].space, kept[side]));
  const pick = (side: SideName, from?: Vector): Vector => {
    const into = operatorOf(matrix, side).space.vector();
    if (from) links[side].pick(into, from);
    return into;
  };
  const point = eachSide((side) => pick(side, whole[side].point));
  const boxedCuts = SIDES.filter((side) => cuts[side] && whole[side].boxed);
  for (const side of boxedCuts) links[side].spread(whole[side].point, pick(side));
  const { offset, cost } = await fixLeftOut(estimator, boxedCuts);
  const sides = eachSide((side): Side => {
    const { direction, boxed, lower, upper, base, mass } = whole[side];
    const operator = operatorOf(matrix, side);
    const ownCost = pick(side, cost[side]);
    return {
      space: operator.space,
      operator,
      direction,
      boxed,
      cost: ownCost,
      lower: pick(side, boxed ? lower : undefined),
      upper: pick(side, upper),
      point: point[side],
      base: pick(side, base),
      mass: mass === cost[side] ? ownCost : pick(side, mass),
    };
  });
  const part = new Resident(whole.backend, matrix, sides, offset, whole.positive);
  if (!whole.positive || (await isFeasible(part, boxedCuts))) {
    return new WorkingSet(new Estimator(part), { whole, links });
  }
  for (const side of boxedCuts) links[side].spread(whole[side].point, point[side]);
  matrix.release();
  return undefined;
}

/**
 * Accounts for the entries of `sides` that are left out at a bound other than 0, once the whole point holds only those:
 * gives the saddle's offset with their value, and each side's costs less what they already give. Those costs may lie in the scores.
 */
async function fixLeftOut(
  { resident: whole, score }: Estimator,
  sides: readonly SideName[],
): Promise<{ offset: number; cost: Pair<Vector> }> {
  const { backend } = whole;
  const cost = { x: whole.x.cost, y: whole.y.cost };
  let { offset } = whole;
  for (const side of sides) {
    const { value, largest } = takeCensus(whole, side === 'y' ? { ...whole.y, cost: cost.y } : whole.x);
    await backend.sync();
    if (largest.value === 0) continue;
    const other = OTHER[side];
    const into = score[other];
    multiply(backend, into, whole.across(other, whole[side].point));
    addScaled(backend, into, whole[other].cost, -1, into);
    cost[other] = into;
    offset += value.value;
  }
  return { offset, cost };
}

/**
 * Whether a positive set's columns can cover its rows with room to spare, and the prices that it leaves at their upper
 * bounds overload no column. Otherwise the other side runs off to infinity.
 */
async function isFeasible(part: Resident, boxedCuts: readonly SideName[]): Promise<boolean> {
  const { backend, x, y } = part;
  const faults: Total[] = [];
  if (boxedCuts.includes('x')) {
    const lack = y.space.vector();
    multiply(backend, lack, part.across('y', x.upper));
    addScaled(backend, lack, y.cost, -0.999, lack);
    faults.push(takeCensus(part, { ...y, point: lack }).inPlay);
  }
  if (boxedCuts.includes('y') && !x.boxed) {
    const excess = x.space.vector();
    addScaled(backend, excess, excess, -1, x.cost);
    addScaled(backend, excess, excess, -1e-6, x.mass);
    faults.push(takeCensus(part, { ...x, point: excess }).inPlay);
  }
  if (faults.length > 0) await backend.sync();
  return faults.every((count) => count.value === 0);
}
