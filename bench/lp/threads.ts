// npm run bench:threads -- [NONZEROS...]
// Two threads against one, beside what two cores give to two separate solves; then first solves, and one tiny LP.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { generateInstance, INSTANCE_NAMES } from '../../src/bench/instances.ts';
import { summarise, timed } from '../../src/bench/timing.ts';
import { type Model, solve } from '../../src/index.ts';
import { positiveModel } from '../../test/support/models.ts';

const ROUNDS = 7;

async function secondsOf(model: Model, threads?: number): Promise<number> {
  return (await timed(() => solve(model, { backend: 'cpu', threads }))).seconds;
}

/** The three runs of a round follow each other closely, so that a machine whose speed drifts treats them alike. */
async function compareThreads(name: string, nonzeros: number): Promise<void> {
  const model = generateInstance(name, nonzeros, 1);
  const neighbour = new Worker(process.argv[1], { workerData: { name, nonzeros } });
  const rounds: number[][] = [];
  while (rounds.length <= ROUNDS) {
    const [one, two] = [await secondsOf(model, 1), await secondsOf(model, 2)];
    neighbour.postMessage('solve');
    const [[theirs], ours] = await Promise.all([once(neighbour, 'message'), secondsOf(model, 1)]);
    rounds.push([1000 * one, one / two, one / ours + one / theirs]);
  }
  await neighbour.terminate();
  const medians = [0, 2, 2].map((digits, k) =>
    summarise(rounds.slice(1).map((each) => each[k])).median.toFixed(digits),
  );
  console.log(`| ${[name, nonzeros.toExponential(0), ...medians].join(' | ')} |`);
}

/** Prints the milliseconds of a process's first solve, and of its tenth. */
async function printFirstSolve(nonzeros: number): Promise<void> {
  const model = generateInstance('set-cover', nonzeros, 1);
  const times: number[] = [];
  while (times.length < 10) times.push(1000 * (await secondsOf(model)));
  console.log(times[0], times[9]);
}

function compareFirstSolves(nonzeros: number): void {
  const run = (): string => execFileSync(process.execPath, [process.argv[1], '--first', `${nonzeros}`]).toString();
  const runs = Array.from({ length: ROUNDS }, () => run().split(' ').map(Number));
  const [first, tenth] = [0, 1].map((k) => summarise(runs.map((each) => each[k])).median.toFixed(0));
  console.log(`set-cover, ${nonzeros.toExponential(0)} nonzeros: first solve ${first} ms, tenth ${tenth} ms`);
}

async function timeTinyLps(): Promise<void> {
  const seconds: number[] = [];
  for (let seed = 0; seed < 2000; seed++) {
    seconds.push(await secondsOf(positiveModel({ kind: 'cover', rows: 100, columns: 100, perRow: 5, seed })));
  }
  console.log(`100 x 100: ${(1000 * summarise(seconds.slice(1000)).median).toFixed(2)} ms`);
}

const [first, ...rest] = process.argv.slice(2);
if (!isMainThread) {
  const model = generateInstance(workerData.name, workerData.nonzeros, 1);
  parentPort?.on('message', async () => parentPort?.postMessage(await secondsOf(model, 1)));
} else if (first === '--first') await printFirstSolve(Number(rest[0]));
else {
  console.log('| To 1e-3 | Nonzeros | One thread, ms | Speed-up on two | Two separate solves |\n|---|---|---|---|---|');
  for (const size of first ? [first, ...rest] : ['1e6', '4e6']) {
    for (const name of INSTANCE_NAMES) await compareThreads(name, Number(size));
  }
  for (const nonzeros of [1e4, 1e6]) compareFirstSolves(nonzeros);
  await timeTinyLps();
}
