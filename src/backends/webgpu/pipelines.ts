import type { Stage } from '../stage.ts';
import type { Gpu } from './device.ts';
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

  /** Begins to compile, off this thread, those of `shaders` that are new. */
  compileAhead(shaders: readonly Shader[]): void {
    for (const shader of shaders) {
      const known = this.#begun.has(shader.name) || this.#compiled[0].has(shader.name);
      if (!known) this.#begun.set(shader.name, this.#compileAsync(shader));
    }
  }

  /** Resolves when `compileAhead` has ended. A shader that it could not compile fails where it is first used. */
  static async ready({ device }: Gpu): Promise<void> {
    const pipelines = cache.get(device);
    if (pipelines) await Promise.all(pipelines.#begun.values());
  }

  find(shader: Shader, foreignInput: boolean): GPUComputePipeline | undefined {
    return this.#compiled[+foreignInput].get(shader.name);
  }

  compile(shader: Shader, foreignInput: boolean): GPUComputePipeline {
    const pipeline = this.#device.createComputePipeline(this.#describe(shader, foreignInput));
    this.#compiled[+foreignInput].set(shader.name, pipeline);
    return pipeline;
  }

  async #compileAsync(shader: Shader): Promise<void> {
    const withSubgroups = this.#subgroups;
    try {
      this.#compiled[0].set(shader.name, await this.#device.createComputePipelineAsync(this.#describe(shader, false)));
    } catch {
      // Subgroups are new to WGSL, and a runtime may offer the feature before its compiler takes all of it.
      this.#subgroups = false;
      if (withSubgroups) await this.#compileAsync(shader);
    }
  }

  #describe(shader: Shader, foreignInput: boolean): GPUComputePipelineDescriptor {
    const label = shader.name;
    const code = sourceOf(shader, { subgroups: this.#subgroups, foreignInput });
    return { label, layout: this.#layout, compute: { module: this.#device.createShaderModule({ label, code }) } };
  }
}
