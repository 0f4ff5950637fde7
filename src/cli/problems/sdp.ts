import { sdpa } from '../../formats/sdpa.ts';
import { Driver } from '../../lp/driver.ts';
import { senseSign } from '../../model/model.ts';
import { checkOptions } from '../../model/options.ts';
import { type MaxQpProblem, maxQp, quadraticProblem } from '../../problems/max-cut/max-qp.ts';
import type { SignResult } from '../../problems/max-cut/solve-signs.ts';
import { factorOf } from '../../sdp/factor.ts';
import { Generation } from '../../sdp/generation.ts';
import {
  type CheckedProblem,
  checkProblem,
  isImplicit,
  priceSigns,
  programOf,
  type SdpProblem,
} from '../../sdp/input/problem.ts';
import { SDP_PLACEMENT, sdpMethods } from '../../sdp/optimise.ts';
import { isContradiction, isRay } from '../../sdp/proof/witness.ts';
import { type SdpResult, solveChecked } from '../../sdp/solve-sdp.ts';
import { fromFormat, fromJson } from '../inputs.ts';
import { defineProblem, type Findings, type Problem } from '../problem.ts';
import type { StoredResult } from '../stored.ts';
import { counted } from '../summary.ts';
import { checkFactor } from './sdp-checks.ts';
import { checkSigns, FASTEST_MIXING, factorSheet, MAX_CUT, signLines, THETA, VECTOR_COLOURING } from './sdp-graphs.ts';
import { constraintLabel } from './sdpa-graphs.ts';

const SDP = defineProblem<CheckedProblem, SdpResult>({
  name: 'sdp',
  description: 'a packing, covering, max-cut or theta semidefinite program',
  inputs: [
    fromFormat(sdpa, (problem) => checkProblem(problem, constraintLabel)),
    fromJson((body) => checkProblem(body as unknown as SdpProblem)),
  ],
  defaultFor: ['sdpa'],
  solve: (problem, options) =>
    solveChecked(problem, new Driver(problem.sense, checkOptions(options, sdpMethods()), SDP_PLACEMENT)),
  verify: checkSolution,
  size: ({ kind, order, constraints }) =>
    `${kind} program of order ${order}, ${counted(constraints.length, 'constraint')}`,
  summary: (_, { rank }) => (rank > 0 ? [['answer', `a factor of ${counted(rank, 'column')}`]] : []),
  sheet: ({ order }, { x }) => factorSheet('row', order, x),
});

const MAX_QP = defineProblem<MaxQpProblem, SignResult>({
  name: 'max-qp',
  description: 'the signs that maximise a quadratic form',
  inputs: [fromJson((body) => body as unknown as MaxQpProblem)],
  solve: maxQp,
  verify: (problem, stored) => checkSigns(quadraticProblem(problem), stored, -1),
  answerFields: ['relaxation'],
  summary: (_, answer) => signLines(answer),
});

export const SDP_PROBLEMS: readonly Problem[] = [SDP, MAX_CUT, MAX_QP, THETA, VECTOR_COLOURING, FASTEST_MIXING];

async function checkSolution(problem: CheckedProblem, stored: StoredResult): Promise<Findings> {
  const { sense, order } = problem;
  const { witness, x } = stored;
  const program = programOf(problem);
  const implicit = isImplicit(problem);
  if (witness && isContradiction(program, witness)) return { sense, proves: 'infeasible' };
  if (witness && !implicit && isRay(program, witness)) return { sense, proves: 'unbounded' };
  const { objective, bound, violation = 0, faults, derived } = checkFactor(program, stored, priceSigns(problem));
  const signed = (value: number | undefined): number | undefined => value && -senseSign(sense) * value;
  const worstLoad =
    implicit && objective !== undefined
      ? await new Generation(problem, program).tightestLoad(factorOf(x, order), Infinity)
      : 1;
  return {
    sense,
    objective: signed(objective),
    violation: Math.max(violation, Math.abs(worstLoad - 1)),
    bound: signed(bound),
    // A bound that rests on scenarios is confirmed by a second solve.
    proofIsComplete: !implicit,
    faults,
    derived,
  };
}
