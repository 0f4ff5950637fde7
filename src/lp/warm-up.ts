import { warmUp } from '../backends/open.ts';
import { blend, equilibrate, reciprocal } from '../backends/stages/algebra.ts';
import { census, price, promote, repair } from '../backends/stages/estimate.ts';
import { halpernAnchor, halpernMetric, halpernProbe, halpernStep } from '../backends/stages/halpern.ts';
import { mwuRecentre, mwuRespond, mwuWeigh } from '../backends/stages/mwu.ts';
import type { Settings } from '../model/options.ts';

const STAGES = [
  ...[blend, reciprocal, equilibrate, price, repair, promote, census],
  ...[mwuRecentre, mwuRespond, mwuWeigh, halpernAnchor, halpernMetric, halpernProbe, halpernStep],
];

/** If an LP of so many `nonzeros` may run on a GPU, opens it, and has its shaders compile while the host goes on. */
export async function warmUpForLp(settings: Pick<Settings, 'backend' | 'threads'>, nonzeros: number): Promise<void> {
  await warmUp(settings, nonzeros, STAGES);
}
