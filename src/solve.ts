import { sweepsFor } from './backends/cpu/sweeps.ts';
import { solveProgram } from './integer/solve-integer.ts';
import { LP_METHODS } from './lp/solve-lp.ts';
import { checkModel, type Model } from './model/model.ts';
import { isNamedModel, type NamedModel, type NamedResult, solveByName } from './model/named.ts';
import { checkOptions, type Options } from './model/options.ts';
import type { Result } from './model/result.ts';

/**
 * Solves a linear program, with whole values in its integer columns unless `options.relax` is set. The status, the
 * objective and the bound are checked in f64 on `model` itself, which is never changed.
 * Rejects with an InputError for a bad model or option, and a BackendError for a missing back end.
 */
export function solve(model: Model, options?: Options): Promise<Result>;
export function solve(model: NamedModel, options?: Options): Promise<NamedResult>;
export async function solve(model: Model | NamedModel, options: Options = {}): Promise<Result> {
  if (isNamedModel(model)) return solveByName(model, (plain) => solve(plain, options));
  const settings = checkOptions(options, LP_METHODS);
  return solveProgram(checkModel(model, sweepsFor(settings)), settings);
}
