import { afterEach, expect, test, vi } from 'vitest';
import { isNotInstalled } from '../../src/backends/causes.ts';
import { offerAdapters, standInAdapter } from './adapter.ts';

const openGpu = async () => (await import('../../src/backends/webgpu/device.ts')).openGpu();
const devices = async () => (await import('../../src/backends/devices.ts')).devices();

afterEach(() => {
  vi.unstubAllGlobals();
  vi.doUnmock('webgpu');
});

test.each([[['subgroups']], [[]]])('of the features %j, subgroups are requested if offered', async (features) => {
  const adapter = standInAdapter({ features: [...features, 'shader-f16'] });
  offerAdapters(() => adapter);
  expect(await openGpu()).toMatchObject({ subgroups: features.length > 0, polls: false });
  expect(adapter.requestDevice.mock.calls[0][0].requiredFeatures).toEqual(features);
});

test('a lost device tells why, and is replaced', async () => {
  offerAdapters(() => standInAdapter());
  const gpu = await openGpu();
  expect([gpu.lostReason(), await openGpu()]).toEqual([undefined, gpu]);
  gpu.device.lose({ reason: 'unknown', message: 'the driver was reset' });
  await gpu.device.lost;
  expect(gpu.lostReason()).toBe('unknown: the driver was reset');
  expect((await openGpu()).lostReason()).toBeUndefined();
});

test('a failure to open is not remembered', async () => {
  const requestAdapter = offerAdapters(() => null);
  await expect(openGpu()).rejects.toMatchObject({ name: 'BackendError', message: expect.stringMatching(/no adapter/) });
  requestAdapter.mockRejectedValueOnce(new TypeError('not now'));
  expect((await devices()).webgpu).toEqual({ available: false, reason: expect.stringContaining('not now') });
  requestAdapter.mockResolvedValue(standInAdapter());
  expect((await openGpu()).name).toBe('Acme 9');
});

test('compatibility mode is asked for only if there is no core adapter', async () => {
  const withCore = offerAdapters(() => standInAdapter());
  await openGpu();
  expect(withCore.mock.calls).toEqual([[{ powerPreference: 'high-performance' }]]);
  offerAdapters(({ featureLevel }) => (featureLevel === 'compatibility' ? standInAdapter() : null));
  expect((await openGpu()).name).toBe('Acme 9');
});

test.each([
  ['device.lost', { device: { lost: undefined } }, 'Acme 9', false],
  ['adapter.info', { info: undefined }, 'unnamed adapter', false],
  ['info.isFallbackAdapter', { info: { vendor: 'acme' }, isFallbackAdapter: true }, 'acme', true],
  [
    'all but requestAdapterInfo',
    { info: undefined, requestAdapterInfo: async () => ({ vendor: 'old' }) },
    'old',
    false,
  ],
])('a runtime that lacks %s is usable', async (_, fields, name, software) => {
  offerAdapters(() => standInAdapter(fields));
  expect((await devices()).webgpu).toEqual({ available: true, name, software, bindingBytes: 2 ** 27 });
});

test('a webgpu package that does not load is not called missing', async () => {
  vi.resetModules();
  vi.doMock('webgpu', () => ({
    create: () => {
      throw new Error("libc.so.6: version `GLIBC_2.34' not found");
    },
  }));
  const { reason } = (await devices()).webgpu;
  expect(reason).toMatch(/could not be loaded.*GLIBC_2.34' not found/);
  expect(reason).not.toContain('npm install');
});

test('a package is missing only if the loader names the package itself', () => {
  const failure = (code, message) => Object.assign(new Error(message), { code });
  const absent = failure('ERR_MODULE_NOT_FOUND', "Cannot find package 'webgpu' imported from /app/device.js");
  const noBinary = failure('MODULE_NOT_FOUND', "Cannot find module '/app/node_modules/webgpu/dist/sunos.dawn.node'");
  expect([absent, noBinary].map((error) => isNotInstalled(error, 'webgpu'))).toEqual([true, false]);
});
