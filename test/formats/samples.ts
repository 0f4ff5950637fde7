// A small file in each format.
import { readFileSync } from 'node:fs';

/** Each states: cover rows {1, 2}, {2, 3}, {1, 3} by three columns of cost 1. */
export const COVERS = {
  mps: "NAME\nROWS\n N c\n G a\n G b\n G d\nCOLUMNS\n m 'MARKER' 'INTORG'\n x c 1 a 1\n x d 1\n y c 1 a 1\n y b 1\n z c 1 b 1\n z d 1\n m 'MARKER' 'INTEND'\nRHS\n r a 1 b 1\n r d 1\nBOUNDS\n UP b x 1\nENDATA\n",
  lp: 'Minimize\n x + y + z\nSubject To\n x + y >= 1\n y + z >= 1\n x + z >= 1\nBinary\n x y z\nEnd\n',
  json: '{"version": 1, "sense": "min", "cost": [1, 1, 1],\n"matrix": [[1, 1, 0], [0, 1, 1], [1, 0, 1]],\n"rowLower": 1, "rowUpper": [null, null, null], "upper": 1, "integer": true}\n',
  csv: 'name,x,y,z,relation,rhs\ncost,1,1,1,min\na,1,1,,>=,1\nb,,1,1,>=,1\nc,1,0,1,>=,1\nupper,1,1,1\ninteger,yes,1,x\n',
  scp: '3 3\n1 1 1\n2\n1 2\n2\n2 3\n2 1\n3\n',
  rail: '3 3\n1 2 3 1\n1 2 1 2\n1 3 2 3 3\n',
  hgr: 'c a comment\np hs 3 3\n1 2\n2 3 2\nc another\n1 3\n',
};

/** Each states the path 1 - 2 - 3. */
export const PATHS = {
  edges: '# a comment\n2 3\n1 2\n2 1\n3 3\n',
  dimacs: 'c a comment\np edge 3 2\ne 2 3\ne 1 2\n',
  gr: 'p ds 3 2\n2 3\nc a comment\n1 2\n',
  mtx: '%%MatrixMarket matrix coordinate pattern general\n% a comment\n3 3 2\n2 3\n1 2\n',
  csv: 'Source,Target\n2,3\n1,2\n',
};

export const OTHERS = {
  sts: '7 7\n1 2 3\n1 4 5\n1 6 7\n2 4 6\n2 5 7\n3 4 7\n3 5 6\n',
  mknap: '2\n2 1 0\n5 6\n3 4\n7\n3 2 9.5\n1 2 3\n4 0 6\n7 8 9\n10 11\n',
  cats: '% a comment\ngoods 2\nbids 2\ndummy 1\n\n0\t1.5\t0\t2\t#\n1\t2.5\t1\t2\t#\n',
};

const stored = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** The formats of the problem families. */
export const FAMILIES: [format: string, text: string][] = [
  ['tsplib', stored('../cli/fixtures/oracle/square.tsp')],
  ['sndlib', stored('../cli/fixtures/oracle/triangle.txt')],
  ['sndlib', stored('../cli/fixtures/oracle/triangle.xml')],
  ['bpp', stored('../cli/fixtures/oracle/rolls.txt')],
  ['bpp', stored('../cli/fixtures/oracle/named-items.txt')],
  ['jsp', stored('../cli/fixtures/oracle/shop.txt')],
  ['psplib', stored('fixtures/small.sm')],
  ['sdpa', stored('../../examples/data/packing.dat-s')],
  ['gset', '3 2\n1 2 1.5\n2 3 -1\n'],
  ['rcmax', '3 2 1\n2\n0 4 1 6\n0 5 1 2\n0 3 1 7\n'],
  ['gap', '2 3\n4 5 6\n3 7 2\n2 2 2\n3 1 2\n4 4\n'],
  ['wt', '3 4 5 6 2\n1 2 3 1 2\n5 6 9 12 4\n'],
  ['stg', '2\n0 0 0\n1 4 1 0\n2 3 1 1\n3 0 1 2\n# a remark\n'],
];
