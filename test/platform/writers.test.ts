// Sends models through the writers of PuLP, Pyomo, GLPK and lp_solve, and reads what they write.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { readModel, writeModel } from '../../src/index.ts';
import { solveWithHighs } from '../support/highs.ts';

/** Installed by .ci/python. */
const PYTHON = '.cache/python/bin/python';

const KEYWORDS = 'bin Bin binary gen general int end bounds st free max min sos semi subject e1 inflow RHS'.split(' ');
const IRREGULAR = '2L_bottle 5L_bottle 3d shift_08:00 tile_2*2 a^b x(1,2) y.z'.split(' ');

const whole = (min: number, max: number) => fc.integer({ min, max });

/** Feasible at `point` and bounded by prices, so that each has an optimum that most misreadings move. */
function models(names: string[], count: number) {
  const [rows, columns] = [4, 6];
  const list = (item, length) => fc.array(item, { minLength: length, maxLength: length });
  const distinct = (length) => fc.shuffledSubarray(names, { minLength: length, maxLength: length });
  const room = fc.constantFrom(0, 0.5, 1, 2.5, 4, Infinity, Infinity);
  const sides = fc.tuple(room, room);
  const parts = fc.record({
    sense: fc.constantFrom('min', 'max'),
    offset: whole(-9, 9),
    matrix: list(list(fc.constantFrom(0, 1, 1, -1, 2, -3, 1.5), columns), rows),
    point: list(whole(-2, 3), columns),
    rowRoom: list(sides, rows),
    columnRoom: list(sides, columns),
    weights: list(whole(1, 4), rows + columns),
    kinds: list(fc.constantFrom('real', 'real', 'integer', 'binary'), columns),
    rowNames: distinct(rows),
    columnNames: distinct(columns),
  });
  return fc
    .sample(parts, { seed: 1, numRuns: count })
    .map(({ point, rowRoom, columnRoom, weights, kinds, ...model }) => {
      const x = point.map((value, j) => (kinds[j] === 'binary' ? value & 1 : value));
      const bounds = x.map((value, j) => {
        const [below, above] = columnRoom[j].map((width) => (kinds[j] === 'real' ? width : Math.ceil(width)));
        return kinds[j] === 'binary' ? [0, 1] : [value - below, value + above];
      });
      const matrix = model.matrix.map((row, i) => row.map((value, j) => (j % rows === i ? value || 1 : value)));
      const rowBounds = matrix.map((row, i) => {
        const activity = row.reduce((sum, value, j) => sum + value * x[j], 0);
        const [below, above] = rowRoom[i];
        return [activity - below, activity + (below === Infinity ? Math.min(above, 3) : above)];
      });
      const price = ([lower, upper], k) => (upper < Infinity ? -weights[k] : lower > -Infinity ? weights[k] : 0);
      const cost = bounds.map((pair, j) =>
        matrix.reduce((sum, row, i) => sum + row[j] * price(rowBounds[i], i), price(pair, rows + j)),
      );
      return {
        ...model,
        matrix,
        cost: cost.map((value) => (model.sense === 'max' ? 0 - value : value)),
        rowLower: rowBounds.map(([lower]) => lower),
        rowUpper: rowBounds.map(([, upper]) => upper),
        lower: bounds.map(([lower]) => lower),
        upper: bounds.map(([, upper]) => upper),
        integer: kinds.map((kind) => kind !== 'real'),
      };
    });
}

const folder = mkdtempSync(join(tmpdir(), 'packlp-writers-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (program: string, ...words: string[]) => execFileSync(program, words, { cwd: folder, encoding: 'utf8' });

/** Writers add columns and split rows, so files are compared by their optimum and their number of integer columns. */
async function expectModel(file: string, model, options = {}) {
  const text = readFileSync(join(folder, file), 'utf8');
  const read = await readModel(text, { name: file, ...options }).catch((error) => expect.fail(`${error}\n${text}`));
  const [found, expected] = [solveWithHighs(read), solveWithHighs(model)];
  const integers = ({ integer }) => [...(integer || [])].filter(Boolean).length;
  expect([found.status, read.sense, integers(read)], text).toEqual(['optimal', model.sense, integers(model)]);
  expect(found.objective, text).toBeCloseTo(expected.objective, 4);
  return read;
}

describe('PuLP and Pyomo', () => {
  const all = models([...KEYWORDS, ...IRREGULAR], 40);

  beforeAll(() => {
    writeFileSync(join(folder, 'models.json'), JSON.stringify(all));
    execFileSync(PYTHON, ['test/platform/fixtures/write-models.py', folder]);
  });

  it.each(['lp', 'mps'])('PuLP writes %s with the same names, and no constant', async (extension) => {
    for (const [number, model] of all.entries()) {
      const read = await expectModel(`pulp${number}.${extension}`, { ...model, offset: 0 });
      expect([...read.columnNames].sort()).toEqual([...model.columnNames].sort());
    }
  });

  it.each(['lp', 'mps'])('Pyomo writes %s', async (extension) => {
    for (const [number, model] of all.entries()) await expectModel(`pyomo${number}.${extension}`, model);
  });
});

/** Free MPS for GLPK and lp_solve, which take the direction by a flag, and the objective's RHS for its constant. */
function writeInput(model): void {
  const text = writeModel({ ...model, sense: 'min', offset: -model.offset }, 'mps');
  writeFileSync(join(folder, 'input.mps'), text);
}

describe('GLPK', () => {
  it.each([
    ['--wlp', 'glpk.lp'],
    ['--wmps', 'glpk.mps'],
    ['--wfreemps', 'glpk.mps'],
  ])('writes with %s', async (flag, file) => {
    for (const model of models([...KEYWORDS, ...IRREGULAR], 25)) {
      writeInput(model);
      run('glpsol', '--freemps', 'input.mps', `--${model.sense}`, '--check', flag, file);
      await expectModel(file, model, flag === '--wlp' ? {} : { sense: model.sense });
    }
  });
});

describe('lp_solve', () => {
  /** Its LP writer keeps names that its own format cannot hold. Its MPS writer cuts them to eight letters. */
  const all = models([...KEYWORDS, 'x[1]', 'y.z'], 25);

  it.each([
    ['-wlp', 'lp-solve.lp'],
    ['-wmps', 'lp-solve.mps'],
    ['-wfmps', 'lp-solve.mps'],
  ])('writes with %s', async (flag, file) => {
    for (const model of all) {
      // Under OBJSENSE MAX it reads the objective's RHS as its constant too.
      writeInput(model);
      const input = readFileSync(join(folder, 'input.mps'), 'utf8');
      writeFileSync(
        join(folder, 'input.mps'),
        input.replace('ROWS\n', `OBJSENSE\n ${model.sense.toUpperCase()}\nROWS\n`),
      );
      run('lp_solve', '-parse_only', '-fmps', 'input.mps', flag, file);
      await expectModel(file, model);
    }
  });
});
