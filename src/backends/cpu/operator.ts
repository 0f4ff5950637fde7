import type { Combine, LoadedMatrix, Operator } from '../backend.ts';
import { COMBINE_GIVEN } from '../combine.ts';
import { restrictingBy } from '../selection.ts';
import { JOB_COMBINE, JOB_INPUT } from './control.ts';
import type { Blocks, CpuSpace, CpuVector } from './space.ts';

/** What a layout implements to run on the CPU. */
export interface CpuOperator extends Operator {
  readonly space: CpuSpace;
  /** The work of one product, in entries. */
  readonly entries: number;
  /** Describes the product in the control block, and returns the blocks to run it in. */
  prepare(combine: Combine, input: CpuVector): Blocks;
}

/** `prepare` for a layout that has already computed the whole product into a vector. */
export function prepareGiven(product: CpuVector): Blocks {
  const { words } = product.space.context.heap;
  words[JOB_COMBINE / 4] = COMBINE_GIVEN;
  words[JOB_INPUT / 4] = product.address;
  return product.space.blocks;
}

/** The matrix of two orientations whose memory belongs to their spaces. */
export function pairOperators(
  byRow: CpuOperator,
  byColumn: CpuOperator,
  cut?: (rows: Int32Array, columns: Int32Array) => LoadedMatrix,
): LoadedMatrix {
  const release = (): void => {
    byRow.space.release();
    byColumn.space.release();
  };
  const restrict = cut && restrictingBy({ byRow, byColumn }, cut);
  return { nonzeros: byRow.entries, byRow, byColumn, restrict, release };
}
