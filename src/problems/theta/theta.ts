import { checkGraph, type GraphInput } from '../../graph/graph.ts';
import { Driver } from '../../lp/driver.ts';
import { checkCount } from '../../model/check.ts';
import { checkOptions, type Options } from '../../model/options.ts';
import { filled } from '../../model/vectors.ts';
import { thetaProgram } from '../../sdp/classes/theta.ts';
import { Family } from '../../sdp/family.ts';
import { checkData } from '../../sdp/input/matrix.ts';
import { SDP_PLACEMENT, sdpMethods } from '../../sdp/optimise.ts';
import type { Sdp } from '../../sdp/program.ts';
import { type FactorResult, solveProgram } from '../../sdp/solve-program.ts';
import { diagonalMatrix, rankOne, singleEntry } from '../../sdp/symmetric.ts';

/**
 * The Lovász number ϑ, which lies between `objective` and `bound`. No independent set weighs more than `bound`.
 * `y` has a price for the trace, and then one for each edge that is not a loop.
 */
export async function lovaszTheta(graph: GraphInput, options: Options = {}): Promise<FactorResult> {
  const driver = new Driver('max', checkOptions(options, sdpMethods('theta')), SDP_PLACEMENT);
  return solveProgram(lovaszProgram(graph), driver);
}

/** Maximise Σ √(wᵤwᵥ)·Xᵤᵥ with trace 1 and Xᵤᵥ = 0 on the edges. A vertex with a loop has no weight. */
export function lovaszProgram(input: GraphInput): Sdp {
  const { vertices, from, to, vertexWeights } = checkGraph(input, 'graph', -Infinity);
  checkCount(vertices, 'graph.vertices', 1);
  const roots = checkData(vertexWeights ?? filled(vertices, 1), 'graph.vertexWeights').map(rootFromAbove);
  const constraints = [diagonalMatrix(filled(vertices, 1))];
  for (const [edge, u] of from.entries()) {
    if (u === to[edge]) roots[u] = 0;
    else constraints.push(singleEntry(u, to[edge], 0.5));
  }
  const family = Family.of(vertices, [...constraints, rankOne(1, roots)]);
  return thetaProgram(family, filled(constraints.length, 0).fill(1, 0, 1), 0);
}

/** Never below the exact root, so that the bound holds for the weights as given. A negative weight counts as 0. */
function rootFromAbove(weight: number): number {
  return weight === 1 ? 1 : Math.sqrt(Math.max(weight, 0)) * (1 + 2 * Number.EPSILON);
}
