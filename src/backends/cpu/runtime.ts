import type { Precision } from '../backend.ts';
import { POOL_EPOCH, POOL_WIDTH } from './control.ts';
import { Heap } from './heap.ts';
import { type Kernels, kernelModule } from './kernels.ts';
import { canShareMemory, startWorker } from './workers.ts';

/** WebAssembly memory never shrinks, so a runtime that has had no user for this long is dropped, in milliseconds. */
const IDLE_LIFE = 2000;

let current: Runtime | undefined;

/** The memory, modules and workers that all CPU solves of a process share. */
export class Runtime {
  readonly heap = new Heap(canShareMemory());
  readonly #kernels: Partial<Record<Precision, Kernels>> = {};
  #workers = 0;
  #users = 0;
  #timer?: ReturnType<typeof setTimeout>;

  /** The process's runtime. Each call needs a `leave`. */
  static enter(): Runtime {
    current ??= new Runtime();
    current.#users++;
    clearTimeout(current.#timer);
    return current;
  }

  leave(): void {
    if (--this.#users > 0) return;
    this.#timer = setTimeout(() => this.#close(), IDLE_LIFE);
    if (typeof this.#timer === 'object') this.#timer.unref();
    else (globalThis as { Deno?: { unrefTimer(timer: number): void } }).Deno?.unrefTimer(this.#timer);
  }

  kernels(precision: Precision): Kernels {
    const { memory, shared } = this.heap;
    this.#kernels[precision] ??= new WebAssembly.Instance(kernelModule(precision, shared), { env: { memory } })
      .exports as unknown as Kernels;
    return this.#kernels[precision];
  }

  /** The calling thread and all workers that have been started. */
  get poolSize(): number {
    return this.#workers + 1;
  }

  /** How many of the wanted `threads` a job may use. Missing workers are started if `mayStart`. */
  recruit(threads: number, mayStart: boolean): number {
    if (!mayStart || !this.heap.shared) return Math.min(threads, this.#workers + 1);
    if (this.#workers === 0) Atomics.store(this.heap.words, POOL_WIDTH / 4, 4);
    while (this.#workers < threads - 1) {
      const modules = { 4: kernelModule('f32', true), 8: kernelModule('f64', true) };
      startWorker({ memory: this.heap.memory, modules, thread: ++this.#workers });
    }
    return threads;
  }

  #close(): void {
    current = undefined;
    if (this.#workers === 0) return;
    const control = new Int32Array(this.heap.buffer, 0, this.heap.words.length);
    Atomics.store(control, POOL_WIDTH / 4, 0);
    Atomics.add(control, POOL_EPOCH / 4, 1);
    Atomics.notify(control, POOL_EPOCH / 4);
  }
}
