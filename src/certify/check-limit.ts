import { TOTAL_ROUNDING } from '../model/tolerances.ts';

/** Whether a total is over its limit. If its terms are `whole`, and the limit is, the total is exact and must fit exactly. */
export function exceeds(total: number, limit: number, whole: boolean): boolean {
  return total - limit > (whole && Number.isSafeInteger(limit) ? 0 : TOTAL_ROUNDING * Math.abs(limit));
}
