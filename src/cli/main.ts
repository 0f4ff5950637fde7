#!/usr/bin/env node
import { interruptible } from './interrupt.ts';
import { run } from './run.ts';

// A reader that has seen enough, such as `head`, closes the pipe; that is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || error.code === 'ERR_STREAM_DESTROYED') return;
  process.stderr.write(`packlp: standard output: ${error.message}\n`);
  process.exit(2);
});

const status = await run(process.argv.slice(2), {
  stdin: () => process.stdin,
  out: (text: string) => new Promise((resolve) => process.stdout.write(text, () => resolve())),
  error: (text: string) => process.stderr.write(text),
  columns: process.stderr.isTTY && process.env.TERM !== 'dumb' ? process.stderr.columns || 80 : undefined,
  interruptible,
  status: 0,
});
process.exitCode = status;
// Shaders that are still compiling, and were not needed after all, must not keep the process waiting.
setTimeout(() => process.stderr.write('', () => process.exit(status)), 100).unref?.();
