// Runs the job in the control block, a block of lines at a time, alone or with workers.

import { COMBINE_GIVEN, COMBINE_NONE } from '../../combine';
import {
  JOB_BLOCKS,
  JOB_COMBINE,
  JOB_INPUT,
  JOB_PARTIALS,
  JOB_STAGE,
  JOB_TOTALS,
  MAX_THREADS,
  POOL_EPOCH,
  POOL_FINISHED,
  POOL_RANGES,
  POOL_SLEEPERS,
  POOL_THREADS,
  POOL_WIDTH,
  SCRATCH,
  SCRATCH_BYTES,
} from '../control';
import { runStage } from './dispatch';
import { gatherBlock } from './gather';
import { Real } from './precision';
import { runTask } from './tasks';
import { resetTotals, storeTotals } from './totals';

/** How often a worker looks for a job before it sleeps, and `finish` for the job's end: about a fifth of a millisecond. */
const SPINS = 400000;

/** The calling thread's latest shared job: its blocks, and the value of POOL_FINISHED at which it is done. */
let sharedBlocks: u32 = 0;
let goal: u32 = 0;

function runBlock(thread: u32, block: u32): void {
  if (load<i32>(JOB_STAGE) < 0) runTask(load<i32>(JOB_STAGE), block, thread, SCRATCH + thread * SCRATCH_BYTES);
  else runStageOnBlock(thread, block);
}

function runStageOnBlock(thread: u32, block: u32): void {
  const bounds = load<u32>(JOB_BLOCKS) + 4 * block;
  const first = <usize>load<u32>(bounds);
  const end = <usize>load<u32>(bounds, 4);
  const from = first * sizeof<Real>();
  const to = end * sizeof<Real>();
  const combine = load<i32>(JOB_COMBINE);
  let products = <usize>(SCRATCH + thread * SCRATCH_BYTES);
  if (combine === COMBINE_GIVEN) products = load<u32>(JOB_INPUT) + from;
  else if (combine === COMBINE_NONE) memory.fill(products, 0, to - from);
  else gatherBlock(combine, block, products);
  resetTotals(to);
  runStage(load<i32>(JOB_STAGE), from, to, products - from);
  const partials = load<u32>(JOB_PARTIALS);
  if (partials) storeTotals(partials + 64 * block);
}

/** Adds up the blocks' totals in block order, so that they do not depend on which thread ran what. */
function addPartials(blocks: u32): void {
  const partials = load<u32>(JOB_PARTIALS);
  if (!partials) return;
  let low = f64x2.splat(0);
  let high = f64x2.splat(0);
  let largest: f64 = 0;
  for (let at = partials; at < partials + 64 * blocks; at += 64) {
    low = f64x2.add(low, v128.load(at));
    high = f64x2.add(high, v128.load(at, 16));
    largest = max(largest, load<f64>(at, 32));
  }
  v128.store(JOB_TOTALS, low);
  v128.store(JOB_TOTALS, high, 16);
  store<f64>(JOB_TOTALS, largest, 32);
}

/** The address of a thread's unclaimed blocks: the first in the low word, the end in the high one. */
function rangeOf(thread: u32): usize {
  return POOL_RANGES + 64 * (thread + (sizeof<Real>() === 4 ? 0 : MAX_THREADS));
}

/**
 * Runs this thread's own blocks from the front, then others' from the back. A job cannot end while a claimed block is
 * unfinished, so whoever wins a claim reads the right job, however late it comes.
 */
function claimBlocks(thread: u32, threads: u32): void {
  let finished: u32 = 0;
  for (let turn: u32 = 0; turn < threads; turn++) {
    const address = rangeOf((thread + turn) % threads);
    for (let range = atomic.load<u64>(address); <u32>range < <u32>(range >> 32); range = atomic.load<u64>(address)) {
      const rest = turn === 0 ? range + 1 : range - ((<u64>1) << 32);
      if (atomic.cmpxchg<u64>(address, range, rest) !== range) continue;
      runBlock(thread, turn === 0 ? <u32>range : <u32>(rest >> 32));
      finished++;
    }
  }
  if (finished) atomic.add<u32>(POOL_FINISHED, finished);
}

/**
 * Runs the job on the calling thread, with the help of any of `threads - 1` workers that are awake. Returns whether it
 * is done. If not, workers still hold blocks, and `finish` must be called until it is.
 */
export function run(blocks: u32, threads: u32): bool {
  if (threads === 1) {
    for (let block: u32 = 0; block < blocks; block++) runBlock(0, block);
    addPartials(blocks);
    return true;
  }
  offer(blocks, threads);
  return join(threads);
}

/** Hands the job to `threads - 1` workers and returns at once. `join` must follow. */
export function offer(blocks: u32, threads: u32): void {
  sharedBlocks = blocks;
  goal = atomic.load<u32>(POOL_FINISHED) + blocks;
  // Each store to a cache line that workers have read waits for their cores, so none is made without need.
  if (atomic.load<u32>(POOL_WIDTH) !== sizeof<Real>()) atomic.store<u32>(POOL_WIDTH, sizeof<Real>());
  if (atomic.load<u32>(POOL_THREADS) !== threads) atomic.store<u32>(POOL_THREADS, threads);
  for (let thread: u32 = 0; thread < threads; thread++) {
    const end = (<u64>blocks * (thread + 1)) / threads;
    atomic.store<u64>(rangeOf(thread), (end << 32) | ((<u64>blocks * thread) / threads));
  }
  atomic.add<u32>(POOL_EPOCH, 1);
  if (atomic.load<u32>(POOL_SLEEPERS)) atomic.notify(POOL_EPOCH, MAX_THREADS);
}

/** Runs the blocks of an offered job that no worker has claimed. Returns as `run` does. */
export function join(threads: u32): bool {
  claimBlocks(0, threads);
  return finish();
}

/** Waits a little for the workers' last blocks, and returns whether the job is done. A dead worker's never come. */
export function finish(): bool {
  for (let spins = SPINS; spins > 0; spins--) {
    if (atomic.load<u32>(POOL_FINISHED) !== goal) continue;
    addPartials(sharedBlocks);
    return true;
  }
  return false;
}

/** A worker's life: helps with jobs until one comes in the other precision, or the pool closes. */
export function serve(thread: u32): void {
  while (true) {
    const epoch = atomic.load<i32>(POOL_EPOCH);
    if (atomic.load<u32>(POOL_WIDTH) !== sizeof<Real>()) return;
    const threads = atomic.load<u32>(POOL_THREADS);
    if (thread < threads) claimBlocks(thread, threads);
    for (let spins = thread < threads ? SPINS : 0; spins > 0 && atomic.load<i32>(POOL_EPOCH) === epoch; spins--) {}
    if (atomic.load<i32>(POOL_EPOCH) !== epoch) continue;
    atomic.add<u32>(POOL_SLEEPERS, 1);
    atomic.wait<i32>(POOL_EPOCH, epoch, -1);
    atomic.sub<u32>(POOL_SLEEPERS, 1);
  }
}
