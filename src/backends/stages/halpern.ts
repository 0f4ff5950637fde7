import { defineStage } from '../stage.ts';

/**
 * Anchors an epoch at `point`, given the product with the other side's. `gradient` is the cost less that product, and
 * `weight` the distance to the nearer bound. `reserve` is the base weight, but down to `leastReserve` of it for an entry
 * that is held at a bound by a gradient much above mass / |sharpness|; `sharpness` has the sign of the side's direction.
 * The sums measure by `mass` the distances, the base weights, the costs and the reserves.
 */
export const halpernAnchor = defineStage('halpern-anchor', {
  vectors: ['point', 'anchor', 'gradient', 'weight', 'reserve', 'cost', 'lower', 'upper', 'base', 'mass'],
  scalars: ['sharpness', 'leastReserve'],
  sums: ['distance', 'baseMass', 'scaledCost', 'reserveMass'],
});

/**
 * step = weight / lead, where lead is the `absoluteSum` of the other side's weights. By Schur's test the matrix has
 * norm at most 1 under these steps. `norm` is wᵀ|A|u.
 */
export const halpernMetric = defineStage('halpern-metric', {
  vectors: ['step', 'lead', 'weight', 'cost', 'lower', 'upper'],
  sums: ['norm'],
});

/**
 * One side's half of a reflected Halpern step: a projected gradient step, its reflection, and the pull towards `anchor`.
 * `offset`, `reflected` and the product's input are measured from the anchors, and the offset counts as 0 unless
 * `underway`. `reflected` is written only with `reflecting`. `stride` is signed: negative for the side that minimises.
 *
 * With `deflation` other than 0, the matrix's leading direction goes through a scalar of its own on each side (see
 * lp/orbit.ts). An "excess" is by how much that scalar exceeds lead·vector; `perEntry` is 1 / length.
 * With `checking`, the step's end goes to `point`, and its squared length and distance from the anchor are summed.
 */
export const halpernStep = defineStage('halpern-step', {
  vectors: ['offset', 'reflected', 'point', 'anchor', 'step', 'lead', 'gradient', 'lower', 'upper'],
  scalars: [
    'stride',
    'keep',
    'boxed',
    'underway',
    'reflecting',
    'checking',
    'deflation',
    'excessStride',
    'ownExcess',
    'otherExcess',
    'perEntry',
  ],
  sums: ['reflectedExcess', 'offsetExcess', 'length', 'travel'],
});

/**
 * Half a step of the power method on the scaled matrix less its leading direction, or with `seeding` a random start.
 * `lean` is the probe's share of that direction, and `size` its squared length in the metric.
 */
export const halpernProbe = defineStage('halpern-probe', {
  vectors: ['probe', 'step', 'lead'],
  scalars: ['deflation', 'otherLean', 'seeding'],
  sums: ['lean', 'size'],
});
