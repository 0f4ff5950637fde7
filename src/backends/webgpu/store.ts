import type { Recorder } from './recorder.ts';

/** Uploads that need converting go through an array of this many words. */
const STAGED_WORDS = 2 ** 16;
let staged: ArrayBuffer | undefined;

/** A run of words in a store, which holds one segment of a vector. */
export interface Block {
  readonly store: Store;
  readonly offset: number;
  readonly words: number;
}

/** One buffer for many vectors, so that a stage needs a single binding however many it uses. */
export class Store {
  buffer: GPUBuffer;
  readonly #recorder: Recorder;
  #capacity: number;
  #used = 0;
  readonly #vacant: Block[] = [];
  #users = 0;

  constructor(recorder: Recorder, capacity: number) {
    this.#recorder = recorder;
    this.#capacity = capacity;
    this.buffer = zeros(recorder, capacity);
  }

  /** A block of zeros. */
  allocate(words: number): Block {
    const vacant = this.#vacant.findIndex((block) => block.words === words);
    if (vacant >= 0) {
      const [block] = this.#vacant.splice(vacant, 1);
      this.#recorder.commands.clear(this.buffer, block.offset, words);
      return block;
    }
    if (this.#used + words > this.#capacity) this.#grow(this.#used + words);
    this.#used += words;
    return { store: this, offset: this.#used - words, words };
  }

  free(block: Block): void {
    this.#vacant.push(block);
  }

  /** Each segment that lives here joins, and leaves when its space is released. */
  join(): this {
    this.#users++;
    return this;
  }

  leave(): void {
    if (--this.#users === 0) this.#recorder.commands.recycle(this.buffer);
  }

  #grow(needed: number): void {
    const { commands, gpu } = this.#recorder;
    const old = this.buffer;
    this.#capacity = Math.max(needed, Math.min(2 * this.#capacity, gpu.bindingBytes / 4));
    this.buffer = zeros(this.#recorder, this.#capacity);
    commands.copy(old, 0, this.buffer, 0, this.#used);
    commands.recycle(old);
  }
}

/** A buffer that begins with so many words of zeros. */
export function zeros({ commands }: Recorder, words: number): GPUBuffer {
  const buffer = commands.buffers.acquire(4 * words);
  commands.clear(buffer, 0, words);
  return buffer;
}

/** Writes integers as they are, or numbers as f32, from the word `at` on, after all jobs so far. */
export function upload(
  { commands }: Recorder,
  buffer: GPUBuffer,
  at: number,
  entries: Int32Array | Float64Array,
): void {
  commands.submit();
  if (entries instanceof Int32Array && entries.buffer instanceof ArrayBuffer) {
    commands.buffers.upload(buffer, 4 * at, entries as Int32Array<ArrayBuffer>);
    return;
  }
  staged ??= new ArrayBuffer(4 * STAGED_WORDS);
  for (let first = 0; first < entries.length; first += STAGED_WORDS) {
    const part = entries.subarray(first, first + STAGED_WORDS);
    const words = new (part instanceof Int32Array ? Int32Array : Float32Array)(staged, 0, part.length);
    words.set(part);
    commands.buffers.upload(buffer, 4 * (at + first), words);
  }
}
