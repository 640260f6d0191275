/** The directions in which a node may move: orthonormal, three components each. */
export type Freedom = Float64Array;

/** The directions that are perpendicular to all the normals. */
export function freedomWithin(normals: readonly ArrayLike<number>[], dimension: number): Freedom {
  const taken: number[] = [];
  const take = (x: number, y: number, z: number, least: number): void => {
    for (let k = 0; k < taken.length; k += 3) {
      const overlap = x * taken[k] + y * taken[k + 1] + z * taken[k + 2];
      x -= overlap * taken[k];
      y -= overlap * taken[k + 1];
      z -= overlap * taken[k + 2];
    }
    const length = Math.sqrt(x * x + y * y + z * z);
    if (length > least) taken.push(x / length, y / length, z / length);
  };
  for (const normal of normals) take(normal[0], normal[1], normal[2], 1e-9);
  const blocked = taken.length;
  for (let axis = 0; axis < dimension; axis++) take(Number(axis === 0), Number(axis === 1), Number(axis === 2), 0.53);
  return new Float64Array(taken.slice(blocked));
}
