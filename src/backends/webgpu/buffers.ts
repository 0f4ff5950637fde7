import { BackendError } from '../../model/errors.ts';
import type { Counters } from '../backend.ts';
import type { Gpu } from './device.ts';
import { idleUntil } from './wait.ts';

/** Flags of GPUBufferUsage and GPUMapMode; Dawn does not install the globals. */
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [1, 4, 8, 64, 128];
const USAGE = { storage: STORAGE | COPY_SRC | COPY_DST, uniform: UNIFORM | COPY_DST, staging: MAP_READ | COPY_DST };

/** Owns the buffers of one solve, and counts their traffic. */
export class Buffers {
  readonly gpu: Gpu;
  readonly #counters: Counters;
  readonly #live = new Set<GPUBuffer>();

  constructor(gpu: Gpu, counters: Counters) {
    this.gpu = gpu;
    this.#counters = counters;
  }

  /** A zeroed buffer. */
  create(bytes: number, usage: keyof typeof USAGE = 'storage'): GPUBuffer {
    const { name, device, bindingBytes } = this.gpu;
    if (usage === 'storage' && bytes > bindingBytes) {
      throw new BackendError(`The vectors need a binding of ${bytes} bytes, and ${name} allows ${bindingBytes}.`);
    }
    const buffer = device.createBuffer({ size: Math.max(16, bytes), usage: USAGE[usage] });
    this.#live.add(buffer);
    return buffer;
  }

  /** `data` must not be on shared memory, which crashes Dawn. */
  upload(buffer: GPUBuffer, byteOffset: number, data: Uint32Array<ArrayBuffer> | Float32Array<ArrayBuffer>): void {
    if (data.length > 0) this.gpu.device.queue.writeBuffer(buffer, byteOffset, data);
    this.#counters.bytesUploaded += data.byteLength;
  }

  /** The first `count` numbers of a staging buffer, once the work submitted so far is done. Destroys the buffer. */
  async download(staging: GPUBuffer, count: number): Promise<Float64Array> {
    this.#counters.readBacks++;
    this.#counters.bytesRead += 4 * count;
    try {
      await idleUntil(this.gpu, staging.mapAsync(MAP_READ));
      return new Float64Array(new Float32Array(staging.getMappedRange(), 0, count));
    } catch (cause) {
      throw new BackendError(`The WebGPU device (${this.gpu.name}) was lost.`, { cause });
    } finally {
      this.destroy(staging);
    }
  }

  destroy(buffer: GPUBuffer): void {
    if (this.#live.delete(buffer)) buffer.destroy();
  }

  release(): void {
    for (const buffer of this.#live) this.destroy(buffer);
  }
}
