import { expect, test } from 'vitest';
import { openGpu } from '../../src/backends/webgpu/device.ts';
import { CountingDevice } from '../../src/bench/counting-device.ts';
import { recordSolve, replaySolve } from '../../src/bench/host-time.ts';
import { generateInstance } from '../../src/bench/instances.ts';
import { ReplayDevice } from '../../src/bench/replay-device.ts';
import { solve } from '../../src/index.ts';

const [MAP_READ, COPY_SRC, COPY_DST] = [1, 4, 8];

/** Uploads four words, and reads them back through two staging buffers, first together and then one alone. */
async function exchange(device) {
  const source = device.createBuffer({ size: 16, usage: COPY_SRC | COPY_DST });
  const staging = [0, 1].map(() => device.createBuffer({ size: 16, usage: MAP_READ | COPY_DST }));
  device.queue.writeBuffer(source, 0, Uint32Array.of(9, 1, 2, 9), 1, 2);
  device.queue.writeBuffer(source, 8, Uint32Array.of(3, 4));
  const module = device.createShaderModule({ code: '@compute @workgroup_size(1) fn main() {}' });
  const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute: { module } });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  for (let k = 0; k < 3; k++) pass.dispatchWorkgroups(1);
  pass.end();
  for (const buffer of staging) encoder.copyBufferToBuffer(source, 0, buffer, 0, 16);
  device.queue.submit([encoder.finish()]);
  const read = async (buffer, ...offsets) => {
    await buffer.mapAsync(MAP_READ, 0, 16);
    const words = offsets.flatMap((offset) => [...new Uint32Array(buffer.getMappedRange(offset, 8))]);
    buffer.unmap();
    return words;
  };
  return [...(await Promise.all([read(staging[0], 0), read(staging[1], 8, 0)])), await read(staging[0], 8)];
}

test('calls are counted, and a replay reads what the device gave', async () => {
  const { device } = await openGpu();
  const counter = new CountingDevice(device);
  counter.tape = [];
  const words = [
    [1, 2],
    [3, 4, 1, 2],
    [3, 4],
  ];
  expect(await exchange(counter.device)).toEqual(words);
  expect(counter.counts).toEqual({
    ...{ dispatches: 3, submissions: 1, mostDispatchesInASubmission: 3, readBacks: 3, roundTrips: 2 },
    ...{ bytesRead: 32, bytesUploaded: 16, bytesCopied: 32, buffers: 3, bytesAllocated: 48 },
  });
  const player = new ReplayDevice(device, counter.tape);
  expect(await exchange(player.device)).toEqual(words);
  await expect(exchange(player.device)).rejects.toThrow('not recorded');
});

test('a recorded solve is the ordinary one, and a replay that parts from it is refused', async () => {
  const model = generateInstance('set-cover', 2000, 1);
  const recording = await recordSolve(await openGpu(), model, { gap: 0.05 });
  const { x, iterations } = await solve(model, { gap: 0.05, backend: 'webgpu' });
  expect(recording.result).toMatchObject({ status: 'solved', backend: 'webgpu', x, iterations });
  const { counts, seconds } = await replaySolve(recording, 2);
  expect(seconds.runs).toBe(2);
  expect(counts).toMatchObject({ dispatches: recording.counts.dispatches, bytesRead: recording.counts.bytesRead });
  expect(counts.dispatches).toBeGreaterThan(iterations);
  await expect(replaySolve({ ...recording, tape: recording.tape.slice(0, 1) })).rejects.toThrow('another path');
});
