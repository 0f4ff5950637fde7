import {
  asIntegers,
  checkChoice,
  checkCount,
  checkIndices,
  checkKeys,
  checkList,
  checkSealed,
  describe,
  MAX_COUNT,
} from './check.ts';
import {
  checkDense,
  checkDenseRows,
  checkNdArray,
  type DenseMatrixInput,
  type DenseRowsInput,
  isDenseRows,
  isNdArray,
  type NdArrayInput,
} from './dense-input.ts';
import { InputError } from './errors.ts';
import { IntervalMatrix } from './interval.ts';
import { areDistinctWithin, canonicalLines, groupEntries } from './lines.ts';
import type { Matrix } from './matrix.ts';
import { checkOperator, type OperatorMatrixInput } from './operator-input.ts';
import { extremesOf } from './sealed.ts';
import { SparseMatrix } from './sparse.ts';

/** Compressed rows (`csr`) or columns (`csc`). Repeated entries add up. */
export interface CompressedMatrixInput {
  readonly format: 'csr' | 'csc';
  readonly rows: number;
  readonly columns: number;
  /** Where each row (or column) begins in `indices`, then the number of entries. */
  readonly starts: ArrayLike<number>;
  readonly indices: ArrayLike<number>;
  /** Default: all ones. */
  readonly values?: ArrayLike<number>;
}

/** Entries in any order. Repeated entries add up. */
export interface CoordinateMatrixInput {
  readonly format: 'coo';
  readonly rows: number;
  readonly columns: number;
  /** The row of each entry. */
  readonly starts?: ArrayLike<number>;
  /** The column of each entry. */
  readonly indices?: ArrayLike<number>;
  /** A clearer name for `starts`; give one of the two. */
  readonly rowIndices?: ArrayLike<number>;
  /** A clearer name for `indices`; give one of the two. */
  readonly columnIndices?: ArrayLike<number>;
  /** Default: all ones. */
  readonly values?: ArrayLike<number>;
}

/** Each column is a run of consecutive rows, so a product takes time in rows plus columns, not in nonzeros. */
export interface IntervalMatrixInput {
  readonly format: 'interval';
  /** With the rows of `below`. */
  readonly rows: number;
  readonly columns: number;
  /** Column j holds the rows from `starts[j]` up to, but not including, `ends[j]`. */
  readonly starts: ArrayLike<number>;
  readonly ends: ArrayLike<number>;
  /** The entry of each column throughout its run. Default: all ones. */
  readonly values?: ArrayLike<number>;
  /** The last rows, with entries anywhere. */
  readonly below?: ExplicitMatrixInput;
}

type ExplicitMatrixInput =
  CompressedMatrixInput | CoordinateMatrixInput | DenseMatrixInput | DenseRowsInput | NdArrayInput;

export type MatrixInput = ExplicitMatrixInput | IntervalMatrixInput | OperatorMatrixInput;

const SPARSE_KEYS = ['format', 'rows', 'columns', 'starts', 'indices', 'values'];

/** Validates a user's matrix. Typed arrays are shared with the result where they can be, and never written to. */
export function checkMatrix(input: MatrixInput, place: string = 'matrix'): Matrix {
  if (typeof input !== 'object' || input === null) {
    throw new InputError(place, `expected an object, got ${describe(input)}`);
  }
  if (isDenseRows(input)) return checkDenseRows(input, place);
  if (isNdArray(input)) return checkNdArray(input, place);
  checkChoice(input.format, `${place}.format`, ['csr', 'csc', 'coo', 'dense', 'interval', 'operator']);
  if (input.format === 'dense') return checkDense(input, place);
  if (input.format === 'interval') return checkIntervals(input, place);
  if (input.format === 'operator') return checkOperator(input, place);
  return input.format === 'coo' ? checkCoordinates(input, place) : checkCompressed(input, place);
}

function checkIntervals(input: IntervalMatrixInput, place: string): IntervalMatrix {
  checkKeys(input, place, ['format', 'rows', 'columns', 'starts', 'ends', 'values', 'below']);
  const rows = checkCount(input.rows, `${place}.rows`);
  const columns = checkCount(input.columns, `${place}.columns`);
  const below = input.below === undefined ? undefined : checkMatrix(input.below, `${place}.below`);
  if (below && !(below instanceof SparseMatrix && below.columns === columns && below.rows <= rows)) {
    throw new InputError(`${place}.below`, `expected explicit entries in ${columns} columns and at most ${rows} rows`);
  }
  const positions = rows - (below?.rows ?? 0);
  const starts = checkIndices(input.starts, `${place}.starts`, positions + 1, columns);
  const ends = checkIndices(input.ends, `${place}.ends`, positions + 1, columns);
  const reversed = ends.findIndex((end, column) => end < starts[column]);
  if (reversed >= 0) throw new InputError(`${place}.ends[${reversed}]`, `${ends[reversed]} is less than its start`);
  return new IntervalMatrix({ positions, starts, ends, heights: checkValues(input.values, place, columns), below });
}

function checkCompressed(input: CompressedMatrixInput, place: string): SparseMatrix {
  checkKeys(input, place, SPARSE_KEYS);
  const rows = checkCount(input.rows, `${place}.rows`);
  const columns = checkCount(input.columns, `${place}.columns`);
  const [count, width] = input.format === 'csr' ? [rows, columns] : [columns, rows];
  const starts = checkIndices(input.starts, `${place}.starts`, MAX_COUNT + 1, count + 1);
  if (starts[0] !== 0) throw new InputError(`${place}.starts[0]`, `expected 0, got ${starts[0]}`);
  const fallen = firstFall(starts);
  if (fallen > 0)
    throw new InputError(`${place}.starts[${fallen}]`, `${starts[fallen]} is less than the start before it`);
  const indices = asIntegers(checkList(input.indices, `${place}.indices`, starts[count]));
  const distinct = areDistinctWithin({ starts, indices }, width);
  if (!distinct) checkIndices(input.indices, `${place}.indices`, width);
  const values = checkValues(input.values, place, indices.length);
  const given = new SparseMatrix(rows, columns, input.format === 'csr' ? 'row' : 'column', { starts, indices, values });
  return summed(given, distinct, place);
}

/** The position of the first number that is less than the one before it, or 0. */
function firstFall(numbers: Int32Array): number {
  for (let k = 1; k < numbers.length; k++) if (numbers[k] < numbers[k - 1]) return k;
  return 0;
}

function checkCoordinates(input: CoordinateMatrixInput, place: string): SparseMatrix {
  const [rowKey, columnKey] = input.rowIndices
    ? (['rowIndices', 'columnIndices'] as const)
    : (['starts', 'indices'] as const);
  checkKeys(input, place, ['format', 'rows', 'columns', rowKey, columnKey, 'values']);
  const rows = checkCount(input.rows, `${place}.rows`);
  const columns = checkCount(input.columns, `${place}.columns`);
  const entryRows = checkIndices(input[rowKey], `${place}.${rowKey}`, rows);
  const entryColumns = checkIndices(input[columnKey], `${place}.${columnKey}`, columns, entryRows.length);
  const lines = groupEntries(rows, entryRows, entryColumns, checkValues(input.values, place, entryRows.length));
  return summed(new SparseMatrix(rows, columns, 'row', lines), areDistinctWithin(lines, columns), place);
}

/** The matrix without zeros or repeated entries. Entries that are each finite may not be so together. */
function summed(
  { rows, columns, storedBy, lines, width }: SparseMatrix,
  distinct: boolean,
  place: string,
): SparseMatrix {
  const matrix = new SparseMatrix(rows, columns, storedBy, canonicalLines(lines, width, distinct));
  if (distinct) return matrix;
  const { least, most } = extremesOf(matrix.lines.values ?? new Float64Array(0));
  if (least > -Infinity && most < Infinity) return matrix;
  const { starts, indices, values = [] } = matrix.byRow();
  const at = values.findIndex((value) => !Number.isFinite(value));
  const row = starts.findLastIndex((start) => start <= at);
  throw new InputError(place, `the entries in row ${row}, column ${indices[at]} add up to more than a number can hold`);
}

function checkValues(values: unknown, place: string, count: number): Float64Array | undefined {
  return values === undefined ? undefined : checkSealed(values, `${place}.values`, count);
}
