// Files as other programs write them. The platform tests run those programs themselves.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readModel } from '../../src/index.ts';
import { inPieces, plainModel } from '../support/formats.ts';
import { solveWithHighs } from '../support/highs.ts';

const INF = Infinity;

const OPTIMA = {
  'pulp-integer-named-bin.lp': 20,
  'glpk-integer-named-bin.lp': -9,
  'pulp-integer-named-end.lp': 4,
  'pulp-digit-names-silent.lp': 7,
  'pulp-digit-names.lp': 28.8,
  'pulp-colon-names.lp': 11,
  'pulp-star-names.lp': 11,
  'digit-row-name.lp': 2.5,
  'gurobi-hyphen-names.lp': 26,
  'pulp-sense-comment.mps': 25,
  'lpsolve-origsense-max.mps': 17,
  'lpsolve-objective-constant.mps': 15,
  'glpk-constant-in-comment.lp': 15,
  'ortools-negative-upper.lp': -1,
  'bounds-only-column.mps': 8,
  'text-after-endata.mps': 8,
  'signless-terms.lp': 0.75,
  'sense-header.mps': 13,
  'lp_solve-format.lp': 10,
  'jslp-options.json': 9,
  'jslp-extra-attribute.json': 10,
  'glpkjs-shape.json': 8,
};

const stored = (name: string) => readFileSync(new URL(`fixtures/writers/${name}`, import.meta.url), 'utf8');

async function read(text) {
  const notes: string[] = [];
  const model = await readModel(text, { onNote: (note) => notes.push(note) });
  return { ...plainModel(model), rowNames: model.rowNames, columnNames: model.columnNames, notes: notes.join('\n') };
}

const pulp = (objective: string, rest: string) => `\\* m *\\\nMinimize\nOBJ: ${objective}\nSubject To\n${rest}\nEnd\n`;
const gurobi = (objective: string, rest = '') =>
  `\\ LP format - for model browsing. Use MPS\nMinimize\n  ${objective}\nSubject To\n${rest}\nEnd\n`;

describe('a file of another program', () => {
  it.each(Object.entries(OPTIMA))('%s has the optimum %d, however it is saved', async (name, optimum) => {
    const text = stored(name);
    const model = await readModel(text);
    expect(solveWithHighs(model).objective).toBeCloseTo(optimum, 6);
    for (const saved of [`\ufeff${text.replaceAll('\n', '\r\n')}`, text.replaceAll('\n', ' \n\n'), text.trimEnd()]) {
      expect(plainModel(await readModel(inPieces(Buffer.from(saved), 7), { name }))).toEqual(plainModel(model));
    }
  });

  it.each(Object.keys(OPTIMA).filter((name) => !/json$|^lp_solve/.test(name)))(
    '%s says so wherever it is cut short',
    async (name) => {
      const text = stored(name);
      const whole = Math.max(text.indexOf('ENDATA') + 6, text.lastIndexOf('\nEnd') + 4);
      for (let cut = 1; cut < whole; cut++) {
        await expect(readModel(text.slice(0, cut), cut % 2 ? { name } : {}), text.slice(0, cut)).rejects.toThrow(
          /cut short/,
        );
      }
    },
  );
});

describe('names in LP files', () => {
  it.each(['bin', 'Binary', 'gen', 'int', 'end', 'bounds', 'st', 'sos', 'semi', 'free', 'max'])(
    'may be %s, in any list',
    async (name) => {
      for (const [indent, heading] of [
        ['', 'Generals'],
        ['', 'Binaries'],
        [' ', 'Generals'],
        [' ', 'Binaries'],
      ]) {
        const model = await read(pulp(name, `${name}: ${name} + x >= 1\n${heading}\n${indent}${name}\n${indent}x`));
        expect(model).toMatchObject({ columnNames: [name, 'x'], rowNames: [name], cost: [1, 0], integer: [1, 1] });
        expect(model.upper).toEqual(heading === 'Generals' ? [INF, INF] : [1, 1]);
      }
    },
  );

  it('may be spelled as the next heading, if the list is indented', async () => {
    const model = await read('min\n bin + x\nst\n bin + x >= 1\ngen\n bin\nbin\n x\nend');
    expect(model).toMatchObject({ integer: [1, 1], upper: [INF, 1] });
  });

  it.each([
    [pulp('2x + 3 x', 'c: 4 2x + x >= 1'), ['2x', 'x'], [1, 3]],
    [pulp('2e + 3d1 + a^b + k(i=1)', ''), ['2e', '3d1', 'a^b', 'k(i=1)'], [1, 1, 1, 1]],
    [gurobi('2 a-b - c+d + 1st'), ['a-b', 'c+d', '1st'], [2, -1, 1]],
    [gurobi('a-b + a + b', 'Bounds\n a-b <= 1'), ['a-b', 'a', 'b'], [1, 1, 1]],
  ])('are whole words for PuLP and Gurobi (%#)', async (text, columnNames, cost) => {
    expect(await read(text)).toMatchObject({ columnNames, cost });
  });

  it.each([pulp('3x + 2*y', 'c: x + y >= 1'), pulp('3 x + 2 y', 'c:x+y>=1'), gurobi('3 x + 2 y', ' c: x+y >= 1')])(
    'are not made of arithmetic that was added by hand (%#)',
    async (text) => {
      expect(await read(text)).toMatchObject({ columnNames: ['x', 'y'], cost: [3, 2], rowLower: [1] });
    },
  );

  it('may be anything in a label, and get a note where a hyphen is split', async () => {
    const model = await read('min\n a-b + c\nst\n 1st-shift: c >= 1\nend');
    expect(model).toMatchObject({ rowNames: ['1st-shift'], cost: [1, -1, 1], notes: expect.stringContaining('"a-b"') });
  });

  it.each([
    [gurobi('a + b', ' c: a-b >= 1'), /:5: "a-b" may be one name, as Gurobi writes them, or arithmetic/],
    [pulp('1 + 2', 'c: 1 >= 3'), /:3: a number stands where PuLP writes a variable/],
    ['min\n 3 2L_bottle\nend', /:2: .*if "2L_bottle" is a name: none may start with a digit/],
    ['min\n x\nst\nbounds\n a-b <= 1\nend', /:5: .*if "a-b" is a name/],
    ['min\n \x1b[1mx\nend', /:2: .*colour codes/],
    ['min\n a*b\nend', /:2: .*no name may hold a \*/],
    ['min\n bin + x\nst\ngen\nbin\nx\nend', /:5: "bin" may be the variable or a new section/],
    ['min\n endpoint\nst\ngen\n end', /cut short/],
    ['min\n x\nst\n x 2 >= 1\nend', /:4: expected a variable after the number/],
  ])('are refused with the cause where they are in doubt (%#)', async (text, message) => {
    await expect(readModel(text)).rejects.toThrow(message);
  });
});

describe('the marks of a writer', () => {
  const mps = (head: string, bounds = '') =>
    `${head}\nROWS\n N o\n L r\nCOLUMNS\n x o -3 r 1\nRHS\n rhs o -7\nBOUNDS\n${bounds}\nENDATA\n`;
  const lpSolve = "*<meta creator='lp_solve v5.5'>\n*<meta origsense='MAX'>\nNAME";

  it.each([
    ['NAME', 'min', -3, 7],
    ['NAME\n* Max problem is converted into Min one', 'max', 3, -7],
    [lpSolve, 'max', 3, 7],
    [`${lpSolve}\nOBJSENSE\n MAX`, 'max', -3, 7],
    ['* Non-zeros:  1\n* Format:     Free MPS\nNAME', 'min', -3, -7],
    ['*SENSE:Maximize\nNAME\nOBJSENSE MIN', 'min', -3, 7],
  ])('settle the objective of MPS after %j', async (head, sense, cost, offset) => {
    expect(await read(mps(head))).toMatchObject({ sense, cost: [cost], offset });
  });

  it('are not needed for columns that only BOUNDS names', async () => {
    const model = await read(mps('NAME', ' UP b y 4\n LO b y 1\n BV b z\n FR b x'));
    expect(model).toMatchObject({ columnNames: ['x', 'y', 'z'], lower: [-INF, 1, 0], upper: [INF, 4, 1] });
    expect(model.notes).toMatch(/only BOUNDS names \(2\), such as "y"/);
  });

  it.each(['pulp-digit-names-silent.lp', 'ortools-negative-upper.lp', 'gurobi-hyphen-names.lp'])(
    'of %s outlast a comment before them, and no-break spaces',
    async (name) => {
      const text = stored(name);
      const saved = `\\ checked\n${text.replace(/^\\.*/gm, (comment) => comment.replaceAll(' ', '\u00a0'))}`;
      expect(plainModel(await readModel(saved))).toEqual(plainModel(await readModel(text)));
    },
  );

  it('settle a missing lower bound', async () => {
    const text = 'Minimize\n x\nBounds\n x <= -3\nEnd';
    expect(await read(text)).toMatchObject({ lower: [0], notes: expect.stringContaining('still 0') });
    expect((await read(`\\ Generated by MPModelProtoExporter\n${text.replace('-3', '3')}`)).lower).toEqual([-INF]);
  });
});

describe('the LP text of lp_solve', () => {
  it('has bounds, ranges, terms on both sides, declarations and comments', async () => {
    const model = await read(`// a model
      min: 2 + 3x - -2 * y /* over
        two lines; */ z[1].a + 4;
      c: x + y + 2 <= 9; c: >= 4;
      3 y >= 2 x - 1; -5 <= x - y <= 8; one: 2 x <= 30;
      -2 y >= -8; y <= 5; 1 <= x + 2 <= 8; w >= -Inf; v = -1;
      int x, y; bin z[1].a;`);
    expect(model).toMatchObject({ sense: 'min', offset: 6, cost: [3, 2, 1, 0, 0], integer: [1, 1, 1, 0, 0] });
    expect(model).toMatchObject({ rowNames: ['c', 'R2', 'R3', 'one'], rowLower: [4, -1, -5, -INF] });
    expect(model).toMatchObject({ rowUpper: [7, INF, 8, 30], lower: [-1, 0, 0, -INF, -1], upper: [6, 4, 1, INF, -1] });
    expect(model.entries.filter(([row]) => row === 1).flat()).toEqual([1, 0, -2, 1, 1, 3]);
  });

  it('is maximised without a direction', async () => {
    const model = await read('-x1 -x2;\nx1 + x2 >= 2;\nfree x2;\n');
    expect(model).toMatchObject({ sense: 'max', lower: [0, -INF], notes: expect.stringContaining('maximised') });
  });

  it.each([
    ['max: x;\nc: x + y <= 4', /:2: the file ends before the semicolon of its last statement, so it is cut short/],
    ['max: x;\n/* c', /:2: .*cut short/],
    ['max: x;\nc: x <= 4\nd: x >= 1;', /:3: expected a semicolon, got "d:"/],
    ['max: x;\nc: x <= 4\nint x;', /:3: expected a semicolon, got "int"/],
    ['max: x;\nc: >= 4;', /:2: a range must have the label/],
    ['max: x;\nc: x <= 4;\nc: <= 5;', /:3: row "c" has a limit on this side already/],
    ['max: +3 2x;', /:1: .*no name may start with a digit/],
    ['max: 3 (x + y);', /:1: expected a number, a name or an operator/],
    ['max: x;\nx <= 4;\nsec x;', /:3: semi-continuous/],
    ['max: x;\nsos2\ns: x:1;', /:2: special ordered sets/],
  ])('is refused with its line and cause (%#)', async (text, message) => {
    await expect(readModel(text)).rejects.toThrow(message);
  });
});

describe('JSON for other solvers', () => {
  const glpk = JSON.parse(stored('glpkjs-shape.json'));

  it('has the bounds and types of glpk.js', async () => {
    const vars = [...'abcde'].map((name) => ({ name, coef: 1 }));
    const bounds = vars.map(({ name }, k) => ({ name, type: k + 1, lb: 2, ub: 3 }));
    const objective = { direction: 1, vars };
    const model = await read(JSON.stringify({ ...glpk, objective, bounds, generals: ['b'], binaries: ['x'] }));
    expect(model).toMatchObject({ lower: [-INF, 2, -INF, 2, 2, 0], upper: [INF, INF, 3, 3, 2, 1] });
    expect(model).toMatchObject({ sense: 'min', integer: [0, 1, 0, 0, 0, 1], rowLower: [-INF] });
  });

  it('gets a note for what is left out, and a refusal for what is misspelt', async () => {
    const text = stored('jslp-extra-attribute.json');
    expect((await read(text)).notes).toMatch(/left out: "days"/);
    expect((await read(stored('jslp-options.json'))).notes).toMatch(/another solver's options/);
    await expect(readModel(text.replace('"units": 2', '"unist": 2'))).rejects.toThrow(/variables.box.unist/);
    await expect(readModel(JSON.stringify({ ...glpk, generals: ['y'] }))).rejects.toThrow(
      /generals\[0\]: no objective/,
    );
  });
});
