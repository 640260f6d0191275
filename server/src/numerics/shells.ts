/** The topology of a closed surface made of polygons. */
import { DisjointSets } from "./lists";
import { TripleTable } from "./tripleTable";

export interface Shells {
  /** The Euler characteristic of each connected part, ascending. */
  readonly eulers: readonly number[];
  /** The vertices at which the surface touches itself or ends. */
  readonly pinches: readonly number[];
}

/** `corners` has `size` vertices for each polygon. */
export function shellsOf(corners: ArrayLike<number>, size: number, vertexCount: number): Shells {
  const next = (slot: number): number => (slot % size === size - 1 ? slot - size + 1 : slot + 1);
  const [parts, fans, edges] = [new DisjointSets(vertexCount), new DisjointSets(corners.length), new TripleTable()];
  const [firsts, valences] = [new Int32Array(corners.length), new Int32Array(corners.length)];
  for (let slot = 0; slot < corners.length; slot++) {
    const [a, b] = [corners[slot], corners[next(slot)]];
    const edge = edges.add(Math.min(a, b), Math.max(a, b), 0);
    parts.join(a, b);
    if (valences[edge]++ === 0) firsts[edge] = slot;
    const twin = firsts[edge];
    fans.join(slot, corners[twin] === a ? twin : next(twin));
    fans.join(next(slot), corners[twin] === a ? next(twin) : twin);
  }
  const [eulers, pinches, met] = [new Map<number, number>(), new Set<number>(), new Uint8Array(vertexCount)];
  const count = (v: number, by: number): unknown => eulers.set(parts.root(v), (eulers.get(parts.root(v)) ?? 0) + by);
  for (let slot = 0; slot < corners.length; slot++) {
    const v = corners[slot];
    if (slot % size === 0) count(v, 1);
    if (fans.root(slot) !== slot) continue;
    if (met[v]) pinches.add(v);
    else count(v, (met[v] = 1));
  }
  for (let edge = 0; edge < edges.count; edge++) {
    count(corners[firsts[edge]], -1);
    if (valences[edge] !== 2) pinches.add(corners[firsts[edge]]);
  }
  return { eulers: [...eulers.values()].sort((a, b) => a - b), pinches: [...pinches] };
}
