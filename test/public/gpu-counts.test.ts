import { expect, test } from 'vitest';
import { uniformLp } from '../../bench/lp/uniform.ts';
import { openGpu } from '../../src/backends/webgpu/device.ts';
import { recordSolve } from '../../src/bench/host-time.ts';
import { solve } from '../../src/index.ts';
import { readDataModel } from '../support/data.ts';
import { expectProved } from '../support/proof.ts';

/** Solves on WebGPU to a gap of 1e-3, in about the CPU's steps, and gives what that asked of the device. */
async function countsOf(model) {
  const { result, counts } = await recordSolve(await openGpu(), model, { relax: true });
  expectProved(model, result, 1e-3);
  expect(result.backend).toBe('webgpu');
  expect(result.iterations).toBeLessThanOrEqual(1.3 * (await solve(model, { relax: true, backend: 'cpu' })).iterations);
  return { ...counts, steps: result.iterations };
}

test('rail507 waits for the device at most 30 times', { timeout: 300_000 }, async () => {
  expect((await countsOf(await readDataModel('setcover/rail507.txt'))).roundTrips).toBeLessThanOrEqual(30);
});

test('a cover of 4,000,000 nonzeros is laid out, cut and steered on the device', { timeout: 300_000 }, async () => {
  const { roundTrips, dispatches, steps, bytesUploaded, buffers } = await countsOf(uniformLp('cover', 4e6));
  expect(roundTrips).toBeLessThanOrEqual(20);
  expect(dispatches / steps).toBeLessThanOrEqual(3.2);
  expect(bytesUploaded / 4e6).toBeLessThanOrEqual(7);
  expect(buffers).toBeLessThanOrEqual(40);
});
