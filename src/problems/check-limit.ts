/** Totals of fractions may pass their limit by this share of it: the solvers let 0.1 and 0.2 fit into 0.3. */
const ROUNDING_ROOM = 2e-12;

/** Whether a total is over its limit. If its terms are `whole`, and the limit is, the total is exact and must fit exactly. */
export function exceeds(total: number, limit: number, whole: boolean): boolean {
  return total - limit > (whole && Number.isSafeInteger(limit) ? 0 : ROUNDING_ROOM * Math.abs(limit));
}
