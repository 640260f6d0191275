/** Whether some vectors all lie in one open half-space, by the algorithm of Gilbert, Johnson and Keerthi (1988). */
import type { Triple } from "./vectors";

const MOST_STEPS = 40;

/** Vectors in slots of three: the simplex, which ends with its newest point, and then room to work in. */
const v = new Float64Array(3 * 10);
const [NEAREST, EDGE, OTHER, NORMAL, SCRATCH, OFFER] = [4, 5, 6, 7, 8, 9].map((slot) => 3 * slot);
const direction = new Float64Array(3);

const product = (a: number, b: number): number => v[a] * v[b] + v[a + 1] * v[b + 1] + v[a + 2] * v[b + 2];

function cross(out: number, a: number, b: number, scale = 1): number {
  const x = v[a + 1] * v[b + 2] - v[a + 2] * v[b + 1];
  const y = v[a + 2] * v[b] - v[a] * v[b + 2];
  v[out + 2] = scale * (v[a] * v[b + 1] - v[a + 1] * v[b]);
  v[out] = scale * x;
  v[out + 1] = scale * y;
  return out;
}

/** out = s·a + t·b */
function combine(out: number, s: number, a: number, t: number, b: number): number {
  for (let k = 0; k < 3; k++) v[out + k] = s * v[a + k] + t * v[b + k];
  return out;
}

/**
 * Finds the point nearest to the origin of the simplex's hull, which must involve its newest point `a`. Returns a bit for
 * each of the others that it involves, or −1 if the hull holds the origin.
 */
function nearestOfHull(a: number): number {
  let face = 0;
  let enclosed = a === 9;
  combine(NEAREST, 1, a, 0, a);
  const isNearer = (): boolean =>
    product(OFFER, OFFER) < product(NEAREST, NEAREST) && combine(NEAREST, 1, OFFER, 0, a) > 0;
  for (let b = 0; b < a; b += 3) {
    combine(EDGE, 1, b, -1, a);
    if (product(a, EDGE) < 0 && product(b, EDGE) > 0) {
      // The cross products keep the direction exact where the result is far shorter than the points.
      cross(OFFER, cross(SCRATCH, EDGE, a), EDGE, 1 / product(EDGE, EDGE));
      if (isNearer()) face = 1 << (b / 3);
    }
    for (let c = 0; c < b; c += 3) {
      cross(NORMAL, EDGE, combine(OTHER, 1, c, -1, a));
      const height = product(a, NORMAL);
      const within =
        product(cross(SCRATCH, a, b), NORMAL) > 0 &&
        product(cross(SCRATCH, b, c), NORMAL) > 0 &&
        product(cross(SCRATCH, c, a), NORMAL) > 0;
      combine(OFFER, height / product(NORMAL, NORMAL), NORMAL, 0, a);
      if (within && isNearer()) face = (1 << (b / 3)) | (1 << (c / 3));
      enclosed &&= height * product(combine(SCRATCH, 1, 9 - b - c, -1, a), NORMAL) < 0;
    }
  }
  return enclosed ? -1 : face;
}

/**
 * `lowest` writes the vector of the set that has the least dot product with a direction. A true answer is certain,
 * since it rests on a direction with which even that product is positive. `guess` is the first direction tried.
 */
export function inOpenHalfSpace(
  lowest: (direction: Float64Array, out: Float64Array, at: number) => void,
  guess: Triple,
): boolean {
  for (let k = 0; k < 3; k++) v[NEAREST + k] = guess[k];
  for (let step = 0, last = Infinity, newest = 0; step < MOST_STEPS; step++) {
    for (let k = 0; k < 3; k++) direction[k] = v[NEAREST + k];
    lowest(direction, v, newest);
    // The margin is the rounding of the product itself.
    if (product(newest, NEAREST) > 1e-14 * Math.sqrt(product(newest, newest) * product(NEAREST, NEAREST))) return true;
    const face = nearestOfHull(newest);
    const squared = product(NEAREST, NEAREST);
    if (face < 0 || !(squared > 0 && squared < last)) return false;
    last = squared;
    let kept = 0;
    for (let at = 0; at <= newest; at += 3)
      if (at === newest || (face >> (at / 3)) & 1) kept = 3 + combine(kept, 1, at, 0, at);
    newest = kept;
  }
  return false;
}

/** Where, in a list of `count` vectors, the one with the least dot product with sign·direction starts. */
export function lowestOf(vectors: Float64Array, count: number, direction: Float64Array, sign = 1): number {
  const x = sign * direction[0];
  const y = sign * direction[1];
  const z = sign * direction[2];
  let least = Infinity;
  let found = 0;
  for (let at = 0; at < 3 * count; at += 3) {
    const product = x * vectors[at] + y * vectors[at + 1] + z * vectors[at + 2];
    if (product >= least) continue;
    least = product;
    found = at;
  }
  return found;
}
