import { BackendError } from '../../model/errors.ts';
import { HEAP_START } from './control.ts';

const PAGE = 65536;
const MAX_PAGES = 65536;
const ALIGNMENT = 64;

/** WebAssembly memory with a first-fit allocator. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly shared: boolean;
  /** Views of the control block, valid until the next allocation. */
  words!: Uint32Array;
  floats!: Float64Array;
  readonly #sizes = new Map<number, number>();
  /** Free ranges in address order; the last runs to the end of the address space. */
  readonly #free: { from: number; to: number }[] = [{ from: HEAP_START, to: MAX_PAGES * PAGE - PAGE }];
  /** Memory from here up has never been handed out, so it is still zero. */
  untouched = HEAP_START;

  constructor(shared: boolean) {
    this.shared = shared;
    this.memory = new WebAssembly.Memory({ initial: 32, maximum: MAX_PAGES, shared });
    this.#view();
  }

  get buffer(): ArrayBufferLike {
    return this.words.buffer;
  }

  /** The number of allocations not yet freed. */
  get allocations(): number {
    return this.#sizes.size;
  }

  /** The address of `bytes` bytes on a cache line, padded to a whole one. */
  allocate(bytes: number): number {
    const size = Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    const position = this.#free.findIndex((range) => range.to - range.from >= size);
    if (position < 0) throw new BackendError('The problem needs more than the 4 GiB that WebAssembly can address.');
    const range = this.#free[position];
    const address = range.from;
    this.#reach(address + size);
    range.from += size;
    if (range.from === range.to) this.#free.splice(position, 1);
    this.untouched = Math.max(this.untouched, address + size);
    this.#sizes.set(address, size);
    return address;
  }

  free(address: number): void {
    const size = this.#sizes.get(address);
    if (size === undefined) return;
    this.#sizes.delete(address);
    const free = this.#free;
    let position = free.findIndex((range) => range.from > address);
    if (position < 0) position = free.length;
    const range = { from: address, to: address + size };
    if (free[position]?.from === range.to) range.to = free.splice(position, 1)[0].to;
    if (free[position - 1]?.to === range.from) free[position - 1].to = range.to;
    else free.splice(position, 0, range);
  }

  #reach(end: number): void {
    const pages = this.buffer.byteLength / PAGE;
    if (end <= pages * PAGE) return;
    try {
      this.memory.grow(Math.min(MAX_PAGES, Math.ceil((1.5 * end) / PAGE)) - pages);
    } catch (cause) {
      throw new BackendError(`WebAssembly memory could not grow to ${Math.ceil(end / 2 ** 20)} MiB.`, { cause });
    }
    this.#view();
  }

  #view(): void {
    this.words = new Uint32Array(this.memory.buffer, 0, HEAP_START / 4);
    this.floats = new Float64Array(this.memory.buffer, 0, HEAP_START / 8);
  }
}
