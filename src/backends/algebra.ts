import type { Backend, Product, Vector } from './backend.ts';
import type { Scalar } from './scalars.ts';
import { blend } from './stages/algebra.ts';

/** into = source + factor·extra. The vectors may be the same. */
export function addScaled(backend: Backend, into: Vector, source: Vector, factor: Scalar, extra: Vector): void {
  backend.run(blend, { into, first: source, second: extra, firstFactor: 1, secondFactor: factor });
}

export function copy(backend: Backend, into: Vector, source: Vector): void {
  addScaled(backend, into, source, 0, source);
}

/** into = product. */
export function multiply(backend: Backend, into: Vector, product: Product): void {
  backend.run(blend, { into, first: into, second: into, firstFactor: 0, secondFactor: 0 }, product);
}
