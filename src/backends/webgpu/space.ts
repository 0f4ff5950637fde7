import { knownConstant } from '../../model/sealed.ts';
import { HUGE, type Link, type Space, type Vector } from '../backend.ts';
import { highestOf } from '../selection.ts';
import { GROUP } from './constants.ts';
import type { Recorder } from './recorder.ts';

/** The buffer of a space grows by room for this many vectors at a time. */
const GROWTH = 6;

/** All vectors of a space lie in one buffer, so that a stage needs few bindings however many it uses. */
export class GpuSpace implements Space {
  readonly recorder: Recorder;
  readonly length: number;
  readonly groups: number;
  buffer: GPUBuffer;
  #used = 0;
  /** The offsets of vectors that have been released. */
  readonly #vacant: number[] = [];
  readonly #lists: GPUBuffer[] = [];

  constructor(recorder: Recorder, length: number) {
    this.recorder = recorder;
    this.length = length;
    this.groups = Math.ceil(length / GROUP);
    this.buffer = recorder.buffers.create(0);
    recorder.reserve(this.groups, 0);
  }

  vector(entries?: Float64Array): GpuVector {
    const vector = new GpuVector(this, this.#allocate(4 * GROUP * this.groups));
    if (entries && knownConstant(entries) !== 0) vector.write(entries);
    return vector;
  }

  /** The offset of so many bytes of zeros. */
  #allocate(bytes: number): number {
    const vacant = this.#vacant.pop();
    if (vacant !== undefined) {
      this.recorder.submit((encoder) => encoder.clearBuffer(this.buffer, 4 * vacant, bytes));
      return vacant;
    }
    this.#used += bytes;
    if (this.#used > this.buffer.size) {
      const roomy = Math.min(this.#used + (GROWTH - 1) * bytes, this.recorder.buffers.gpu.bindingBytes);
      this.buffer = this.recorder.enlarge(this.buffer, Math.max(this.#used, roomy));
    }
    return (this.#used - bytes) / 4;
  }

  linkTo(whole: Space, positions: Int32Array): Link {
    const { recorder, length: count } = this;
    const listed = count < whole.length;
    const matrix = listed ? recorder.buffers.create(positions.byteLength) : undefined;
    if (matrix) {
      recorder.buffers.upload(matrix, 0, new Uint32Array(positions));
      this.#lists.push(matrix);
    }
    const move = (into: Vector, from: Vector, spreads: number): void => {
      const [target, source] = [into, from] as GpuVector[];
      const vectors = [target.offset, +listed, spreads];
      const job = {
        count,
        matrix,
        vectors,
        own: target.space.buffer,
        inputs: source.space.buffer,
        input: source.offset,
      };
      recorder.dispatch(recorder.pipelines.standalone('move'), recorder.groupsFor(this.groups), job);
    };
    return {
      pick: (into: Vector, from: Vector): void => move(into, from, 0),
      spread: (into: Vector, from: Vector): void => move(into, from, 1),
    };
  }

  free({ offset }: GpuVector): void {
    this.#vacant.push(offset);
  }

  clear(): void {
    this.release();
    this.buffer = this.recorder.buffers.create(0);
    this.#used = this.#vacant.length = 0;
  }

  release(): void {
    for (const buffer of [this.buffer, ...this.#lists.splice(0)]) this.recorder.discard(buffer);
  }
}

export class GpuVector implements Vector {
  readonly space: GpuSpace;
  /** Where it begins in its space's buffer, in numbers. */
  readonly offset: number;

  constructor(space: GpuSpace, offset: number) {
    this.space = space;
    this.offset = offset;
  }

  write(entries: Float64Array): void {
    const { recorder, buffer } = this.space;
    const capped = new Float32Array(entries.length);
    for (let k = 0; k < capped.length; k++) capped[k] = Math.max(-HUGE.f32, Math.min(entries[k], HUGE.f32));
    recorder.submit();
    recorder.buffers.upload(buffer, 4 * this.offset, capped);
  }

  read(): Promise<Float64Array> {
    return this.space.recorder.read(this.space.buffer, this.offset, this.space.length);
  }

  async highest(count: number): Promise<Int32Array> {
    return highestOf(await this.read(), count);
  }

  release(): void {
    this.space.free(this);
  }
}
