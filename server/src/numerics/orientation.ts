/** Exact predicates on the vertices of a list of points, which has three coordinates for each. */
import { orient3d } from "robust-predicates";

/** Six times the volume of a tet. The sign is exact. */
export function signedVolume(p: Float64Array, i: number, j: number, k: number, l: number): number {
  const a = 3 * i;
  const b = 3 * j;
  const c = 3 * k;
  const d = 3 * l;
  // prettier-ignore
  return -orient3d(p[a], p[a + 1], p[a + 2], p[b], p[b + 1], p[b + 2], p[c], p[c + 1], p[c + 2], p[d], p[d + 1], p[d + 2]);
}

/** Whether the segment from u to v passes through the interior of a triangle. */
export function pierces(p: Float64Array, u: number, v: number, a: number, b: number, c: number): boolean {
  if (u === a || u === b || u === c || v === a || v === b || v === c) return false;
  if (Math.sign(signedVolume(p, a, b, c, u)) * Math.sign(signedVolume(p, a, b, c, v)) >= 0) return false;
  const side = Math.sign(signedVolume(p, u, v, a, b));
  return side === Math.sign(signedVolume(p, u, v, b, c)) && side === Math.sign(signedVolume(p, u, v, c, a));
}

/** Whether an edge of one triangle pierces the other. Their vertices stand in `corners` from i and from j on. */
export function trianglesCross(p: Float64Array, corners: Int32Array, i: number, j: number): boolean {
  for (let k = 0; k < 3; k++) {
    const next = (k + 1) % 3;
    if (pierces(p, corners[i + k], corners[i + next], corners[j], corners[j + 1], corners[j + 2])) return true;
    if (pierces(p, corners[j + k], corners[j + next], corners[i], corners[i + 1], corners[i + 2])) return true;
  }
  return false;
}
