import type { Counters } from '../backend.ts';
import { Buffers } from './buffers.ts';
import { INSTRUCTION_WORDS, JOB_WORDS, MOST_JOBS, RECORD_JOBS, REGISTERS } from './constants.ts';
import type { Gpu } from './device.ts';
import { Pipelines } from './pipelines.ts';
import { idleUntil } from './wait.ts';

/** The words of a record that a shader can see. Records begin at multiples of 256 bytes. */
const RECORD_WINDOW = RECORD_JOBS + MOST_JOBS * JOB_WORDS + REGISTERS * INSTRUCTION_WORDS;
const RECORD_ALIGNMENT = 64;
/** A submission ends at so many words of records, dispatches, or entries visited: long before a driver's watchdog. */
const RECORD_WORDS = 8192;
const MOST_DISPATCHES = 32;
const MOST_WORK = 5e7;
/** About a tenth of a second of work, in entries visited. `catchUp` keeps the device at most twice this behind. */
const MOST_BACKLOG = { hardware: 2e8, software: 2e6 };

/** The buffers of the bindings `scalars`, `own`, `inputs`, `matrix` and `extra`. */
export type Bound = readonly [GPUBuffer, GPUBuffer, GPUBuffer, GPUBuffer, GPUBuffer];

/** Encodes dispatches and copies, and submits them in batches of bounded work. */
export class Commands {
  readonly buffers: Buffers;
  readonly pipelines: Pipelines;
  /** The records of this submission, and where the next begins. */
  readonly words = new Uint32Array(RECORD_WORDS + RECORD_WINDOW);
  record = 0;
  /** Holds the records on the device. It also stands in for read-only bindings that a dispatch does not use. */
  readonly records: GPUBuffer;
  readonly #gpu: Gpu;
  readonly #counters: Counters;
  #bindGroups: { readonly bound: Bound; readonly group: GPUBindGroup }[] = [];
  #encoder?: GPUCommandEncoder;
  #pass?: GPUComputePassEncoder;
  #dispatches = 0;
  #work = 0;
  /** The work since the last wait or `catchUp`, and the promise that all before it is done. */
  #backlog = 0;
  #earlierDone?: Promise<void>;

  constructor(gpu: Gpu, counters: Counters) {
    this.#gpu = gpu;
    this.#counters = counters;
    this.pipelines = Pipelines.of(gpu);
    this.buffers = new Buffers(gpu, counters);
    this.records = this.buffers.create(this.words.byteLength);
  }

  /** Encodes a dispatch whose record runs from `record` up to `end`. */
  dispatch(pipeline: GPUComputePipeline, bound: Bound, groups: number, jobs: number, end: number, work: number): void {
    this.#pass ??= this.#encode().beginComputePass();
    this.#pass.setPipeline(pipeline);
    this.#pass.setBindGroup(0, this.#bindGroup(bound), [4 * this.record]);
    this.#pass.dispatchWorkgroups(groups, jobs);
    this.record = (end + RECORD_ALIGNMENT - 1) & -RECORD_ALIGNMENT;
    this.#counters.dispatches++;
    this.#work += work;
    this.#backlog += work;
    if (++this.#dispatches >= MOST_DISPATCHES || this.#work >= MOST_WORK || this.record > RECORD_WORDS) this.submit();
  }

  /** Offsets and counts are in words, here and below. */
  copy(source: GPUBuffer, first: number, into: GPUBuffer, at: number, count: number): void {
    if (count > 0) this.#encode().copyBufferToBuffer(source, 4 * first, into, 4 * at, 4 * count);
  }

  clear(buffer: GPUBuffer, first: number, count: number): void {
    if (count > 0) this.#encode().clearBuffer(buffer, 4 * first, 4 * count);
  }

  /** Shows `use` the given ranges of a buffer, one after another, when the commands so far have run. */
  read<Result>(
    buffer: GPUBuffer,
    ranges: readonly (readonly [first: number, count: number])[],
    use: (data: ArrayBuffer) => Result,
  ): Promise<Result> {
    const bytes =
      4 *
      Math.max(
        1,
        ranges.reduce((sum, [, count]) => sum + count, 0),
      );
    const staging = this.buffers.acquire(bytes, 'staging');
    let at = 0;
    for (const [first, count] of ranges) {
      this.copy(buffer, first, staging, at, count);
      at += count;
    }
    // A mapping waits only for the commands that touch its buffer.
    if (at === 0) this.copy(buffer, 0, staging, 0, 1);
    this.submit();
    this.#backlog = 0;
    this.#earlierDone = undefined;
    return this.buffers.download(staging, bytes, use);
  }

  submit(): void {
    const encoder = this.#encoder && this.#encode();
    if (!encoder) return;
    this.buffers.failures.watch('run the work', () => {
      this.buffers.upload(this.records, 0, this.words.subarray(0, this.record));
      this.#gpu.device.queue.submit([encoder.finish()]);
    });
    this.#encoder = undefined;
    this.record = this.#dispatches = this.#work = 0;
  }

  /** If MOST_BACKLOG of work has been encoded since the last time, submits it, and waits for the work before that. */
  async catchUp(): Promise<void> {
    if (this.#backlog < MOST_BACKLOG[this.#gpu.software ? 'software' : 'hardware']) return;
    this.submit();
    const before = this.#earlierDone;
    this.#backlog = 0;
    // A failure is reported by the next read.
    this.#earlierDone = this.#gpu.device.queue.onSubmittedWorkDone().catch(() => {});
    if (before) await idleUntil(this.#gpu, before);
  }

  /** Gives back a buffer from `buffers.acquire`. The commands so far may still use it. */
  recycle(buffer: GPUBuffer): void {
    const surplus = this.buffers.recycle(buffer);
    if (surplus) this.destroy(surplus);
  }

  /** Frees the large buffers that building a matrix has left, which a solve will not need again. */
  trim(): void {
    for (const buffer of this.buffers.takeLargeSpares()) this.destroy(buffer);
  }

  destroy(buffer: GPUBuffer): void {
    this.submit();
    this.#bindGroups = this.#bindGroups.filter(({ bound }) => !bound.includes(buffer));
    this.buffers.destroy(buffer);
  }

  /** The encoder, outside any pass. */
  #encode(): GPUCommandEncoder {
    this.#pass?.end();
    this.#pass = undefined;
    this.#encoder ??= this.#gpu.device.createCommandEncoder();
    return this.#encoder;
  }

  #bindGroup(bound: Bound): GPUBindGroup {
    for (let k = this.#bindGroups.length - 1; k >= 0; k--) {
      if (areSame(this.#bindGroups[k].bound, bound)) return this.#bindGroups[k].group;
    }
    const resources = [{ buffer: this.records, size: 4 * RECORD_WINDOW }, ...bound.map((buffer) => ({ buffer }))];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const group = this.buffers.failures.watch('bind its buffers', () =>
      this.#gpu.device.createBindGroup({ layout: this.pipelines.bindings, entries }),
    );
    this.#bindGroups.push({ bound, group });
    return group;
  }
}

export function areSame(first: Bound, second: Bound): boolean {
  for (let k = 0; k < first.length; k++) if (first[k] !== second[k]) return false;
  return true;
}
