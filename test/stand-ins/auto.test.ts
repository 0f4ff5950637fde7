import { afterEach, expect, test, vi } from 'vitest';
import { positiveModel } from '../support/models.ts';
import { offerAdapters, standInAdapter } from './adapter.ts';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

/** A machine with `cores`, whose GPU's read-backs take the milliseconds in `trips`, the last of them from then on. */
async function machine({ cores = 8, trips = [0.5], adapter = {}, first = false } = {}) {
  const builtIn = process.getBuiltinModule;
  vi.spyOn(process, 'getBuiltinModule').mockImplementation((name) =>
    name === 'node:os' ? { availableParallelism: () => cores } : builtIn(name),
  );
  let clock = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => clock);
  const mapAsync = vi.fn(async () => {
    clock += trips.length > 1 ? trips.shift() : trips[0];
  });
  const device = {
    createBuffer: () => ({ mapAsync, destroy() {} }),
    createCommandEncoder: () => ({ copyBufferToBuffer() {}, finish() {} }),
    createBindGroupLayout() {},
    createPipelineLayout() {},
    createShaderModule() {},
    createComputePipelineAsync: async () => ({}),
    queue: { submit() {} },
  };
  const requestAdapter = offerAdapters(() => adapter && standInAdapter({ device, ...adapter }));
  const { chooseBackend, warmUp } = await import('../../src/backends/open.ts');
  const choose = async (nonzeros, { precision = 'f32', ...settings } = {}) => {
    const notes = [];
    const { gpu } = await chooseBackend({ backend: 'auto', ...settings }, { nonzeros }, precision, (note) =>
      notes.push(note),
    );
    return { gpu, on: gpu ? 'gpu' : 'cpu', message: notes.join(' ') };
  };
  // Start-up counts against the first large solve alone. This one is too small to open the GPU.
  if (!first) await chooseBackend({ backend: 'auto', threads: 1 }, { nonzeros: 2e6 }, 'f32');
  return { choose, warmUp, requestAdapter, mapAsync };
}

test.each([
  [4e6, 1, 0.5, 'gpu', /chosen as likely faster than the CPU on 1 thread for 4,000,000 nonzeros.*under 1 ms/],
  [3e6, 1, 10, 'cpu', /Acme 9.*passed over.*1 thread.*of 10 ms/],
  [1e7, 1, 10, 'gpu', /chosen.*of 10 ms/],
  [1e7, 1, 100, 'cpu', /passed over.*of 100 ms/],
  [1e8, 1, 100, 'gpu', /chosen.*of 100 ms/],
  [2e7, 8, 0.5, 'gpu', /chosen.*8 threads/],
  [1.5e7, 8, 10, 'cpu', /passed over.*8 threads/],
])('%d nonzeros, %d cores and a round trip of %d ms go to the %s', async (nonzeros, cores, trip, on, message) => {
  const { choose } = await machine({ cores, trips: [trip] });
  expect(await choose(nonzeros)).toMatchObject({ on, message: expect.stringMatching(message) });
});

test('a problem that no GPU could win opens none, and gets no message', async () => {
  const { choose, warmUp, requestAdapter } = await machine();
  for (const [nonzeros, settings] of [
    [1.9e6, { threads: 1 }],
    [3e6],
    [1e8, { precision: 'f64' }],
    [1e8, { backend: 'cpu' }],
  ]) {
    expect(await choose(nonzeros, settings)).toMatchObject({ on: 'cpu', message: '' });
  }
  expect(await warmUp({ backend: 'auto' }, 4e6)).toBeUndefined();
  expect(await warmUp({ backend: 'cpu' }, 1e8)).toBeUndefined();
  expect(requestAdapter).not.toHaveBeenCalled();
});

test.each([[null], [{ info: { isFallbackAdapter: true } }]])('the adapter %j is no candidate', async (adapter) => {
  const { choose, warmUp, mapAsync } = await machine({ adapter });
  expect(await warmUp({ backend: 'auto' }, 1e8)).toBeUndefined();
  expect(await choose(1e8)).toMatchObject({ on: 'cpu', message: '' });
  expect(mapAsync).not.toHaveBeenCalled();
});

test('the threads on offer are limited by the option, the cores and isolation', async () => {
  const { choose } = await machine({ cores: 32 });
  expect((await choose(1e8)).message).toContain(' 16 threads');
  expect((await choose(1e8, { threads: 2 })).message).toContain(' 2 threads');
  expect((await choose(1e8, { threads: 64 })).message).toContain(' 32 threads');
  vi.stubGlobal('crossOriginIsolated', false);
  expect((await choose(1e8)).message).toContain(' 1 thread ');
});

test("the GPU's start-up counts against the first large solve alone", async () => {
  const { choose } = await machine({ first: true });
  await choose(1000);
  expect([(await choose(1e7)).on, (await choose(1e7)).on]).toEqual(['cpu', 'gpu']);
});

test('the round trip is timed once for each device, and a slow first trip is not believed', async () => {
  const { choose, mapAsync } = await machine({ trips: [300, 0.5] });
  const [{ gpu, message }] = await Promise.all([choose(1e8), choose(1e8)]);
  await choose(1e8);
  expect([message, mapAsync.mock.calls.length]).toEqual([expect.stringContaining('under 1 ms'), 2]);
  gpu.device.lose({ reason: 'unknown' });
  await gpu.device.lost;
  await choose(1e8);
  expect(mapAsync).toHaveBeenCalledTimes(3);
});

test('a GPU that fails its trial is passed over', async () => {
  const { choose, mapAsync } = await machine();
  mapAsync.mockRejectedValue(new Error('device hung'));
  expect(await choose(1e8)).toMatchObject({ on: 'cpu', message: expect.stringContaining('device hung') });
});

test('warmUp opens the device that the solve then gets, and never rejects', async () => {
  const { choose, warmUp, requestAdapter, mapAsync } = await machine();
  requestAdapter.mockRejectedValueOnce(new Error('not now'));
  expect(await warmUp({ backend: 'webgpu' }, 4)).toBeUndefined();
  const gpu = await warmUp({ backend: 'webgpu' }, 4);
  expect(await choose(4, { backend: 'webgpu' })).toEqual({ gpu, on: 'gpu', message: '' });
  expect(await warmUp({ backend: 'auto' }, 1e8)).toBe(gpu);
  expect([requestAdapter.mock.calls.length, mapAsync.mock.calls.length]).toEqual([2, 0]);
});

test('the reason reaches the result, of every solve of a prepared model too', async () => {
  await machine({ cores: 1, trips: [100] });
  const { prepare, solve } = await import('../../src/index.ts');
  const model = positiveModel({ kind: 'cover', rows: 3000, columns: 2000, perRow: 1100 });
  const prepared = prepare(model, { gap: 0.5 });
  for (const result of [await solve(model, { gap: 0.5 }), await prepared.solve(), await prepared.solve()]) {
    expect(result).toMatchObject({ status: 'solved', backend: 'cpu', message: expect.stringContaining('passed over') });
  }
  prepared.release();
});
