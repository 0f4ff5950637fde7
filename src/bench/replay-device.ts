import type { Tape } from './counting-device.ts';

const nothing = (): void => {};

/** A WebGPU device that does no work, and answers each read-back at once with what a real one answered. */
export class ReplayDevice {
  readonly device: GPUDevice;
  readonly #tape: Tape;
  #position = 0;

  /** `recorded` is the device that filled `tape`. Only its limits and features are used. */
  constructor({ limits, features }: GPUDevice, tape: Tape) {
    this.#tape = tape;
    const handle = (): object => ({});
    const device = {
      limits,
      features,
      lost: new Promise(nothing),
      addEventListener: nothing,
      removeEventListener: nothing,
      createBuffer: ({ size, usage }: GPUBufferDescriptor): object => this.#buffer(size, usage),
      createCommandEncoder: idleEncoder,
      createBindGroup: handle,
      createBindGroupLayout: handle,
      createPipelineLayout: handle,
      createShaderModule: handle,
      createComputePipeline: handle,
      createComputePipelineAsync: async (): Promise<object> => handle(),
      pushErrorScope: nothing,
      popErrorScope: async (): Promise<null> => null,
      queue: { submit: nothing, writeBuffer: nothing, onSubmittedWorkDone: async (): Promise<void> => {} },
    };
    this.device = device as unknown as GPUDevice;
  }

  rewind(): void {
    this.#position = 0;
  }

  #buffer(size: number, usage: number): object {
    let unread: ArrayBuffer[] = [];
    return {
      size,
      usage,
      mapAsync: async (): Promise<void> => {
        unread = this.#tape[this.#position++]?.slice() ?? [];
      },
      getMappedRange: (): ArrayBuffer => {
        const range = unread.shift();
        if (!range) throw new Error('The replay asked for a read-back that was not recorded.');
        return range;
      },
      unmap: nothing,
      destroy: nothing,
    };
  }
}

function idleEncoder(): object {
  return {
    beginComputePass: (): object => ({
      setPipeline: nothing,
      setBindGroup: nothing,
      dispatchWorkgroups: nothing,
      dispatchWorkgroupsIndirect: nothing,
      end: nothing,
    }),
    copyBufferToBuffer: nothing,
    clearBuffer: nothing,
    finish: (): object => ({}),
  };
}
