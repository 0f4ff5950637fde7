/** A load of fractions may pass a capacity by this share of it, so that 0.1 and 0.2 fit into 0.3. */
const TOTAL_ROUNDING = 2e-12;

/** Whether a total is over its limit. If its terms are `whole`, and the limit is, the total is exact and must fit exactly. */
export function exceeds(total: number, limit: number, whole: boolean): boolean {
  return total - limit > (whole && Number.isSafeInteger(limit) ? 0 : TOTAL_ROUNDING * Math.abs(limit));
}
