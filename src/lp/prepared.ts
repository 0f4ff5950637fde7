import type { Backend, LoadedMatrix, Precision } from '../backends/backend.ts';
import { chooseBackend } from '../backends/open.ts';
import type { Gpu } from '../backends/webgpu/device.ts';
import { checkKeys } from '../model/check.ts';
import { InputError } from '../model/errors.ts';
import type { Matrix } from '../model/matrix.ts';
import { checkModel, type Model, type Program, programOn } from '../model/model.ts';
import { checkOptions, type Options } from '../model/options.ts';
import type { Result } from '../model/result.ts';
import { SparseMatrix } from '../model/sparse.ts';
import { Driver } from './driver.ts';
import type { OpenedBackend, Opener } from './fallback.ts';
import { PLAIN_LP } from './placement.ts';
import { LP_METHODS, solveLpUnder } from './solve-lp.ts';

const CHANGEABLE = ['cost', 'offset', 'rowLower', 'rowUpper', 'lower', 'upper'] as const;

/** New costs and bounds for a prepared model. What is left out stays as it is. */
export type ModelChanges = Partial<Pick<Model, (typeof CHANGEABLE)[number]>>;

/** An LP whose matrix stays on its back end from one solve to the next. */
export interface PreparedModel {
  /** Applies `changes` for this and later solves, and starts from the last answer unless `options.start` is given. */
  solve(changes?: ModelChanges, options?: Options): Promise<Result>;
  /** Frees the back end's memory once the solves already asked for have ended. */
  release(): void;
}

/** Validates `model` once for a series of solves, which run one after another. `defaults` apply to each. */
export function prepare(model: Model, defaults: Options = {}): PreparedModel {
  let program: Program = checkModel(model);
  if (program.integer && !checkOptions(defaults, LP_METHODS).relax) {
    throw new InputError('integer', 'a prepared model is an LP; pass relax: true, or use solve for whole answers');
  }
  const kept = new Map<string, KeptBackend>();
  let last: Result | undefined;
  let queue: Promise<unknown> = Promise.resolve();
  let released = false;

  const open: Opener = async (settings, matrix, precision, note) => {
    const choice = await chooseBackend(settings, matrix, precision, note);
    const key = choice.gpu ? 'webgpu' : `cpu ${settings.threads} ${precision}`;
    let backend = kept.get(key);
    // A device that was lost between two solves has been replaced by now.
    if (backend?.gpu !== choice.gpu) backend?.discard();
    if (!backend || backend.discarded) backend = new KeptBackend(choice.open(), choice.gpu);
    kept.set(key, backend);
    return backend;
  };
  const solveNext = async (changes: ModelChanges, options: Options): Promise<Result> => {
    checkKeys(changes, 'changes', CHANGEABLE);
    const start = last?.witness ? undefined : last;
    const settings = checkOptions({ start, ...defaults, ...options }, LP_METHODS);
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    program = programOn(program.matrix, { ...program, ...Object.fromEntries(given) });
    last = await solveLpUnder(new Driver(program.sense, settings, PLAIN_LP), program, open);
    return last;
  };
  return {
    solve: (changes: ModelChanges = {}, options: Options = {}): Promise<Result> => {
      if (released) return Promise.reject(new InputError('model', 'this prepared model has been released'));
      const result = queue.then(() => solveNext(changes, options));
      queue = result.catch(() => {});
      return result;
    },
    release: (): void => {
      released = true;
      void queue.then(() => {
        for (const backend of kept.values()) backend.discard();
        kept.clear();
      });
    },
  };
}

/** A back end that outlives a solve, and keeps the last sparse matrix that it loaded. */
class KeptBackend implements OpenedBackend {
  readonly inner: Backend;
  readonly gpu: Gpu | undefined;
  discarded = false;
  readonly name: Backend['name'];
  readonly precision: Precision;
  readonly counters: Backend['counters'];
  readonly guard: Backend['guard'];
  readonly run: Backend['run'];
  readonly sync: Backend['sync'];
  readonly catchUp: Backend['catchUp'];
  #held?: { readonly matrix: SparseMatrix; readonly loaded: LoadedMatrix };

  constructor(inner: Backend, gpu: Gpu | undefined) {
    this.inner = inner;
    this.gpu = gpu;
    this.name = inner.name;
    this.precision = inner.precision;
    this.counters = inner.counters;
    this.guard = inner.guard;
    this.run = inner.run.bind(inner);
    this.sync = inner.sync.bind(inner);
    this.catchUp = inner.catchUp?.bind(inner);
  }

  load(matrix: Matrix): LoadedMatrix {
    if (!(matrix instanceof SparseMatrix)) return this.inner.load(matrix);
    if (!this.#held || !areEqual(this.#held.matrix, matrix)) {
      this.#held?.loaded.release();
      this.#held = undefined;
      this.#held = { matrix, loaded: this.inner.load(matrix) };
    }
    const { loaded } = this.#held;
    const release = (): void => {
      loaded.byRow.space.clear?.();
      loaded.byColumn.space.clear?.();
    };
    return { ...loaded, release };
  }

  release(): void {}

  discard(): void {
    if (!this.discarded) this.inner.release();
    this.discarded = true;
  }
}

/** A solve that drops lines or adds slacks builds its matrix afresh, so entries are compared where arrays differ. */
function areEqual(first: SparseMatrix, second: SparseMatrix): boolean {
  if (first.storedBy !== second.storedBy || first.width !== second.width) return false;
  return (['starts', 'indices', 'values'] as const).every((key) => {
    const [own, other] = [first.lines[key], second.lines[key]];
    if (own === other) return true;
    if (!own || own.length !== other?.length) return false;
    for (let k = 0; k < own.length; k++) if (own[k] !== other[k]) return false;
    return true;
  });
}
