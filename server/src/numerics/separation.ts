/** Whether some vectors all lie in one open half-space, by the algorithm of Gilbert, Johnson and Keerthi (1988). */
import type { Vector } from "./box";
import { crossProduct, dot, minus, times, type Triple } from "./vectors";

const MOST_STEPS = 40;

/** The point nearest to the origin of the hull of up to four points, of which it must involve the last, and its face. */
function nearestOfHull(points: readonly Vector[]): { nearest: Vector; face: Vector[] } | undefined {
  const a = points.at(-1)!;
  const others = points.slice(0, -1);
  let best = { nearest: a, face: [a] };
  const offer = (nearest: Vector, face: Vector[]): void => {
    if (dot(nearest, nearest) < dot(best.nearest, best.nearest)) best = { nearest, face };
  };
  let enclosed = others.length === 3;
  others.forEach((b, i) => {
    const ab = minus(b, a);
    // The cross products keep the direction exact where the result is far shorter than the points.
    if (dot(a, ab) < 0 && dot(b, ab) > 0) offer(times(crossProduct(crossProduct(ab, a), ab), 1 / dot(ab, ab)), [b, a]);
    for (let j = 0; j < i; j++) {
      const c = others[j];
      const normal = crossProduct(ab, minus(c, a));
      const within =
        dot(crossProduct(a, b), normal) > 0 &&
        dot(crossProduct(b, c), normal) > 0 &&
        dot(crossProduct(c, a), normal) > 0;
      if (within) offer(times(normal, dot(a, normal) / dot(normal, normal)), [c, b, a]);
      enclosed &&= dot(a, normal) * dot(minus(others[3 - i - j], a), normal) < 0;
    }
  });
  return enclosed ? undefined : best;
}

/**
 * `lowest` gives the vector of the set that has the least dot product with a direction. A true answer is certain,
 * since it rests on a direction with which even that product is positive. `guess` is the first direction tried.
 */
export function inOpenHalfSpace(lowest: (direction: Triple) => Vector, guess: Triple): boolean {
  let [direction, face] = [guess, [] as Vector[]];
  for (let step = 0, last = Infinity; step < MOST_STEPS; step++) {
    const next = lowest(direction);
    // The margin is the rounding of the product itself.
    if (dot(next, direction) > 1e-14 * Math.sqrt(dot(next, next) * dot(direction, direction))) return true;
    const found = nearestOfHull([...face, next]);
    const squared = found ? dot(found.nearest, found.nearest) : 0;
    if (!(squared > 0 && squared < last)) return false;
    [direction, face, last] = [found!.nearest, found!.face, squared];
  }
  return false;
}

/** Where, in a list of `count` vectors, the one with the least dot product with sign·direction starts. */
export function lowestOf(vectors: Float64Array, count: number, direction: Triple, sign = 1): number {
  const [x, y, z] = [sign * direction[0], sign * direction[1], sign * direction[2]];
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
