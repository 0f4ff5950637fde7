import { BackendError } from '../model/errors.ts';
import type { Matrix } from '../model/matrix.ts';
import { OperatorMatrix } from '../model/operator.ts';
import type { Settings } from '../model/options.ts';
import type { Backend, Precision } from './backend.ts';
import { CpuBackend } from './cpu/cpu-backend.ts';
import { MpiBackend } from './mpi/mpi-backend.ts';
import { SplitMatrix } from './mpi/split-matrix.ts';
import { type Gpu, mayHaveHardware, openGpu } from './webgpu/device.ts';
import { GpuBackend } from './webgpu/gpu-backend.ts';

/** Below this many nonzeros, `auto` stays on the CPU: a step is over before a GPU has been told about it. */
const LARGE = 2_000_000;

/** Settings of a benchmark, which wants to see what a solve asks of its device. */
export interface ObservedSettings extends Settings {
  /** Takes the place of the process's device when `backend` is `webgpu`. */
  readonly gpu?: Gpu;
}

/**
 * The back end that `settings` ask for, to work on `matrix`. WebGPU has f32 alone, whatever `precision` is wanted.
 * Rejects with a BackendError if a named back end is missing.
 */
export async function openBackend(settings: ObservedSettings, matrix: Matrix, precision: Precision): Promise<Backend> {
  if (matrix instanceof SplitMatrix) return new MpiBackend(matrix.share.world, precision, settings.threads);
  if (settings.backend === 'mpi') {
    throw new BackendError('The mpi back end solves linear programs alone: give the model to solve or solveShare.');
  }
  if (settings.backend === 'webgpu') return new GpuBackend(settings.gpu ?? (await openGpu()));
  if (
    settings.backend === 'auto' &&
    precision === 'f32' &&
    matrix.nonzeros >= LARGE &&
    !(matrix instanceof OperatorMatrix) &&
    mayHaveHardware()
  ) {
    const gpu = await openGpu().catch(() => undefined);
    if (gpu && !gpu.software) return new GpuBackend(gpu);
  }
  return new CpuBackend(precision, settings.threads);
}
