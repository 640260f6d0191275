/** The directions in which a node may move: orthonormal, three components each. */
export type Freedom = Float64Array;

/** The normals, made orthonormal, and then the directions that they leave. */
const taken = new Float64Array(12);

/** Gram-Schmidt on the vector at `taken[end]`. Returns the new end, which is the old one if too little of it is left. */
function take(end: number, least: number): number {
  let x = taken[end];
  let y = taken[end + 1];
  let z = taken[end + 2];
  for (let k = 0; k < end; k += 3) {
    const overlap = x * taken[k] + y * taken[k + 1] + z * taken[k + 2];
    x -= overlap * taken[k];
    y -= overlap * taken[k + 1];
    z -= overlap * taken[k + 2];
  }
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!(length > least) || end === 9) return end;
  taken[end] = x / length;
  taken[end + 1] = y / length;
  taken[end + 2] = z / length;
  return end + 3;
}

/** As `freedomWithin`, into an array with room for three directions. Returns how many numbers it wrote. */
export function writeFreedom(normals: readonly ArrayLike<number>[], dimension: number, out: Float64Array): number {
  let end = 0;
  for (let k = 0; k < normals.length; k++) {
    for (let a = 0; a < 3; a++) taken[end + a] = normals[k][a];
    end = take(end, 1e-9);
  }
  const blocked = end;
  for (let axis = 0; axis < dimension; axis++) {
    for (let a = 0; a < 3; a++) taken[end + a] = a === axis ? 1 : 0;
    end = take(end, 0.53);
  }
  for (let i = blocked; i < end; i++) out[i - blocked] = taken[i];
  return end - blocked;
}

const room = new Float64Array(9);

/** The directions that are perpendicular to all the normals. */
export function freedomWithin(normals: readonly ArrayLike<number>[], dimension: number): Freedom {
  return room.slice(0, writeFreedom(normals, dimension, room));
}
