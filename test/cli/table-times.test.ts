import { expect, test } from 'vitest';
import { packlp, scratchFile, solveJson, verifyJson } from '../support/cli.ts';

const SAME_DAY = ['test/cli/fixtures/same-day.csv', '--capacity', '100'];
const BARE_LENGTH = ['test/cli/fixtures/bare-length.csv', '--capacity', '100'];
const table = (name, ...rows) => scratchFile(name, `${rows.join('\n')}\n`);
const bookings = (...spans) => [
  table('bookings.csv', 'start,end,demand,profit', ...spans.map((span) => `${span},80,1`)),
  ...['--capacity', '100'],
];

test.each([
  [() => SAME_DAY, /same-day.csv:2.*starts and ends on 2027-05-03.*--inclusive-end/],
  [() => BARE_LENGTH, /bare-length.csv:2.*length "180" has no unit.*--time-unit/],
  [
    () => [
      table('steps.csv', 'release,deadline,length,demand,profit', '2027-05-03,2027-05-04,PT1H,1,1'),
      '--capacity',
      '1',
      '--step',
      '30',
    ],
    /--step: .*--time-unit/,
  ],
  [() => [...BARE_LENGTH, '--time-unit', 'months'], /--time-unit: expected one of/],
  [() => bookings('2027-05-03 00:00:00,2027-05-03 00:00:00'), /--inclusive-end/],
  [() => [...bookings('2027-05-04,2027-05-03'), '--inclusive-end'], /is before the start/],
  [() => [...bookings('2027-02-01,2027-02-30'), '--inclusive-end'], /2027-02-30/],
  [() => [...bookings('1,2.5'), '--inclusive-end'], /dates or whole periods/],
  [
    () => [
      table('windows.csv', 'release,deadline,length,demand,profit', '2027-05-03,2027-05-03,PT1H,1,1'),
      '--capacity',
      '1',
    ],
    /--inclusive-end/,
  ],
  [
    () => [
      table('items.csv', 'start,end,size,cost', '2027-05-03,2027-05-03,5,1'),
      '--as',
      'demand-cover',
      '--demand',
      '1',
    ],
    /--inclusive-end/,
  ],
  [
    () => [
      bookings('2027-05-03,2027-05-04')[0],
      '--capacity',
      table('rooms.csv', 'start,end,capacity', '2027-05-03,2027-05-03,100'),
    ],
    /rooms.csv.*--inclusive-end/,
  ],
])('an ambiguous or wrong time is refused (%#)', async (args, message) => {
  expect(await packlp('solve', ...args())).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test.each([
  [() => [...SAME_DAY, '--inclusive-end'], 500],
  [() => [...SAME_DAY, '--no-inclusive-end'], 1900],
  [() => [...BARE_LENGTH, '--time-unit', 'minutes'], 5],
  [() => [...BARE_LENGTH, '--time-unit', 's'], 15],
  [() => [...BARE_LENGTH, '--time-unit', 's', '--step', '7200'], 10],
  [() => bookings('2027-12-30,2027-12-31', '2027-12-31,2028-01-01'), 2],
  [() => [...bookings('2027-12-30,2027-12-31', '2027-12-31,2028-01-01'), '--inclusive-end'], 1],
  [() => [...bookings('1,2', '2,3', '4,4'), '--inclusive-end'], 2],
  [() => [...bookings('2027-05-03 20:00,2027-05-04 00:00', '2027-05-04 08:00,2027-05-04 09:00'), '--inclusive-end'], 2],
])('flags settle the times, and verify needs none (%#)', async (args, objective) => {
  const [file, ...flags] = args();
  const result = await solveJson(file, ...flags);
  expect(result).toMatchObject({ status: 'solved', objective });
  expect(await verifyJson(file, result)).toMatchObject({ status: 0 });
});

test('a flag for times that has no effect is noted', async () => {
  const { stderr } = await packlp('solve', 'examples/data/gifts.csv', '--inclusive-end', '--time-unit', 'days');
  expect(stderr).toMatch(/--inclusive-end has no effect.*--time-unit has no effect/s);
});
