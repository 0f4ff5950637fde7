import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { packlp, packlpIn, scratchFile } from '../support/cli.ts';

const model = (fields: string) => `{\n"sense": "min",\n"cost": [1, 1],\n"matrix": [[1, 1]],\n${fields}\n}`;

describe('a wrong value in JSON', () => {
  it.each([
    [model('"upper": [\n1,\n"two"]'), ':7: upper[1]: '],
    [model('"rowlower": 1'), ':5: model.rowlower: unknown key'],
    [model('"matrix": [[1, 1],\n[1,\nnull]]'), ':7: matrix[1][1]: '],
    [model('"matrix": {\n"format": "csr"}'), ':5: matrix.rows: '],
    ['{"objective": "p", "constraints": {},\n"variables": {"a": {},\n"a.b": {\n"p": "1"}}}', ':4: variables.a.b.p: '],
    ['{"problem": "set-cover",\n"sets": [[0], [],\n[0,\nnull]]}', ':4: sets[2][1]: '],
    ['{\n"cost": [1],\n"matrix": [[1]]}', ': sense: '],
  ])('is named by its line and its field (%#)', async (text, place) => {
    const file = scratchFile('wrong.json', text);
    expect(await packlp('solve', file)).toMatchObject({ status: 2, stderr: expect.stringContaining(file + place) });
  });

  it('is found far into a gzipped file, and by its field alone in standard input', async () => {
    const text = model(`"matrix": [[${'1,\n'.repeat(200_000)}null]]`);
    const { stderr } = await packlp('convert', scratchFile('long.json.gz', gzipSync(text)), '-', '--to', 'lp');
    expect(stderr).toContain('long.json.gz:200005: matrix[0][200000]: ');
    expect((await packlpIn({ stdin: text }, 'solve', '-')).stderr).toContain('standard input: matrix[0][200000]: ');
  });
});
