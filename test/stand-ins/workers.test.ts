import { Worker } from 'node:worker_threads';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { POOL_RANGES } from '../../src/backends/cpu/control.ts';
import { positiveModel } from '../support/models.ts';

const model = positiveModel({ kind: 'cover', rows: 20_000, columns: 20_000, perRow: 25 });
const library = () => import('../../src/index.ts');

beforeEach(() => vi.resetModules());
afterEach(() => vi.restoreAllMocks());

function useWorkers(StandIn) {
  const builtIn = process.getBuiltinModule;
  return vi
    .spyOn(process, 'getBuiltinModule')
    .mockImplementation((name) => (name === 'node:worker_threads' ? { Worker: StandIn } : builtIn(name)));
}

/** Workers whose module claims a block of an f32 job, and then runs the statement `ending` in its place. */
function endingInJob(ending) {
  const module = `WebAssembly.Instance = function (_, { env }) {
    const ranges = new BigUint64Array(env.memory.buffer, ${POOL_RANGES});
    const serve = (thread) => {
      for (;;) {
        const range = Atomics.load(ranges, 8 * thread);
        if ((range & 0xffffffffn) >= range >> 32n) continue;
        if (Atomics.compareExchange(ranges, 8 * thread, range, range + 1n) === range) { ${ending} }
      }
    };
    return { exports: { serve } };
  };`;
  return class extends Worker {
    constructor(source, options) {
      super(module + source, options);
    }
  };
}

/** Solves until a worker has won a block, which takes it one try unless the machine is very busy. */
async function failureOf(solveOnce) {
  for (;;) {
    const outcome = await solveOnce().catch((error) => error);
    if (outcome instanceof Error) return outcome;
  }
}

test('a worker that throws in a block fails the solve with its error, and the next solve works', async () => {
  const standIn = useWorkers(endingInJob("throw new RangeError('out of bounds');"));
  const prepared = (await library()).prepare(model, { threads: 2, gap: 0.01, start: {} });
  const error = await failureOf(() => prepared.solve());
  expect(error).toMatchObject({ name: 'BackendError', message: expect.stringContaining('RangeError: out of bounds') });
  standIn.mockRestore();
  expect((await prepared.solve()).status).toBe('solved');
  prepared.release();
});

test('a worker that is killed in a block is not waited for without end', async () => {
  useWorkers(endingInJob('process.exit();'));
  const { solve } = await library();
  let clock = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (clock += 100));
  const error = await failureOf(() => solve(model, { threads: 2, gap: 0.01 }));
  expect(error).toMatchObject({ name: 'BackendError', message: expect.stringContaining('no answer for 60 s') });
});

class Refused {
  constructor() {
    throw new Error('no workers here');
  }
}

class FailingLater {
  on(_, listener) {
    queueMicrotask(() => listener(new Error('no workers here')));
    return { unref() {} };
  }
}

test.each([
  ['is refused', Refused],
  ['fails to start', FailingLater],
])('solves go on without a worker that %s, and say so', async (_, StandIn) => {
  useWorkers(StandIn);
  const { solve } = await library();
  const noted = { status: 'solved', message: expect.stringContaining('no workers here') };
  for (let round = 0; round < 2; round++) expect(await solve(model, { threads: 2, gap: 0.05 })).toMatchObject(noted);
  expect((await solve(model, { threads: 1, gap: 0.05 })).message).toBeUndefined();
});
