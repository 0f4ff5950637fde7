import { vi } from 'vitest';

/** An adapter whose device does no work. `device.lose` ends it. */
export function standInAdapter({ features = [], device: deviceFields = {}, ...fields } = {}) {
  const requestDevice = vi.fn(async () => {
    let lose = () => {};
    const lost = new Promise((resolve) => {
      lose = resolve;
    });
    return { lost, lose, ...deviceFields };
  });
  return {
    info: { vendor: 'acme', architecture: 'a1', description: 'Acme 9', isFallbackAdapter: false },
    limits: { maxStorageBufferBindingSize: 2 ** 27, maxBufferSize: 2 ** 28 },
    features: new Set(features),
    requestDevice,
    ...fields,
  };
}

/** Makes `answer` the `requestAdapter` of `navigator.gpu`, for modules imported from here on. */
export function offerAdapters(answer) {
  const requestAdapter = vi.fn(async (options) => answer(options));
  vi.resetModules();
  vi.stubGlobal('navigator', { gpu: { requestAdapter } });
  return requestAdapter;
}
