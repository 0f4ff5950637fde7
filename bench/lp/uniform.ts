import type { Model } from '../../src/index.ts';

/** Entries a column, and columns for each row. */
const SHAPES = { cover: [10, 40], pack: [5, 5] } as const;

/**
 * The LPs on which the GPU's counts are stated. Each column has a whole size from 1 to 8 in random rows, and a cost of
 * 1 to 10 times that. Row bounds are whole, from 8 to 15. The numbers come from Numerical Recipes' congruential generator.
 */
export function uniformLp(kind: keyof typeof SHAPES, nonzeros: number): Model {
  let state = 1;
  const uniform = (): number => {
    state = (1664525 * state + 1013904223) % 2 ** 32;
    return Math.floor(state / 2 ** 8) / 2 ** 24;
  };
  const below = (count: number): number => Math.floor(count * uniform());
  const [perColumn, columnsPerRow] = SHAPES[kind];
  const columns = Math.round(nonzeros / perColumn);
  const rows = Math.max(perColumn, Math.round(columns / columnsPerRow));
  const starts = new Int32Array(columns + 1).map((_, column) => perColumn * column);
  const indices = new Int32Array(perColumn * columns);
  const values = new Float64Array(indices.length);
  const cost = new Float64Array(columns).map((_, column) => {
    const chosen = new Set([column % rows]);
    while (chosen.size < perColumn) chosen.add(below(rows));
    indices.set(Int32Array.from(chosen).sort(), starts[column]);
    const size = 1 + below(8);
    values.fill(size, starts[column], starts[column + 1]);
    return size * (1 + 9 * uniform());
  });
  const bounds = new Float64Array(rows).map(() => 8 + below(8));
  const matrix = { format: 'csc', rows, columns, starts, indices, values } as const;
  return {
    cost,
    matrix,
    ...(kind === 'cover' ? { sense: 'min', rowLower: bounds } : { sense: 'max', rowUpper: bounds }),
  };
}
