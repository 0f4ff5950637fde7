import { defineStage } from '../stage.ts';

/**
 * Prices one side against the product with the other side's point. Its "pull", direction·(cost - product), is what it
 * would gain from a unit more.
 * - `ratio`: the factor by which the other side must move for an unbounded entry to have no pull; 1 for a bounded one.
 * - `score`: in [-1, 1], the pull off the bound that an entry sits at, relative to its terms and blur·mass; 2 between
 *   its bounds.
 * - `linear` is cost·point, and `gain` the most that finite bounds let the pulls gain.
 * - A pull towards an infinite bound is a violation: `error` weighs them by the point, `worst` is the largest relative one.
 */
export const price = defineStage('price', {
  vectors: ['ratio', 'score', 'point', 'cost', 'lower', 'upper', 'mass'],
  scalars: ['direction', 'blur'],
  sums: ['linear', 'gain', 'error'],
  peak: 'worst',
});

/**
 * Local repair: scales each entry by the `max` of the other side's ratios, up when covering and down when packing.
 * Entries below `dust`·base become 0. `relief` = 1 / that maximum, and `linear` = cost·repaired.
 * `relief` is written first, so to do without it, pass `repaired` again.
 */
export const repair = defineStage('repair', {
  vectors: ['repaired', 'relief', 'point', 'cost', 'upper', 'base'],
  scalars: ['direction', 'dust'],
  sums: ['linear'],
});

/** Given the `max` of the other side's relief, lifts to 1 the score of each entry that is the tightest of some line. */
export const promote = defineStage('promote', { vectors: ['score', 'ratio'] });

/**
 * Counts the entries strictly between their bounds, and finds cost·point and the largest magnitude. Entries worth less
 * than `slight` are taken for 0, and with `trimming` they are set to it.
 */
export const census = defineStage('census', {
  vectors: ['point', 'cost', 'lower', 'upper'],
  scalars: ['slight', 'trimming'],
  sums: ['inPlay', 'value'],
  peak: 'largest',
});
