import { describe, expect, it } from 'vitest';
import { packlp, scratchFile, solveJson } from '../support/cli.ts';

describe('tables', () => {
  it.each([
    ['player,resource,value\neast,boat,7\nEAST,tent,4\n', [], '"east" and "EAST"'],
    ['job,machine,time\ngear,mill,1\ngear,mill.,1\n', ['--as', 'job-shop'], '"mill" and "mill."'],
    ['job,machine,time\na,saw,1\nb,ｓａｗ,1\n', ['--as', 'makespan'], '"saw" and "ｓａｗ"'],
    ['from,to\nUlm,Bonn\nulm,Kiel\n', ['--as', 'matching'], '"Ulm" and "ulm"'],
    [
      'release,deadline,length,demand,profit,bag\n0,2,1,1,1,Van 1\n0,2,1,1,1,Van1\n',
      ['--capacity', '2'],
      '"Van 1" and "Van1"',
    ],
  ])('points out names that may be one (%#)', async (text, flags, pair) => {
    const { status, stderr } = await packlp('solve', scratchFile('names.csv', text), ...flags);
    expect([status, stderr]).toEqual([0, expect.stringContaining(`has both ${pair}`)]);
  });

  it('reads the table that a flag names by --decimal and --encoding', async () => {
    const cyrillic = (text: string) => Buffer.from(text.replace('M', '\xcf'), 'latin1');
    const jobs = scratchFile('jobs.csv', cyrillic('job;machine;time;cost\na;M;900;1\na;y;1;5\n'));
    const room = scratchFile('room.csv', cyrillic('machine;capacity\nM;1,200\ny;1\n'));
    const flags = ['--as', 'assignment', '--capacity', room, '--encoding', 'windows-1251'];
    expect((await solveJson(jobs, ...flags, '--decimal', 'point')).objective).toBe(1);
    expect((await solveJson(jobs, ...flags, '--decimal', 'comma')).objective).toBe(5);
  });
});
