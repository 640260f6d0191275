/** The quality of a straight simplex, which is negative for one that is inverted. */

/** Flat to rounding is flat: the power in the mean ratio would make 1e-16 look like 1e-11. */
const FLAT = 1e-13;

/**
 * A number that rises with the mean ratio and needs no root, so that only the least of many need be turned into one.
 * The vertices start at `x[a]`, `x[b]`, `x[c]` and `x[d]`, and d is negative for a triangle.
 */
export function rawRatio(x: Float64Array, a: number, b: number, c: number, d: number): number {
  const ux = x[b] - x[a];
  const uy = x[b + 1] - x[a + 1];
  const vx = x[c] - x[a];
  const vy = x[c + 1] - x[a + 1];
  if (d < 0) {
    const ratio = (ux * vy - uy * vx) / (ux * ux + uy * uy + vx * vx + vy * vy - ux * vx - uy * vy);
    return Math.abs(ratio) > FLAT ? ratio : 0;
  }
  const uz = x[b + 2] - x[a + 2];
  const vz = x[c + 2] - x[a + 2];
  const wx = x[d] - x[a];
  const wy = x[d + 1] - x[a + 1];
  const wz = x[d + 2] - x[a + 2];
  const det = ux * (vy * wz - vz * wy) - uy * (vx * wz - vz * wx) + uz * (vx * wy - vy * wx);
  const own = ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz;
  const sx = ux + vx + wx;
  const sy = uy + vy + wy;
  const sz = uz + vz + wz;
  const squares = 4 * own - sx * sx - sy * sy - sz * sz;
  const signed = (det * Math.abs(det)) / (squares * squares * squares);
  return Math.abs(signed) > FLAT * FLAT ? signed : 0;
}

export function meanRatioOf(raw: number, dimension: number): number {
  return dimension === 2 ? Math.sqrt(3) * raw : 6 * Math.cbrt(2 * raw);
}
