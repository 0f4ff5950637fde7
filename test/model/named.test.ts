import { describe, expect, it } from 'vitest';
import { solve } from '../../src/index.ts';
import { fromNamedModel } from '../../src/model/named.ts';
import { plainModel } from '../support/formats.ts';

/** The optimum is 3 chairs and 1/2 table, worth 7.5; wood is worth 1.5 and seats 0.5; stools lose 0.5 each. */
const WORKSHOP = {
  constraints: { wood: { max: 4 }, seats: { max: 3 } },
  variables: {
    chairs: { profit: 2, wood: 1, seats: 1 },
    tables: { profit: 3, wood: 2 },
    stools: { profit: 1, wood: 1 },
  },
};

const YALPS = { direction: 'maximize', objective: 'profit', ...WORKSHOP } as const;

function near(record: Record<string, number>) {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, expect.closeTo(value, 5)]));
}

describe('a named model', () => {
  it('gives values, prices and reduced costs by name', async () => {
    const result = await solve(YALPS, { gap: 1e-8 });
    expect(result).toMatchObject({ status: 'solved', objective: expect.closeTo(7.5, 5) });
    expect(result.values).toEqual(near({ chairs: 3, tables: 0.5, stools: 0 }));
    expect(result.prices).toEqual(near({ wood: 1.5, seats: 0.5 }));
    expect(result.reducedCosts).toEqual(near({ chairs: 0, tables: 0, stools: -0.5 }));
  });

  it('gives whole values to its integers', async () => {
    expect(await solve({ ...YALPS, integers: true })).toMatchObject({ status: 'solved', objective: 7 });
  });

  it('means the same in the shape of javascript-lp-solver, and as Maps and pairs', () => {
    const expected = plainModel(fromNamedModel({ ...YALPS, integers: ['tables'] }));
    const other = { optimize: 'profit', opType: 'max', ...WORKSHOP, ints: { tables: 1, chairs: 0 } } as const;
    expect(plainModel(fromNamedModel(other))).toEqual(expected);
    const variables = new Map(Object.entries(WORKSHOP.variables).map(([name, row]) => [name, Object.entries(row)]));
    const constraints = [
      ['wood', { max: 9 }],
      ['seats', { max: 3 }],
      ['wood', { max: 4 }],
    ] as const;
    const iterated = { objective: 'profit', variables, constraints, integers: new Set(['tables']) };
    expect(plainModel(fromNamedModel(iterated))).toEqual(expected);
    expect(fromNamedModel({ optimize: 'profit', ...WORKSHOP }).sense).toBe('min');
  });

  it('takes binaries, unrestricted variables, equalities and a bound on the objective', () => {
    const constraints = { wood: { equal: 4, max: 9 }, seats: {}, profit: { min: 1, max: 5 } };
    const model = plainModel(
      fromNamedModel({ ...YALPS, constraints, binaries: ['chairs'], unrestricted: { tables: true } }),
    );
    expect(model).toMatchObject({ rowLower: [4, -Infinity, 1], rowUpper: [4, Infinity, 5], cost: [2, 3, 1] });
    expect(model).toMatchObject({ lower: [0, -Infinity, 0], upper: [1, Infinity, Infinity], integer: [1, 0, 0] });
  });

  it('treats names such as __proto__ as any others', async () => {
    const model =
      '{"objective":"p","constraints":{"constructor":{"max":2}},"variables":{"__proto__":{"p":1,"constructor":1}}}';
    expect(Object.entries((await solve(JSON.parse(model))).values)).toEqual([['__proto__', expect.closeTo(2, 2)]]);
  });

  it.each([
    [{ integer: true }, 'model.integer: unknown key'],
    [{ constraints: { wood: { most: 4 } } }, 'constraints.wood.most: unknown key'],
    [{ variables: { chairs: { profit: 1, wod: 1 } } }, 'variables.chairs.wod: unknown key'],
    [{ variables: { chairs: { profit: '1' } } }, 'variables.chairs.profit: expected a finite number'],
    [{ variables: { chairs: { wood: 1 } } }, 'objective: no variable has a coefficient named "profit"'],
    [
      {
        variables: [
          ['a', {}],
          ['a', {}],
        ],
      },
      'variables.a: this variable is listed twice',
    ],
    [{ constraints: { wood: { equal: 1, min: 2 } } }, 'constraints.wood.equal: 1 contradicts the min of 2'],
    [{ constraints: { wood: { equal: 3, max: 2 } } }, 'constraints.wood.equal: 3 contradicts the max of 2'],
    [{ constraints: { ...WORKSHOP.constraints, chairs: { max: 1 } } }, 'give it the coefficient "chairs": 1'],
    [{ integers: ['chair'] }, 'integers.chair: no variable has this name'],
    [{ integers: 'chairs' }, 'integers: expected an object'],
    [{ opType: 'min' }, 'opType: give direction or opType, not both'],
    [{ direction: 'max' }, 'direction: expected one of minimize, maximize'],
  ])('refuses %j', (change, message) => {
    expect(() => fromNamedModel({ ...YALPS, ...change })).toThrow(message);
  });
});
