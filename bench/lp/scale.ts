// npm run bench:scale -- [NONZEROS...]
// Memory and set-up as column-restricted LPs grow, each in a process of its own.
import { execFileSync } from 'node:child_process';
import { generateInstance } from '../../src/bench/instances.ts';
import { solve } from '../../src/index.ts';
import { columnRestricted } from './column-restricted.ts';

const COLUMNS_PER_ROW = 10;
const SHAPES = [
  ['cover', 20],
  ['cover', 10],
  ['pack', 20],
  ['pack', 10],
] as const;

/** Solves to 1e-2, and prints the peak memory beyond the input and the time before the first step. */
async function measure(kind: string, perColumn: number, nonzeros: number): Promise<void> {
  await solve(generateInstance('set-cover', 1e5, 1), { threads: 1 });
  const model = columnRestricted(kind, perColumn, COLUMNS_PER_ROW, nonzeros);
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
