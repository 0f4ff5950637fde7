// The runtime adapter for threads: Node and Deno through worker_threads, browsers through Worker.
import { causeText } from '../causes.ts';
import { POOL_FAILURE, POOL_RANGES, POOL_WIDTH } from './control.ts';

/** What a worker needs to join the pool. */
export interface WorkerTask {
  readonly memory: WebAssembly.Memory;
  /** The module for each width of Real, in bytes. */
  readonly modules: Record<number, WebAssembly.Module>;
  readonly thread: number;
}

/** The most threads that a solve uses unless it is told otherwise. */
const DEFAULT_THREADS = 16;

const FAILURE_TEXT = POOL_FAILURE + 4;

/**
 * Runs the module that the pool asks for, until it asks for none. What a job throws goes into shared memory, since the
 * calling thread takes no events while it waits for the job. Kept as text so that bundlers leave it whole.
 */
const WORK = `({ memory, modules, thread }) => {
  const control = new Int32Array(memory.buffer), instances = {};
  for (let width; (width = Atomics.load(control, ${POOL_WIDTH / 4})); ) {
    instances[width] ??= new WebAssembly.Instance(modules[width], { env: { memory } });
    try {
      instances[width].exports.serve(thread);
    } catch (error) {
      if (Atomics.compareExchange(control, ${POOL_FAILURE / 4}, 0, -1) !== 0) return;
      const text = new TextEncoder().encode(String(error)).subarray(0, ${POOL_RANGES - FAILURE_TEXT});
      new Uint8Array(memory.buffer).set(text, ${FAILURE_TEXT});
      Atomics.store(control, ${POOL_FAILURE / 4}, text.length);
      return;
    }
  }
}`;

/** What a worker of the pool on `buffer` threw in a job, if one has. */
export function jobFailure(buffer: ArrayBufferLike): string | undefined {
  const length = Atomics.load(new Int32Array(buffer, POOL_FAILURE, 1), 0);
  // Browsers do not decode from shared memory, hence the copy.
  return length > 0 ? new TextDecoder().decode(new Uint8Array(buffer, FAILURE_TEXT, length).slice()) : undefined;
}

export function canShareMemory(): boolean {
  return typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;
}

export function coreCount(): number {
  const system = globalThis.process?.getBuiltinModule?.('node:os');
  return system?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** How many threads can run at once in a solve that may use `most`. */
export function threadsOnOffer(most: number = DEFAULT_THREADS): number {
  return canShareMemory() ? Math.min(coreCount(), most) : 1;
}

/**
 * Starts a worker that never keeps the process alive, and ends when the pool closes. Nobody waits for it: if it is
 * slow to start, or the platform forbids it, the calling thread does its share. `onFailure` is told why a worker
 * did not start, or ended outside a job.
 */
export function startWorker(task: WorkerTask, onFailure: (reason: string) => void): void {
  const fail = (error: unknown): void => onFailure(causeText(error));
  try {
    const threads = globalThis.process?.getBuiltinModule?.('node:worker_threads');
    if (threads) {
      const source = `(${WORK})(process.getBuiltinModule('node:worker_threads').workerData)`;
      new threads.Worker(source, { eval: true, workerData: task, execArgv: [] }).on('error', fail).unref();
    } else {
      const source = `onmessage = (event) => { (${WORK})(event.data); close(); }`;
      const address = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
      const worker = new Worker(address);
      // The event of a script that was blocked has no message.
      worker.onerror = (event: ErrorEvent): void => fail(event.message || 'the page may not load a worker from blob:');
      worker.postMessage(task);
      URL.revokeObjectURL(address);
    }
  } catch (error) {
    // A content security policy or a permission model may refuse workers.
    fail(error);
  }
}
