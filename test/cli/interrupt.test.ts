import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';

/** A process that runs `work` under Ctrl-C, once its listening thread has had time to start. */
async function started(work) {
  const program = `import { interruptible } from './src/cli/interrupt.ts';
    await interruptible(async (signal) => {
      await new Promise((resolve) => setTimeout(resolve, 1500));
      await new Promise((resolve) => process.stdout.write('ready', resolve));
      ${work}
    });`;
  const child = spawn(process.execPath, ['--import', 'tsx', '--input-type=module', '-e', program], {
    timeout: 25_000,
    killSignal: 'SIGKILL',
  });
  await once(child.stdout, 'data');
  return { child, closed: once(child, 'close') };
}

test.concurrent.each([
  ['blocked', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);'],
  ['waiting', 'await new Promise(() => setInterval(() => {}, 100));'],
])('a second Ctrl-C ends a %s process', async (_, work) => {
  const { child, closed } = await started(work);
  child.kill('SIGINT');
  await setTimeout(1000);
  expect([child.exitCode, child.signalCode]).toEqual([null, null]);
  child.kill('SIGINT');
  const [status, signal] = await closed;
  expect([130, 'SIGINT']).toContain(status ?? signal);
});

test.concurrent('the echo of a first Ctrl-C does not end it', async () => {
  const { child, closed } = await started('while (!signal.aborted) await new Promise((go) => setTimeout(go, 300));');
  child.kill('SIGINT');
  await setTimeout(1);
  child.kill('SIGINT');
  expect(await closed).toEqual([0, null]);
});
