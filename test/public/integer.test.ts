import { expect, test } from 'vitest';
import { type Model, solve } from '../../src/index.ts';
import { vertexCoverModel } from '../../src/problems/graphs/graphs.ts';
import { readDataGraph, readDataModel } from '../support/data.ts';

/** Searches until the answer is as good as `target`, or the effort is spent. The clock plays no part. */
function reach(model: Model, target: number) {
  const controller = new AbortController();
  const sign = model.sense === 'min' ? 1 : -1;
  return solve(model, {
    gap: 0,
    signal: controller.signal,
    onProgress: ({ x, objective }) => x && sign * objective <= sign * target && controller.abort(),
  });
}

test.each([
  ['setcover/scp41.txt', 429],
  ['setcover/scp51.txt', 253],
  ['setcover/scp61.txt', 138],
  ['mps/p0033.mps', 3089],
  ['mps/mod010.mps', 6548],
  ['mps/air03.mps', 340160],
])('%s is proved optimal at %d', async (name, optimum) => {
  expect(await solve(await readDataModel(name), { gap: 0 })).toMatchObject({
    status: 'solved',
    objective: optimum,
    bound: optimum,
  });
});

test.each([
  ['setcover/scpnrg1.txt', 179, 176],
  ['setcover/rail516.txt', 183, 182],
  ['knapsack/mknapcb1.txt', 24381, 24381],
])('%s reaches %d, with a bound that the published %d respects', async (name, target, published) => {
  const model = await readDataModel(name);
  const sign = model.sense === 'min' ? 1 : -1;
  const { objective, bound } = await reach(model, target);
  expect(sign * objective).toBeLessThanOrEqual(sign * target);
  expect(sign * bound).toBeLessThanOrEqual(sign * published);
});

test('clique rows prove the planted cover of frb30-15-1', async () => {
  // A time limit lifts the cap on effort, which the search for the planted cover may otherwise reach first.
  const result = await solve(vertexCoverModel(await readDataGraph('graphs/frb30-15-1.mis')), { timeLimit: 600 });
  expect(result).toMatchObject({ status: 'solved', objective: 420, bound: 420 });
});
