// Arithmetic on scalars that may still be on the device. A method states its step sizes and tests with these functions.
// Where the operands are known, as they always are on the CPU, the result is a plain number. Otherwise it is a formula,
// which the device evaluates when a stage needs it, and the host after the next `sync`.
import {
  OP_ADD,
  OP_AT_MOST,
  OP_CHOOSE,
  OP_DIVIDE,
  OP_LESS,
  OP_MAX,
  OP_MIN,
  OP_MULTIPLY,
  OP_SQRT,
  OP_SUBTRACT,
} from './operations.ts';

/** A sum or maximum that a stage took over its space, or a formula of such. `value` is valid after the next `sync`. */
export interface Total {
  readonly value: number;
}

export type Scalar = number | Total;

/** A scalar that is 1 for true and 0 for false. */
export type Condition = Scalar;

/** A total that a device has been asked for. */
export class QueuedTotal implements Total {
  value = Number.NaN;
  pending = true;
  /** Where the device keeps it; 0 until it has a place. */
  slot = 0;
  /** The number of the dispatch that takes it. */
  readonly dispatch: number;

  constructor(dispatch: number) {
    this.dispatch = dispatch;
  }
}

export class Formula implements Total {
  readonly operation: number;
  readonly operands: readonly [Scalar, Scalar, Scalar];
  /** The last of the totals that it waits for. */
  readonly newest: QueuedTotal;
  /** Where the device keeps it; 0 unless a stage has needed it. */
  slot = 0;
  #value?: number;

  constructor(operation: number, operands: readonly [Scalar, Scalar, Scalar], newest: QueuedTotal) {
    this.operation = operation;
    this.operands = operands;
    this.newest = newest;
  }

  get value(): number {
    if (this.newest.pending) return Number.NaN;
    const { operands } = this;
    this.#value ??= evaluate(this.operation, numberOf(operands[0]), numberOf(operands[1]), numberOf(operands[2]));
    return this.#value;
  }

  /** Takes the device's result for a comparison, so that both sides agree on what has run. The rest is redone in f64. */
  settle(onDevice: number): void {
    if (this.operation === OP_LESS || this.operation === OP_AT_MOST) this.#value = onDevice;
  }
}

/** The value of a scalar that is not pending. */
export function numberOf(scalar: Scalar): number {
  return typeof scalar === 'number' ? scalar : scalar.value;
}

/** The last total that `scalar` still waits for, if any. */
export function awaitedBy(scalar: Scalar): QueuedTotal | undefined {
  if (typeof scalar === 'number') return undefined;
  const total = scalar instanceof Formula ? scalar.newest : scalar;
  return total instanceof QueuedTotal && total.pending ? total : undefined;
}

export function isPending(scalar: Scalar): boolean {
  return typeof scalar !== 'number' && awaitedBy(scalar) !== undefined;
}

/** Whether the condition is known to hold. Neither this nor `knownFalse` is true of a pending one. */
export function knownTrue(condition: Condition): boolean {
  return !isPending(condition) && numberOf(condition) !== 0;
}

export function knownFalse(condition: Condition): boolean {
  return !isPending(condition) && numberOf(condition) === 0;
}

function evaluate(operation: number, a: number, b: number, c: number): number {
  switch (operation) {
    case OP_ADD:
      return a + b;
    case OP_SUBTRACT:
      return a - b;
    case OP_MULTIPLY:
      return a * b;
    case OP_DIVIDE:
      return a / b;
    case OP_MIN:
      return Math.min(a, b);
    case OP_MAX:
      return Math.max(a, b);
    case OP_SQRT:
      return Math.sqrt(a);
    case OP_LESS:
      return +(a < b);
    case OP_AT_MOST:
      return +(a <= b);
    default:
      return a !== 0 ? b : c;
  }
}

function later(first: QueuedTotal | undefined, second: QueuedTotal | undefined): QueuedTotal | undefined {
  return !first || (second && second.dispatch > first.dispatch) ? second : first;
}

function apply(operation: number, a: Scalar, b: Scalar = 0, c: Scalar = 0): Scalar {
  if (typeof a === 'number' && typeof b === 'number' && typeof c === 'number') return evaluate(operation, a, b, c);
  const newest = later(awaitedBy(a), later(awaitedBy(b), awaitedBy(c)));
  return newest
    ? new Formula(operation, [a, b, c], newest)
    : evaluate(operation, numberOf(a), numberOf(b), numberOf(c));
}

export const plus = (a: Scalar, b: Scalar): Scalar => (a === 0 ? b : apply(OP_ADD, a, b));
export const minus = (a: Scalar, b: Scalar): Scalar => apply(OP_SUBTRACT, a, b);
export const times = (a: Scalar, b: Scalar): Scalar => (a === 1 ? b : apply(OP_MULTIPLY, a, b));
export const over = (a: Scalar, b: Scalar): Scalar => apply(OP_DIVIDE, a, b);
export const min = (a: Scalar, b: Scalar): Scalar => apply(OP_MIN, a, b);
export const max = (a: Scalar, b: Scalar): Scalar => apply(OP_MAX, a, b);
export const sqrt = (a: Scalar): Scalar => apply(OP_SQRT, a);
export const abs = (a: Scalar): Scalar => max(a, minus(0, a));

/** Comparisons with NaN are false. */
export const less = (a: Scalar, b: Scalar): Condition => apply(OP_LESS, a, b);
export const atMost = (a: Scalar, b: Scalar): Condition => apply(OP_AT_MOST, a, b);

export function choose(condition: Condition, ifTrue: Scalar, ifFalse: Scalar): Scalar {
  if (!isPending(condition)) return numberOf(condition) !== 0 ? ifTrue : ifFalse;
  if (ifTrue === ifFalse) return ifTrue;
  return ifTrue === 1 && ifFalse === 0 ? condition : apply(OP_CHOOSE, condition, ifTrue, ifFalse);
}

export const not = (a: Condition): Condition => choose(a, 0, 1);
export const both = (a: Condition, b: Condition): Condition => choose(a, b, 0);
export const either = (a: Condition, b: Condition): Condition => choose(a, 1, b);

/** `a`, or 1 if that is 0 or NaN. */
export const orOne = (a: Scalar): Scalar => choose(less(0, abs(a)), a, 1);

/** The condition under which a back end's stages run. */
export class Guard {
  condition: Condition = 1;

  /**
   * Calls `queue`, unless `condition` is known to be false. While it is pending, the device decides whether the stages
   * that `queue` runs take effect; a skipped stage has totals of 0. Nothing else is guarded: no write, link or subset.
   */
  onlyIf<Result>(condition: Condition, queue: () => Result): Result | undefined {
    if (knownFalse(condition)) return undefined;
    const outer = this.condition;
    this.condition = both(outer, condition);
    try {
      return queue();
    } finally {
      this.condition = outer;
    }
  }
}
