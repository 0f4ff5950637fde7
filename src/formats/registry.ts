import { ORACLE_FORMATS } from './areas/oracle.ts';
import { PATH_FORMATS } from './areas/path.ts';
import { SCHEDULING_FORMATS } from './areas/scheduling.ts';
import { SDP_FORMATS } from './areas/sdp.ts';
import { cats } from './cats.ts';
import { csv } from './csv.ts';
import type { Format } from './format.ts';
import { dimacs, edges, gr } from './graphs.ts';
import { json } from './json.ts';
import { lpSolve } from './lp/lp-solve.ts';
import { lp } from './lp/read.ts';
import { mknap } from './mknap.ts';
import { mps } from './mps/read.ts';
import { mtx } from './mtx.ts';
import { hgr, rail, scp, sts } from './set-cover.ts';

export const FORMATS: readonly Format[] = [
  mps,
  lp,
  lpSolve,
  json,
  csv,
  mtx,
  scp,
  rail,
  sts,
  hgr,
  mknap,
  cats,
  edges,
  dimacs,
  gr,
  ...PATH_FORMATS,
  ...SCHEDULING_FORMATS,
  ...ORACLE_FORMATS,
  ...SDP_FORMATS,
];
