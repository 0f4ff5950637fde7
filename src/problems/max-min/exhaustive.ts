import { type Market, wantersOf, worthOf } from './input.ts';

/** With more resources than this, the search would not end, and its recursion would be too deep. */
const MOST_RESOURCES = 200;

/** Owners that give every player `target`; null if there are none, and undefined if `budget` nodes do not tell. */
export function searchExhaustively(market: Market, target: number, budget: number): Int32Array | null | undefined {
  const { values, wishes, players, byPlayer } = market;
  const wanted = new Set<number>();
  if (byPlayer.indices.some((resource) => wanted.add(resource).size > MOST_RESOURCES)) return undefined;
  const order = [...wanted].sort((a, b) => values[b] - values[a]);
  const owners = new Int32Array(values.length).fill(-1);
  const missing = new Float64Array(players).fill(target);
  /** What each player could still get beyond the target. */
  const slack = Float64Array.from(wishes, (list) => worthOf(market, list) - target);
  const tolerance = market.step > 0 ? 0 : 1e-12 * worthOf(market, order);
  const wanters = order.map((resource) => wantersOf(market, resource));
  let nodes = 0;

  /** `waste` is the value that may still go to players who have no use for it. */
  const place = (depth: number, waste: number): boolean => {
    if (waste < -tolerance || ++nodes > budget) return false;
    if (depth === order.length) return missing.every((rest) => rest <= tolerance);
    const value = values[order[depth]];
    const needy = wanters[depth].filter((player) => missing[player] > tolerance).sort((a, b) => slack[a] - slack[b]);
    if (needy.length === 0) return place(depth + 1, waste - value);
    for (const player of needy) slack[player] -= value;
    const bound = needy.filter((player) => slack[player] < -tolerance);
    for (const player of bound.length > 1 ? [] : bound.length === 1 ? bound : needy) {
      const before = missing[player];
      missing[player] -= value;
      slack[player] += value;
      owners[order[depth]] = player;
      if (place(depth + 1, waste - Math.max(0, value - before))) return true;
      owners[order[depth]] = -1;
      slack[player] -= value;
      missing[player] = before;
    }
    for (const player of needy) slack[player] += value;
    return false;
  };
  if (place(0, worthOf(market, order) - players * target)) return owners;
  return nodes > budget ? undefined : null;
}
