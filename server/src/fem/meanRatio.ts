/** The quality of a straight simplex, which is negative for one that is inverted. */

/** Flat to rounding is flat: the power in the mean ratio would make 1e-16 look like 1e-11. */
const FLAT = 1e-13;

/** Of the simplex whose edges from one vertex are the rows of `e`, three components each. */
export function meanRatio(e: Float64Array, dimension: number): number {
  const ux = e[0];
  const uy = e[1];
  const vx = e[3];
  const vy = e[4];
  if (dimension === 2) {
    const ratio = (ux * vy - uy * vx) / (ux * ux + uy * uy + vx * vx + vy * vy - ux * vx - uy * vy);
    return Math.abs(ratio) > FLAT ? Math.sqrt(3) * ratio : 0;
  }
  const uz = e[2];
  const vz = e[5];
  const wx = e[6];
  const wy = e[7];
  const wz = e[8];
  const det = ux * (vy * wz - vz * wy) - uy * (vx * wz - vz * wx) + uz * (vx * wy - vy * wx);
  const own = ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx + wy * wy + wz * wz;
  const squares = 4 * own - (ux + vx + wx) ** 2 - (uy + vy + wy) ** 2 - (uz + vz + wz) ** 2;
  const squared = (det * det) / (squares * squares * squares);
  return squared > FLAT * FLAT ? (det > 0 ? 6 : -6) * Math.cbrt(2 * squared) : 0;
}
