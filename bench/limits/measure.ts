// One timed solve, in a process of its own: node measure.js CASE ENTRIES limit|abort|first
import { existsSync, readFileSync } from 'node:fs';
import { CASES, STOPPING_CASES } from './cases.ts';

/** `limit` sets a time limit. `abort` aborts a while after the first answer, and `first` aborts at it. */
export type Ending = 'limit' | 'abort' | 'first';

/** Times are in seconds. */
export interface Measurement {
  /** From the limit or the abort to the return. */
  readonly late: number;
  /** The longest block of the event loop, and when it began. */
  readonly block: number;
  readonly blockAt: number;
  /** To the first answer, if there was one. */
  readonly first?: number;
  readonly status: string;
}

const TIME_LIMIT = 0.5;
const RUN_AFTER_FIRST = 1.5;
/** How long a first answer is waited for. */
const PATIENCE = 10;
const SCHEDSTAT = '/proc/thread-self/schedstat';

const wallClock = (): number => performance.now() / 1000;
/** The main thread's CPU time, where the platform gives it, which other work on the machine hardly changes. */
const clock = existsSync(SCHEDSTAT)
  ? (): number => Number.parseInt(readFileSync(SCHEDSTAT, 'utf8'), 10) / 1e9
  : wallClock;

async function measure(name: string, entries: number, ending: Ending): Promise<Measurement> {
  const solve = (CASES[name] ?? STOPPING_CASES[name])(entries);
  const patience = name in CASES ? PATIENCE : RUN_AFTER_FIRST;
  const controller = new AbortController();
  const began = clock();
  const deadline = ending === 'limit' ? wallClock() + TIME_LIMIT : Infinity;
  let last = { time: 0, wall: wallClock() };
  let [block, blockAt] = [0, 0];
  let first: number | undefined;
  let stoppedAt: number | undefined;
  const turn = (): void => {
    const now = { time: clock() - began, wall: wallClock() };
    if (now.time - last.time > block) [block, blockAt] = [now.time - last.time, last.time];
    // The deadline is on the wall clock, and may have passed in the middle of a block.
    if (now.wall >= deadline) {
      stoppedAt ??= last.time + ((now.time - last.time) * (deadline - last.wall)) / (now.wall - last.wall);
    }
    const abortAt = first === undefined ? patience : first + (ending === 'abort' ? RUN_AFTER_FIRST : 0);
    if (ending !== 'limit' && now.time >= abortAt) {
      stoppedAt ??= now.time;
      controller.abort();
    }
    last = now;
  };
  const timer = setInterval(turn, 2);
  const { status } = await solve({
    backend: 'cpu',
    ...(ending === 'limit' ? { timeLimit: TIME_LIMIT } : { signal: controller.signal }),
    onProgress: ({ x }) => {
      if (x) first ??= clock() - began;
    },
  });
  turn();
  clearInterval(timer);
  if (status !== 'unknown') first ??= last.time;
  return { late: last.time - (stoppedAt ?? last.time), block, blockAt, first, status };
}

const [name, entries, ending] = process.argv.slice(2);
console.log(JSON.stringify(await measure(name, Number(entries), ending as Ending)));
