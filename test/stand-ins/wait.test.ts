import { afterEach, expect, test, vi } from 'vitest';
import { idleUntil } from '../../src/backends/webgpu/wait.ts';

afterEach(() => vi.restoreAllMocks());

/**
 * Polls on every turn, as Dawn does, for mappings that are ready after `durations` milliseconds. The clock is made up:
 * a turn takes `turnLength`, and a sleep what it asks for.
 */
async function poll(durations, { polls = true, turnLength = 0.01 } = {}) {
  const seen = { clock: 0, turns: 0, sleeps: [] };
  vi.spyOn(performance, 'now').mockImplementation(() => seen.clock);
  vi.spyOn(Atomics, 'wait').mockImplementation((_cell, _index, _value, length) => {
    seen.sleeps.push(length);
    seen.clock += length;
  });
  const ready = [];
  const waits = durations.map(() => idleUntil({ polls }, new Promise((resolve) => ready.push(resolve))));
  while (seen.clock < Math.max(...durations)) {
    await new Promise(setImmediate);
    seen.turns++;
    seen.clock += turnLength;
    for (const [k, duration] of durations.entries()) if (seen.clock >= duration) ready[k](k);
  }
  expect(await Promise.all(waits)).toEqual(durations.map((_, k) => k));
  const { length } = seen.sleeps;
  await new Promise(setImmediate);
  expect(seen.sleeps.length).toBe(length);
  return seen;
}

test('a long wait takes about a turn a millisecond, in place of 100, and ends at most 1 ms late', async () => {
  const { turns, sleeps, clock } = await poll([200]);
  expect(turns).toBeLessThan(350);
  expect(Math.max(...sleeps)).toBe(1);
  expect(clock).toBeLessThan(201.1);
});

test('waits that overlap share one sleep a turn', async () => {
  const { turns, sleeps } = await poll([50, 100, 200]);
  expect(sleeps.length).toBeLessThan(turns);
  expect(turns).toBeLessThan(350);
});

test('a wait of 3 ms ends at most a tenth late', async () => {
  expect((await poll([3])).clock).toBeLessThan(3.32);
});

test.each([
  ['a short wait', 0.9, {}],
  ['an event loop that has other work', 200, { turnLength: 5 }],
  ['a runtime that does not poll', 5, { polls: false }],
])('there is no sleep for %s', async (_, duration, options) => {
  expect((await poll([duration], options)).sleeps).toEqual([]);
});

test('a failed mapping is passed on', async () => {
  await expect(idleUntil({ polls: true }, Promise.reject(new Error('lost')))).rejects.toThrow('lost');
});
