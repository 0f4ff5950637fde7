// How well each solver stops: npm run bench:limits -- [--entries N] [--cut-off SECONDS] [SOLVER[/VARIANT]...]
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { CASES, STOPPING_CASES } from './cases.ts';
import type { Ending, Measurement } from './measure.ts';

const MOST_LATE = 1;
const LONGEST_BLOCK = 0.25;
const MOST_GROWTH = 15;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { entries: { type: 'string', default: '1000000' }, 'cut-off': { type: 'string', default: '60' } },
});
const entries = Number(values.entries);
const cutOff = Number(values['cut-off']);
const names = Object.keys({ ...CASES, ...STOPPING_CASES });

function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

function casesOf(wanted: string): string[] {
  const found = names.filter((name) => name === wanted || name.startsWith(`${wanted}/`));
  return found.length > 0 ? found : refuse(`There is no case ${wanted}. The cases are ${names.join(', ')}.`);
}

function measure(name: string, size: number, ending: Ending): Measurement {
  const script = fileURLToPath(new URL('measure.js', import.meta.url));
  const { status, error, stdout, stderr } = spawnSync(process.execPath, [script, name, String(size), ending], {
    encoding: 'utf8',
    timeout: 1000 * cutOff,
    killSignal: 'SIGKILL',
  });
  if (status === 0) return JSON.parse(stdout);
  const reason = error ? `cut off after ${cutOff} s` : (/^.*Error: .*$/m.exec(stderr)?.[0] ?? stderr).slice(0, 200);
  throw new Error(`${reason} (${ending}, ${size} entries)`);
}

/** A figure, marked if it misses its target. A miss fails the run. */
function judged(value: number | undefined, most: number, digits: number = 2): string {
  if (value !== undefined && value <= most) return value.toFixed(digits);
  process.exitCode = 1;
  return `${value?.toFixed(digits) ?? 'none'} !`;
}

function figuresOf(name: string): string[] {
  const [limited, aborted] = [measure(name, entries, 'limit'), measure(name, entries, 'abort')];
  const { block, blockAt } = limited.block > aborted.block ? limited : aborted;
  const stopping = [judged(limited.late, MOST_LATE), judged(aborted.late, MOST_LATE), judged(block, LONGEST_BLOCK)];
  if (!(name in CASES)) return [...stopping, blockAt.toFixed(2), '', '', limited.status];
  const small = aborted.first && measure(name, entries / 10, 'first').first;
  const growth = judged(small && aborted.first && aborted.first / small, MOST_GROWTH, 1);
  return [...stopping, blockAt.toFixed(2), aborted.first?.toFixed(2) ?? 'none', growth, limited.status];
}

function print(name: string, cells: readonly string[]): void {
  console.log(`| ${name.padEnd(38)} | ${cells.map((cell) => cell.padEnd(12)).join(' | ')} |`);
}

if (!(entries > 0 && entries % 50_000 === 0)) refuse('--entries: expected a multiple of 50000.');
if (!(cutOff > 0)) refuse('--cut-off: expected a positive number of seconds.');
const chosen = positionals.length > 0 ? positionals.flatMap(casesOf) : names;
const header = ['After limit', 'After abort', 'Block', 'Block began', 'First answer', 'Growth', 'At the limit'];
print('Solver', header);
print('---', header.fill('---'));
for (const name of chosen) {
  try {
    print(name, figuresOf(name));
  } catch (error) {
    print(name, [`${(error as Error).message} !`]);
    process.exitCode = 1;
  }
}
