// Counts the calls made of a WebGPU device, and keeps what is read back. It knows nothing of the kernels.

export interface DeviceCounts {
  dispatches: number;
  submissions: number;
  mostDispatchesInASubmission: number;
  readBacks: number;
  /** Waits for the device. A read-back that is asked for while another is pending shares that one's wait. */
  roundTrips: number;
  bytesRead: number;
  bytesUploaded: number;
  /** From one buffer to another, on the device. */
  bytesCopied: number;
  buffers: number;
  bytesAllocated: number;
}

/** For each read-back, in the order in which they were asked for, the ranges that were read. */
export type Tape = ArrayBuffer[][];

export class CountingDevice {
  /** Use this in place of the device that is counted. */
  readonly device: GPUDevice;
  counts: DeviceCounts = emptyCounts();
  /** Set this to an empty tape to have it filled. */
  tape?: Tape;
  readonly #dispatchesIn = new WeakMap<GPUCommandBuffer, number>();
  #pending = 0;

  constructor(device: GPUDevice) {
    this.device = overriding(device, {
      queue: this.#countQueue(device.queue),
      createBuffer: (descriptor) => this.#countBuffer(device.createBuffer(descriptor)),
      createCommandEncoder: (descriptor) => this.#countEncoder(device.createCommandEncoder(descriptor)),
    });
  }

  reset(): void {
    this.counts = emptyCounts();
  }

  #countQueue(queue: GPUQueue): GPUQueue {
    return overriding(queue, {
      submit: (commands) => {
        const { counts } = this;
        const list = [...commands];
        const dispatches = list.reduce((sum, command) => sum + (this.#dispatchesIn.get(command) ?? 0), 0);
        counts.submissions++;
        counts.dispatches += dispatches;
        counts.mostDispatchesInASubmission = Math.max(counts.mostDispatchesInASubmission, dispatches);
        return queue.submit(list);
      },
      writeBuffer: (...given): undefined => {
        const [, , data, first = 0, length] = given;
        const width = 'BYTES_PER_ELEMENT' in data ? Number(data.BYTES_PER_ELEMENT) : 1;
        this.counts.bytesUploaded += length === undefined ? data.byteLength - first * width : length * width;
        queue.writeBuffer(...given);
      },
      onSubmittedWorkDone: () => {
        this.counts.roundTrips++;
        return queue.onSubmittedWorkDone();
      },
    });
  }

  #countBuffer(buffer: GPUBuffer): GPUBuffer {
    this.counts.buffers++;
    this.counts.bytesAllocated += buffer.size;
    let ranges: ArrayBuffer[] | undefined;
    afterCall(buffer, 'mapAsync', (mapped: Promise<undefined>) => {
      ranges = this.tape && [];
      if (ranges) this.tape?.push(ranges);
      this.counts.readBacks++;
      if (this.#pending++ === 0) this.counts.roundTrips++;
      const arrive = (): void => void this.#pending--;
      mapped.then(arrive, arrive);
    });
    afterCall(buffer, 'getMappedRange', (range: ArrayBuffer) => {
      this.counts.bytesRead += range.byteLength;
      ranges?.push(range.slice(0));
    });
    return buffer;
  }

  #countEncoder(encoder: GPUCommandEncoder): GPUCommandEncoder {
    let dispatches = 0;
    afterCall(encoder, 'beginComputePass', (pass: GPUComputePassEncoder) => {
      afterCall(pass, 'dispatchWorkgroups', () => dispatches++);
      afterCall(pass, 'dispatchWorkgroupsIndirect', () => dispatches++);
    });
    afterCall(encoder, 'copyBufferToBuffer', (_, given) => {
      // The call is (source, offset, target, offset, size?) or (source, target, size?).
      const [offset, size] = typeof given[1] === 'number' ? [given[1], given[4]] : [0, given[2]];
      this.counts.bytesCopied += Number(size ?? (given[0] as GPUBuffer).size - offset);
    });
    afterCall(encoder, 'finish', (commands: GPUCommandBuffer) => this.#dispatchesIn.set(commands, dispatches));
    return encoder;
  }
}

function emptyCounts(): DeviceCounts {
  return {
    dispatches: 0,
    submissions: 0,
    mostDispatchesInASubmission: 0,
    readBacks: 0,
    roundTrips: 0,
    bytesRead: 0,
    bytesUploaded: 0,
    bytesCopied: 0,
    buffers: 0,
    bytesAllocated: 0,
  };
}

/** A view of `target` with some members replaced. Others who hold `target` see no change. */
function overriding<Target extends object>(target: Target, members: Partial<Target>): Target {
  return new Proxy(target, {
    get(_, key): unknown {
      const member = Reflect.get(Object.hasOwn(members, key) ? members : target, key);
      return typeof member === 'function' ? member.bind(target) : member;
    },
  });
}

/** Shows `observe` each call of a method. It changes the object itself, since WebGPU takes no proxy as an argument. */
function afterCall<Target extends object, Returned>(
  target: Target,
  name: keyof Target,
  observe: (returned: Returned, given: unknown[]) => void,
): void {
  const method = target[name] as (...given: unknown[]) => Returned;
  const value = (...given: unknown[]): Returned => {
    const returned = method.apply(target, given);
    observe(returned, given);
    return returned;
  };
  Object.defineProperty(target, name, { value, configurable: true });
}
