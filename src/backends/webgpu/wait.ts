// Dawn for Node polls its device on every turn of the event loop while a mapping is pending, which keeps a core busy.
// It offers no way to block on the device, so the turns are spaced out by short sleeps.
import type { Gpu } from './device.ts';

/** A wait is left alone until it is this old, in milliseconds. */
const SHORT_WAIT = 1;
/** A sleep takes this share of the wait so far, which bounds the delay that it adds, and at most LONGEST_SLEEP ms. */
const SLEEP_SHARE = 0.1;
const LONGEST_SLEEP = 1;
/** A turn of more milliseconds than this did other work than polling, so no sleep follows it. */
const IDLE_TURN = 0.25;

/** The pending waits, oldest first. */
const waits: { readonly began: number }[] = [];
let pacing = false;

/** Settles as `pending`, a promise of `mapAsync`, does. Until then, the thread sleeps between polls of the device. */
export function idleUntil<Value>(gpu: Pick<Gpu, 'polls'>, pending: Promise<Value>): Promise<Value> {
  if (!gpu.polls || typeof SharedArrayBuffer !== 'function') return pending;
  const wait = { began: performance.now() };
  waits.push(wait);
  if (!pacing) paceTurns();
  return pending.finally(() => waits.splice(waits.indexOf(wait), 1));
}

/** Sleeps at most once a turn, however many waits there are, until none is left. */
function paceTurns(): void {
  const neverNotified = new Int32Array(new SharedArrayBuffer(4));
  let lastTurn = performance.now();
  const turn = (): void => {
    pacing = waits.length > 0;
    if (!pacing) return;
    const now = performance.now();
    const waited = now - waits[waits.length - 1].began;
    if (waited >= SHORT_WAIT && now - lastTurn <= IDLE_TURN) {
      Atomics.wait(neverNotified, 0, 0, Math.min(LONGEST_SLEEP, SLEEP_SHARE * waited));
    }
    lastTurn = performance.now();
    setImmediate(turn);
  };
  turn();
}
