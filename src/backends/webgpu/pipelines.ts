import type { Stage } from '../stage.ts';
import type { Gpu } from './device.ts';
import type { Failures } from './failures.ts';
import type { Kernel } from './kernels.ts';
import { sourceOf } from './sources.ts';

/** GPUShaderStage.COMPUTE; Dawn does not install the global. */
const COMPUTE = 4;
const READ = 'read-only-storage';

export type Shader = Stage | Kernel;

const cache = new WeakMap<GPUDevice, Pipelines>();

/** A device's compiled shaders. All share the bindings of shaders/shared/bindings.wgsl. */
export class Pipelines {
  readonly bindings: GPUBindGroupLayout;
  readonly #device: GPUDevice;
  readonly #layout: GPUPipelineLayout;
  /** By name: those whose input lies with their own vectors, and those with a foreign input. */
  readonly #compiled = [new Map<string, GPUComputePipeline>(), new Map<string, GPUComputePipeline>()];
  readonly #begun = new Map<string, Promise<void>>();
  #subgroups: boolean;

  static of(gpu: Gpu): Pipelines {
    const pipelines = cache.get(gpu.device) ?? new Pipelines(gpu);
    cache.set(gpu.device, pipelines);
    return pipelines;
  }

  private constructor({ device, subgroups }: Gpu) {
    const types = [READ, 'storage', 'storage', READ, READ, READ] as const;
    const entries = types.map((type, binding) => ({
      binding,
      visibility: COMPUTE,
      buffer: { type, hasDynamicOffset: binding === 0 },
    }));
    this.#device = device;
    this.#subgroups = subgroups;
    this.bindings = device.createBindGroupLayout({ entries });
    this.#layout = device.createPipelineLayout({ bindGroupLayouts: [this.bindings] });
  }

  /** Compiles, off this thread, those of `shaders` that are new. One that fails here fails again where it is used. */
  async compileAhead(shaders: readonly Shader[], foreignInput: boolean = false): Promise<void> {
    const compile = (shader: Shader): Promise<void> | undefined => {
      const key = `${shader.name} ${foreignInput}`;
      if (!this.#begun.has(key) && !this.find(shader, foreignInput)) {
        this.#begun.set(key, this.#compileAsync(shader, foreignInput));
      }
      return this.#begun.get(key);
    };
    await Promise.all(shaders.map(compile));
  }

  find(shader: Shader, foreignInput: boolean): GPUComputePipeline | undefined {
    return this.#compiled[+foreignInput].get(shader.name);
  }

  /** Compiles a shader now. If that turns out to fail, the next solve tries again. */
  compile(shader: Shader, foreignInput: boolean, failures: Failures): GPUComputePipeline {
    const create = (): GPUComputePipeline => this.#device.createComputePipeline(this.#describe(shader, foreignInput));
    const pipeline = failures.watch(`compile ${shader.name}`, create, () => {
      this.#compiled[+foreignInput].delete(shader.name);
      this.#distrustSubgroups(shader);
    });
    this.#compiled[+foreignInput].set(shader.name, pipeline);
    return pipeline;
  }

  async #compileAsync(shader: Shader, foreignInput: boolean): Promise<void> {
    const withSubgroups = this.#subgroups;
    try {
      const pipeline = await this.#device.createComputePipelineAsync(this.#describe(shader, foreignInput));
      this.#compiled[+foreignInput].set(shader.name, pipeline);
    } catch {
      this.#distrustSubgroups(shader);
      if (withSubgroups && !this.#subgroups) await this.#compileAsync(shader, foreignInput);
    }
  }

  /** A runtime may offer subgroups before its compiler takes all of their WGSL. Only stages use them. */
  #distrustSubgroups(failed: Shader): void {
    if ('sums' in failed) this.#subgroups = false;
  }

  #describe(shader: Shader, foreignInput: boolean): GPUComputePipelineDescriptor {
    const label = shader.name;
    const code = sourceOf(shader, { subgroups: this.#subgroups, foreignInput });
    return { label, layout: this.#layout, compute: { module: this.#device.createShaderModule({ label, code }) } };
  }
}
