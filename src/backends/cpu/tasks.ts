import { JOB_PARTIALS, JOB_SCALARS, JOB_STAGE, JOB_VECTORS, TASK_SET } from './control.ts';
import type { Heap } from './heap.ts';
import type { CpuContext } from './space.ts';

/** A task of assembly/tasks.ts, where the functions name their arguments. */
export interface Task {
  readonly task: number;
  readonly items: number;
  /** Default: one for each thread. */
  readonly parts?: number;
  /** In entries of a product, which decides the number of threads. Default: one for each item. */
  readonly work?: number;
  readonly scalar?: number;
}

export function runTask(context: CpuContext, task: Task, args: readonly number[]): void {
  const threads = context.threadsFor(task.work ?? task.items);
  const parts = task.parts ?? threads;
  writeTask(context.heap, task, parts, args);
  context.kernels.run(parts, threads);
}

/** Makes a task the job in the control block. */
export function writeTask(
  { words, floats }: Heap,
  { task, items, scalar }: Task,
  parts: number,
  args: readonly number[],
): void {
  words[JOB_STAGE / 4] = task;
  words[JOB_PARTIALS / 4] = 0;
  words[JOB_VECTORS / 4] = items;
  words[JOB_VECTORS / 4 + 1] = parts;
  for (let k = 0; k < args.length; k++) words[JOB_VECTORS / 4 + 2 + k] = args[k];
  floats[JOB_SCALARS / 8] = scalar ?? 0;
}

/** Sets all numbers in `bytes` bytes, rounded up to whole registers. */
export function setAll(context: CpuContext, address: number, bytes: number, value: number): void {
  runTask(context, { task: TASK_SET, items: Math.ceil(bytes / 16), scalar: value }, [address]);
}
