import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/index.ts';
import { plainModel } from '../support/formats.ts';

const INF = Infinity;

async function read(text: string) {
  const model = await readModel(text);
  return { ...plainModel(model), rowNames: model.rowNames, columnNames: model.columnNames };
}

const withRow = (row: string) => `min\n x + y\nst\n ${row}\nend\n`;

describe('CPLEX LP', () => {
  it.each([
    'Maximize\n obj: 2 x + 3 y\nSubject To\n c: x + y <= 4\nBounds\n x <= 3\nGenerals\n y\nEnd',
    'MAXIMUM\n2x+3y\nSUCH  THAT\nx+y=<4\nBOUND\n3>=x\nINTEGERS\ny\nEND',
    '\\ a comment\nmaximise obj : 2 * x \\ another\n + 3 y\ns.t.\n c : x\n + y\n < 4\nbounds\n 0 <= x <= 3\ngen\n y\nbin\nsemi\nend',
    'max 2 x + 3 y st c: x + y <= 4 bounds x <= 3 int y end',
    'max:\n 20e-1x - - .3E1 y\nst.\n 4 >= x + y\nbounds\n x <= 3 y <= +infinity\ngeneral\n y\nend',
  ])('reads keywords and their synonyms (%#)', async (text) => {
    const model = await read(text);
    expect(model).toMatchObject({ sense: 'max', cost: [2, 3], rowLower: [-INF], rowUpper: [4] });
    expect(model).toMatchObject({ lower: [0, 0], upper: [3, INF], integer: [0, 1] });
    expect(model.entries.flat()).toEqual([0, 0, 1, 0, 1, 1]);
  });

  it.each([
    ['x + 3 + y >= 5', 2, INF],
    ['3 + x + y - 1 = 5', 3, 3],
    ['x + y - 2 => -1', 1, INF],
    ['-2 <= x + y + 1 <= 5', -3, 4],
    ['5 >= x + y >= 2', 2, 5],
    ['x + y >= -1e30', -INF, INF],
  ])('moves the constants of %s to its bounds', async (row, lower, upper) => {
    expect(await read(withRow(row))).toMatchObject({ rowLower: [lower], rowUpper: [upper] });
  });

  it('adds up a variable that is given twice, and keeps a constant in the objective', async () => {
    const model = await read('min\n 5 + x + 2 x - 1.5\nst\n x + y + 3 x - y >= 1\nend');
    expect(model).toMatchObject({ cost: [3, 0], offset: 3.5, entries: [[0, 0, 4]] });
  });

  it('starts a row without a name at each new line', async () => {
    const model = await read(withRow('x >= 1\n -x + y >= -2\n 2 y <= 7 last: y >= 0'));
    expect(model).toMatchObject({ rowNames: ['R1', 'R2', 'R3', 'last'], rowLower: [1, -2, -INF, 0] });
  });

  it('reads every form of bound, and keeps a binary within its own', async () => {
    const bounds = 'a free\n b >= -2\n -inf <= c <= 4\n d = 3\n 1 <= e\n f = 0';
    const model = await read(`min\nst\nbounds\n ${bounds}\nbinaries\n f g\nend`);
    expect(model).toMatchObject({ lower: [-INF, -2, -INF, 3, 1, 0, 0], upper: [INF, INF, 4, 3, INF, 0, 1] });
  });

  it('takes names that are spelled like keywords or numbers, or hold odd characters', async () => {
    const names = ['bin', 'end', 'e1', 'inflow', 'x[a-1,2]', '$y.z', 'st', 'größe'];
    const text = `min\n obj: ${names.join(' + ')}\nst\n bounds: bin + 2 end >= 1\n st + 2e1e1 >= 1\nbounds\n end <= 2\ngen\n bin end\nend`;
    const model = await read(text);
    expect(model).toMatchObject({ columnNames: names, rowNames: ['bounds', 'R2'], integer: [1, 1, 0, 0, 0, 0, 0, 0] });
    expect(model.entries.flat()).toEqual([0, 0, 1, 0, 1, 2, 1, 2, 20, 1, 6, 1]);
  });

  it.each([
    ['2d1 + 3D2 >= 1', { d1: 2, D2: 3 }],
    ['2d+3e >= 1', { d: 2, e: 3 }],
    ['0.5d+10e>=1', { d: 0.5, e: 10 }],
    ['2 d+3 e >= 1', { d: 2, e: 3 }],
    ['2d+3>=5', { d: 2 }],
  ])('takes the D of %s for a variable', async (row, terms) => {
    const { columnNames, entries } = await read(withRow(row));
    expect(Object.fromEntries(entries.map(([, column, value]) => [columnNames[column], value]))).toEqual(terms);
  });

  it.each(['1.5D+02 x >= 1', '1.5d-02x >= 1', '1D+2 * x >= 1', 'x + 1D+2 >= 1', 'x >= 1d1', 'x >= 1 bounds x <= 1D1'])(
    'refuses the Fortran exponent of %s',
    async (row) => {
      await expect(readModel(withRow(row))).rejects.toThrow(/:4: expected E for an exponent, .* got "1/);
    },
  );

  it.each(['2\u00a0x', 'x\u00a0+ y', '−x + y', 'x−y', '–x', '2·x', '2×x', '3/4x', '2 (x + y)'])(
    'makes no new variable out of %s',
    async (terms) => {
      await expect(readModel(withRow(`${terms} >= 1`))).rejects.toThrow(/:4: expected a variable \(use plain/);
    },
  );

  it('takes such characters inside a name', async () => {
    const names = ['km/h', 'Ulm–Bonn', 'New\u00a0York', 'col·lecció', '(a,b)', 'x(1)'];
    expect((await read(`min\n ${names.join(' + ')}\nend`)).columnNames).toEqual(names);
  });

  it.each([' ', '\n'])('reads a row of 100,000 terms, split by %j', async (gap) => {
    const terms = Array.from({ length: 100_000 }, (_, k) => `+${gap}${k + 1}${gap}some_variable${k}`).join(gap);
    const { matrix } = await readModel(`min\nst\n ${terms} >= 1\nend`);
    expect([matrix.columns, matrix.values.at(-1)]).toEqual([100_000, 100_000]);
  });

  it.each([
    ['min\n x\nst\n x >= 1\n', /:4: the file ends before End/],
    ['min\n x\nst\n x +', /:4: the file ends before End, so it is cut short \(expected a term/],
    [withRow('x y >= 1'), /:4: expected \+, -, <=, >= or =, got "y"/],
    [withRow('x >= 2 y'), /:4: .*the right side must be one number, got "y"/],
    [withRow('x >= y'), /:4: expected a number, got "y"/],
    [withRow('nan x >= 1'), /:4: expected a number or a name, got "nan"/],
    [withRow('x >= NaN'), /:4: .*got "NaN"/],
    [withRow('1,5 x >= 1'), /:4: expected a number, with a point as its decimal mark, got "1,5"/],
    [withRow('1 <= x >= 0'), /:4: the two comparisons/],
    [withRow('x >= inf'), /:4: no value meets/],
    [withRow('[ x ^ 2 ] <= 1'), /:4: quadratic terms/],
    [withRow('x * y <= 1'), /:4: quadratic terms/],
    [withRow('c: x = 1 -> y >= 1'), /:4: indicator constraints/],
    [withRow('x >= 1\nSOS\n s: S1:: x:1 y:2'), /:6: special ordered sets/],
    [withRow('x >= 1\nSemi-Continuous\n x'), /:6: semi-continuous/],
    [withRow('x >= 1\nbounds\n x 4'), /:6: expected <=, >=, = or free, got "4"/],
    [`${withRow('x >= 1')}y >= 2`, /:6: expected nothing after End/],
  ])('refuses a bad file with its line and cause (%#)', async (text, message) => {
    await expect(readModel(text)).rejects.toThrow(message);
  });
});
