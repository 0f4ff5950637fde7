// Reading MPS and LP text from memory, beside HiGHS: PACKLP_DATA=... npx tsx bench/files.ts
// How the time grows with the size: npx tsx bench/files.ts scaling
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { Bench } from 'tinybench';
import { readModel, writeModel } from '../src/index.ts';
import { dataPath } from '../test/support/data.ts';
import { highs } from '../test/support/highs.ts';
import { positiveModel } from '../test/support/models.ts';

function published(name: string): Uint8Array {
  return gunzipSync(readFileSync(dataPath(`mps/${name}.mps.gz`)));
}

/** Twenty entries a row, each with seventeen digits. */
function generated(nonzeros: number, format: 'mps' | 'lp'): Uint8Array {
  const model = positiveModel({
    kind: 'cover',
    rows: nonzeros / 20,
    columns: nonzeros / 10,
    perRow: 20,
    entryDecades: 3,
  });
  return Buffer.from(writeModel(model, format));
}

const CASES: [name: string, format: 'mps' | 'lp', make: () => Uint8Array][] = [
  ['air04', 'mps', () => published('air04')],
  ['seymour', 'mps', () => published('seymour')],
  ['fast0507', 'mps', () => published('fast0507')],
  ['200,000 nonzeros', 'mps', () => generated(2e5, 'mps')],
  ['2,000,000 nonzeros', 'mps', () => generated(2e6, 'mps')],
  ['200,000 nonzeros', 'lp', () => generated(2e5, 'lp')],
];

async function besideHighs(): Promise<void> {
  console.log('| File | Format | MB | packlp, ms | HiGHS, ms |\n|---|---|---|---|---|');
  for (const [name, format, make] of CASES) {
    const data = make();
    const bench = new Bench({ time: 0, iterations: 3, warmupTime: 0, warmupIterations: 1, throws: true })
      .add('packlp', () => readModel(data, { format }), { async: true })
      .add(
        'highs',
        () =>
          highs.withModel((instance) => {
            instance.options.set({ output_flag: false });
            instance.readModel({ format, data });
          }),
        { async: false },
      );
    const medians = (await bench.run()).map(({ result }) =>
      'latency' in result ? result.latency.p50.toFixed(0) : '-',
    );
    console.log(`| ${name} | ${format} | ${(data.length / 1e6).toFixed(1)} | ${medians.join(' | ')} |`);
  }
}

/** Milliseconds to read an MPS text so many times. */
async function timeReading(data: Uint8Array, times: number): Promise<number> {
  const start = performance.now();
  for (let count = 0; count < times; count++) await readModel(data, { format: 'mps' });
  return performance.now() - start;
}

/** Each round reads the large file once between ten readings of the small one, so both meet the same noise. */
async function scaling(nonzeros: number, rounds: number): Promise<void> {
  const [small, large] = [nonzeros, 10 * nonzeros].map((count) => generated(count, 'mps'));
  await timeReading(small, 5);
  const ratios: number[] = [];
  while (ratios.length < rounds) {
    const [before, once, after] = [
      await timeReading(small, 5),
      await timeReading(large, 1),
      await timeReading(small, 5),
    ];
    ratios.push((10 * once) / (before + after));
  }
  const [least, median, most] = [0, rounds >> 1, rounds - 1].map((at) => ratios.sort((a, b) => a - b)[at].toFixed(1));
  console.log(`Ten times ${nonzeros} nonzeros take ${median} times as long (${least} to ${most} in ${rounds} rounds).`);
}

await (process.argv[2] === 'scaling' ? scaling(2e5, 9) : besideHighs());
