import { describe, expect, test } from 'vitest';
import { packlp, scratchFile, solveJson, verifyJson } from '../support/cli.ts';

const json = (problem: string, fields: object) =>
  scratchFile(`${problem}.json`, JSON.stringify({ problem, ...fields }));
const optimal = (value: number, fields: object) => ({ status: 'solved', objective: value, bound: value, ...fields });

async function verdictOf(file: string, result: object, ...args: string[]) {
  const { status, stdout, stderr } = await verifyJson(file, result, '--json', ...args);
  if (status === 2) throw new Error(stderr);
  const verdict = JSON.parse(stdout);
  expect(status).toBe(verdict.valid ? 0 : 1);
  return verdict;
}

const invalid = (fault: RegExp) => ({
  verdict: 'invalid',
  faults: expect.arrayContaining([expect.stringMatching(fault)]),
});

describe('the verdict', () => {
  /** Cover the edges of a clique on five vertices: the LP's value is 2.5, and the optimum 4. */
  const pairs = [...'abcde'].flatMap((u, k) => [...'abcde'.slice(k + 1)].map((v) => ` ${u} + ${v} >= 1\n`));
  const clique = scratchFile('clique.lp', `min\n a + b + c + d + e\nst\n${pairs.join('')}bin\n a b c d e\nend\n`);
  const priced = { x: [1, 1, 1, 1, 0], y: pairs.map(() => 0.25) };

  test.each([
    ['checked', { ...optimal(4, priced), status: 'feasible', bound: 3 }, [], /holds; checked from the result alone/],
    ['confirmed', optimal(4, priced), [], /holds; confirmed by solving again/],
    ['not confirmed', optimal(4, priced), ['--time-limit', '0'], /not confirmed.*time limit of 0 s/s],
    ['invalid', optimal(5, { x: [1, 1, 1, 1, 1] }), [], /invalid.*found an answer with the objective 4/s],
    ['invalid', { status: 'infeasible' }, [], /found an answer/],
  ])('is %s (%#)', async (verdict, result, args, text) => {
    const valid = verdict === 'checked' || verdict === 'confirmed';
    expect(await verdictOf(clique, result, ...args)).toMatchObject({ verdict, valid });
    expect((await verifyJson(clique, result, ...args)).stdout).toMatch(text);
  });

  test('says which gap it checked against, and which fields it ignored', async () => {
    const result = { ...optimal(4, priced), bound: 3, request: { options: { gap: 0.5 } }, seconds: 1, author: 'me' };
    expect(await verdictOf(clique, result)).toMatchObject({
      valid: true,
      requestedGap: 0.5,
      unchecked: ['seconds', 'author'],
    });
    expect((await verifyJson(clique, result)).stdout).toMatch(/requested gap +50%\n.*ignored +"author"\n/s);
    expect(await verdictOf(clique, result, '--gap', '0.1')).toMatchObject({ valid: false, requestedGap: 0.1 });
  });

  test('the time limit ends a second solve that would not end', async () => {
    // A market split: no search soon finds a solution, or shows that there is none.
    const columns = Array.from({ length: 60 }, (_, k) => k);
    const rows = [3, 5, 7, 11, 13, 17].map((base) => {
      const entries = columns.map((k) => ((k + base) ** 3 * base) % 997);
      return ` ${entries.map((entry, k) => `${entry} x${k}`).join(' + ')} = ${entries.reduce((a, b) => a + b) >> 1}\n`;
    });
    const file = scratchFile('split.lp', `min\n x0\nst\n${rows.join('')}bin\n x${columns.join(' x')}\nend\n`);
    expect(await verdictOf(file, { status: 'infeasible', seconds: 1e9 }, '--time-limit', '0.3')).toMatchObject({
      verdict: 'not confirmed',
      faults: [expect.stringContaining('Nothing proves'), expect.stringContaining('time limit of 0.3 s')],
    });
    expect((await packlp('verify', file, file, '--time-limit', '-1')).status).toBe(2);
  });

  test('a guarantee must be true, and one that its step gives', async () => {
    const tasks = [6, 5, 5].map((demand) => ({ start: 0, end: 1, demand, profit: demand }));
    const file = json('ufp', { tasks, capacity: 10 });
    const poor = { problem: 'ufp', status: 'feasible', objective: 6, bound: 10, x: [1, 0, 0], y: [1] };
    const by = (step: string, ratio: number) => verdictOf(file, { ...poor, guarantee: { ratio, by: step } });
    expect(await by('bound', 10 / 6)).toMatchObject({ verdict: 'checked' });
    expect(await by('bound', 2)).toMatchObject(invalid(/guarantee.ratio is given as 2/));
    expect(await by('sweep', 2)).toMatchObject(invalid(/the ratio by sweep is 1/));
    expect(await by('sweep', 1)).toMatchObject(invalid(/guarantee implies a bound of 6/));
    expect(await by('rounding', 1.5)).toMatchObject(invalid(/guarantee implies a bound of 9/));
  });
});

test('an objective that passes its own bound is refused', async () => {
  const file = scratchFile(
    'five-short.lp',
    'min\n a + 2 b\nst\n supply: a + b <= 100000\n demand: a + b >= 100005\nend\n',
  );
  const result = {
    status: 'approximate',
    objective: 100003,
    bound: 100005,
    violation: 3e-5,
    x: [100003, 0],
    y: [0, 1],
  };
  expect(await verdictOf(file, result)).toMatchObject(invalid(/passes the proved bound 100005.*row supply/));
  expect(await verdictOf(file, { ...result, bound: 100002 })).toMatchObject(invalid(/passes the proved bound/));
  expect(await verdictOf(file, { ...result, status: 'unknown' })).toMatchObject({ valid: true });
});

describe.each([4.7e9, 4.7e14])('whole data of %d is held exactly', (size) => {
  const [half, over] = [size / 2, size / 2 + 1];
  const unbounded = (objective: number, fields: object) => ({ status: 'feasible', objective, ...fields });
  const booking = (demand: number) => ({ start: '2027-05-01', end: '2027-05-03', demand, profit: 1 });
  const run = (job: string, start: number, end: number) => ({ job, machine: '0', start, end });
  const jobs = { machines: 1, jobs: [{ time: size }, { time: 1 }] };

  test.each([[[1, 1]], [[1 - 5e-10, 1]]])('model, at %j', async (x) => {
    const file = scratchFile('disc.lp', `max\n a + b\nst\n disc: ${half} a + ${over} b <= ${size}\nbin\n a b\nend\n`);
    expect(await verdictOf(file, optimal(2, { x }))).toMatchObject(
      invalid(new RegExp(`violates row disc: it comes to ${size + 1}, and the bound is ${size}`)),
    );
    expect(await verdictOf(file, await solveJson(file))).toMatchObject({ valid: true, objective: 1 });
  });

  test.each([
    [
      'ufp',
      { tasks: [half, over].map(booking), capacity: size },
      unbounded(2, { x: [1, 1] }),
      /capacity at 2027-05-01/,
    ],
    [
      'bin-packing',
      { capacity: size, sizes: [half, over] },
      unbounded(1, { x: [1], y: [0, 0], patterns: [{ widths: [over, half], copies: [1, 1] }], bins: [[0, 1]] }),
      /Bin 0 is too full/,
    ],
    [
      'cutting-stock',
      { capacity: 1, widths: [1], demands: [4.7e9] },
      unbounded(4.7e9 - 1, { x: [4.7e9 - 1], y: [0], patterns: [{ widths: [1], copies: [1] }] }),
      /4699999999 pieces of the width 1/,
    ],
    [
      'demand-cover',
      { items: [{ size, cost: 1 }], demand: size },
      unbounded(1, { x: [size - 1] }),
      /short of the demand/,
    ],
    [
      'makespan',
      jobs,
      unbounded(size, { schedule: [run('0', 0, size - 1), run('1', size - 1, size)] }),
      /Job "0" gets 99.9/,
    ],
    [
      'makespan',
      jobs,
      unbounded(size, { schedule: [run('0', 0, size), run('1', size - 1, size)] }),
      /overlaps job "0"/,
    ],
    [
      'job-shop',
      { jobs: [[{ machine: 0, time: size }], [{ machine: 0, time: 1 }]] },
      unbounded(size, { x: [0, size - 1] }),
      /1 of job 1 and 1 of job 2 overlap/,
    ],
  ])('%s (%#)', async (problem, input, result, fault) => {
    expect(await verdictOf(json(problem, input), result)).toMatchObject(invalid(fault));
  });
});

test('integer columns far from 0 verify, though the terms of the objective cancel', async () => {
  const bounds = 'bounds\n 1e12 <= a <= 1000000000009\n 1e12 <= b <= 1000000000009';
  const file = scratchFile('far.lp', `max\n 0.1 a - 0.1 b\nst\n r: 2 a - 2 b <= 7\n${bounds}\ngeneral\n a b\nend\n`);
  const result = await solveJson(file);
  expect(await verdictOf(file, result)).toMatchObject({ valid: true });
  expect(await verdictOf(file, { ...result, x: [1e12 + 4, 1e12] })).toMatchObject(invalid(/row r/));
});

test('a whole objective that is off by 1 is refused', async () => {
  const file = json('ufp', { tasks: [{ start: 0, end: 1, demand: 1, profit: 4.7e9 }], capacity: 1 });
  const result = await solveJson(file);
  expect(await verdictOf(file, { ...result, objective: 4.7e9 - 1 })).toMatchObject(invalid(/given as 4699999999/));
});

test('a fault names the link, the resource or the entry that it is in', async () => {
  const [network, gifts] = ['test/cli/fixtures/oracle/triangle.txt', 'examples/data/gifts.csv'];
  const routed = await solveJson(network, '--goal', 'min-cost');
  expect(await verdictOf(network, routed, '--capacity', '3')).toMatchObject(
    invalid(/capacity of the link from vertex/),
  );
  const given = await solveJson(gifts);
  expect(await verdictOf(gifts, { ...given, x: given.x.map(() => 0) })).toMatchObject(
    invalid(/Resource "\w+" goes to player "north"/),
  );
  expect(await verdictOf(gifts, { ...given, totals: given.totals.with(1, 99) })).toMatchObject(
    invalid(/totals\[1\] is given as 99/),
  );
});
