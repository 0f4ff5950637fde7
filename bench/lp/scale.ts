// npm run bench:scale -- [NONZEROS...]
// Memory and set-up as column-restricted LPs grow, each in a process of its own.
import { execFileSync } from 'node:child_process';
import { generateInstance, logUniform, randomLines } from '../../src/bench/instances.ts';
import { type Model, solve } from '../../src/index.ts';
import { Random } from '../../src/model/random.ts';

const COLUMNS_PER_ROW = 10;
const SHAPES = [
  ['cover', 20],
  ['cover', 10],
  ['pack', 20],
  ['pack', 10],
] as const;

/** Each column has a size of its own, from 1 to 10, in all its rows. The matrix is given with its values. */
function columnRestricted(kind: string, perColumn: number, nonzeros: number): Model {
  const random = new Random(1);
  const columns = nonzeros / perColumn;
  const rows = columns / COLUMNS_PER_ROW;
  const lines = randomLines(random, columns, rows, perColumn, 0);
  const cost = logUniform(random, columns, 0.5);
  const values = new Float64Array(nonzeros);
  for (let column = 0; column < columns; column++) {
    const size = 1 + 9 * random.next();
    values.fill(size, column * perColumn, (column + 1) * perColumn);
    cost[column] *= size;
  }
  const matrix = { format: 'csc', rows, columns, ...lines, values } as const;
  return kind === 'cover' ? { sense: 'min', cost, matrix, rowLower: 10 } : { sense: 'max', cost, matrix, rowUpper: 10 };
}

/** Solves to 1e-2, and prints the peak memory beyond the input and the time before the first step. */
async function measure(kind: string, perColumn: number, nonzeros: number): Promise<void> {
  await solve(generateInstance('set-cover', 1e5, 1), { threads: 1 });
  const model = columnRestricted(kind, perColumn, nonzeros);
  const before = process.memoryUsage().rss;
  let setUp = 0;
  const began = performance.now();
  const onProgress = (): void => {
    setUp ||= performance.now() - began;
  };
  const { status, passes } = await solve(model, { gap: 1e-2, backend: 'cpu', onProgress });
  const seconds = (performance.now() - began) / 1000;
  const bytes = (1024 * process.resourceUsage().maxRSS - before) / nonzeros;
  const figures = [passes.toFixed(0), (setUp / 1000).toFixed(2), seconds.toFixed(2), bytes.toFixed(1)];
  console.log(`| ${[kind, perColumn, nonzeros.toExponential(0), status, ...figures].join(' | ')} |`);
}

const [first, ...rest] = process.argv.slice(2);
if (first === '--child') await measure(rest[0], Number(rest[1]), Number(rest[2]));
else {
  console.log('| LP | Entries a column | Nonzeros | Status | Passes | Set-up, s | Solve, s | Bytes a nonzero |');
  console.log(`${'|---'.repeat(8)}|`);
  for (const [kind, perColumn] of SHAPES) {
    for (const size of first ? [first, ...rest] : ['1e6', '1e7', '1e8']) {
      execFileSync(process.execPath, [process.argv[1], '--child', kind, `${perColumn}`, size], { stdio: 'inherit' });
    }
  }
}
