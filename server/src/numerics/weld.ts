import { boxAround, diagonal } from "./box";
import { TripleTable } from "./tripleTable";

/** For each point (three coordinates each), the first point within `tolerance` of it along every axis. */
export function weld(points: Float64Array, tolerance: number): Int32Array {
  const box = boxAround(points, 3);
  // Bins are much wider than the tolerance, so that most points need look in one alone.
  const width = Math.max(16 * tolerance, 1e-8 * diagonal(box)) || 1;
  const bin = (point: number, axis: number, shift: number): number =>
    Math.floor((points[3 * point + axis] - box.min[axis] + shift) / width + 0.3);
  const near = (p: number, q: number): boolean =>
    Math.abs(points[3 * p] - points[3 * q]) <= tolerance &&
    Math.abs(points[3 * p + 1] - points[3 * q + 1]) <= tolerance &&
    Math.abs(points[3 * p + 2] - points[3 * q + 2]) <= tolerance;

  const bins = new TripleTable();
  const first = new Int32Array(points.length / 3);
  const [head, next] = [first.slice().fill(-1), first.slice()];
  const twinOf = (p: number): number => {
    for (let i = bin(p, 0, -tolerance); i <= bin(p, 0, tolerance); i++) {
      for (let j = bin(p, 1, -tolerance); j <= bin(p, 1, tolerance); j++) {
        for (let k = bin(p, 2, -tolerance); k <= bin(p, 2, tolerance); k++) {
          const found = bins.find(i, j, k);
          for (let q = found < 0 ? -1 : head[found]; q >= 0; q = next[q]) if (near(p, q)) return q;
        }
      }
    }
    return p;
  };
  for (let p = 0; p < first.length; p++) {
    first[p] = twinOf(p);
    if (first[p] !== p) continue;
    const own = bins.add(bin(p, 0, 0), bin(p, 1, 0), bin(p, 2, 0));
    next[p] = head[own];
    head[own] = p;
  }
  return first;
}
