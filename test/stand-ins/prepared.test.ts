import { expect, test } from 'vitest';
import { openGpu } from '../../src/backends/webgpu/device.ts';
import { prepare } from '../../src/index.ts';
import { positiveModel } from '../support/models.ts';

test('a prepared model returns to the GPU after a loss, in a solve or between two', { timeout: 400_000 }, async () => {
  const model = positiveModel({ kind: 'cover', rows: 60, columns: 80, perRow: 8 });
  const prepared = prepare(model, { backend: 'webgpu', gap: 0.05, start: {} });
  const expectOnGpu = async () => {
    const { status, backend, message } = await prepared.solve();
    expect([status, backend, message]).toEqual(['solved', 'webgpu', undefined]);
  };
  await expectOnGpu();

  const first = (await openGpu()).device;
  const interrupted = await prepared.solve({}, { gap: 1e-5, onProgress: () => first.destroy() });
  expect(interrupted).toMatchObject({ status: 'solved', backend: 'cpu', message: expect.stringContaining('lost') });
  await expectOnGpu();

  const second = (await openGpu()).device;
  second.destroy();
  await second.lost;
  await expectOnGpu();
  prepared.release();
});
