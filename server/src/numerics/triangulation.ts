/** Triangles that fill a polygon in space, by ear clipping in its mean plane. */
import type { Vector } from "./box";
import { crossProduct, minus, plus, ZERO } from "./vectors";

type Flat = (vertex: number) => readonly [number, number];

export function vertexAt(points: ArrayLike<number>, v: number): Vector {
  return [points[3 * v], points[3 * v + 1], points[3 * v + 2]];
}

/** Twice the vector area of a loop of vertices (Newell's normal). */
export function loopNormal(points: ArrayLike<number>, loop: readonly number[]): Vector {
  const spoke = (k: number): Vector => minus(vertexAt(points, loop[k % loop.length]), vertexAt(points, loop[0]));
  return loop.reduce((sum: Vector, _, k) => plus(sum, crossProduct(spoke(k), spoke(k + 1))), ZERO);
}

/** Two coordinates in which a loop with this normal runs anticlockwise. */
function flattening(points: ArrayLike<number>, normal: Vector): Flat {
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  return (v) => [points[3 * v + ((axis + 1) % 3)], Math.sign(normal[axis]) * points[3 * v + ((axis + 2) % 3)]];
}

function turn(flat: Flat, a: number, b: number, c: number): number {
  const [[ax, ay], [bx, by], [cx, cy]] = [flat(a), flat(b), flat(c)];
  return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
}

/** Whether a vertex is within a loop, as seen along the loop's normal. */
export function encircles(points: ArrayLike<number>, loop: readonly number[], v: number): boolean {
  const flat = flattening(points, loopNormal(points, loop));
  const above = (u: number): boolean => flat(u)[1] > flat(v)[1];
  return loop.reduce((inside, a, k) => {
    const b = loop[(k + 1) % loop.length];
    return above(a) !== above(b) && turn(flat, a, b, v) > 0 === above(b) ? !inside : inside;
  }, false);
}

/** Splices a clockwise hole into a ring, along the shortest segment from its rightmost vertex that crosses nothing. */
function bridged(flat: Flat, ring: readonly number[], hole: readonly number[]): number[] {
  const first = hole.reduce((best, v, k) => (flat(v)[0] > flat(hole[best])[0] ? k : best), 0);
  const [x, y] = flat(hole[first]);
  const distance = (k: number): number => Math.hypot(flat(ring[k])[0] - x, flat(ring[k])[1] - y);
  const isClear = (k: number): boolean => {
    const [p, q, before, after] = [hole[first], ring[k], ring.at(k - 1)!, ring[(k + 1) % ring.length]];
    const lefts = Number(turn(flat, before, q, p) > 0) + Number(turn(flat, q, after, p) > 0);
    if (flat(q)[0] < x || lefts < (turn(flat, before, q, after) > 0 ? 2 : 1)) return false;
    return !ring.some((a, i) => {
      const b = ring[(i + 1) % ring.length];
      return turn(flat, p, q, a) * turn(flat, p, q, b) < 0 && turn(flat, a, b, p) * turn(flat, a, b, q) < 0;
    });
  };
  const to = [...ring.keys()].sort((j, k) => distance(j) - distance(k)).find(isClear) ?? 0;
  return [...ring.slice(0, to + 1), ...hole.slice(first), ...hole.slice(0, first + 1), ...ring.slice(to)];
}

/** Three vertices for each triangle, wound as the loop is. A loop that crosses itself is filled all the same. */
export function triangulate(
  points: ArrayLike<number>,
  loop: readonly number[],
  holes: readonly (readonly number[])[] = [],
): number[] {
  const flat = flattening(points, loopNormal(points, loop));
  const areaOf = (own: readonly number[]): number =>
    own.reduce((sum, v, k) => sum + turn(flat, own[0], own.at(k - 1)!, v), 0);
  const rightmost = (own: readonly number[]): number => own.reduce((most, v) => Math.max(most, flat(v)[0]), -Infinity);
  const ring = holes
    .map((hole) => (areaOf(hole) > 0 ? hole.toReversed() : hole))
    .sort((a, b) => rightmost(b) - rightmost(a))
    .reduce((joined: number[], hole) => bridged(flat, joined, hole), loop.slice());
  const triangles: number[] = [];
  for (let k = 0, refused = 0, stuck = false; ring.length >= 3; k = (k + 1) % ring.length) {
    const [a, b, c] = [ring.at(k - 1)!, ring[k], ring[(k + 1) % ring.length]];
    const isWithin = (v: number): boolean =>
      v !== a && v !== b && v !== c && turn(flat, c, a, v) >= 0 && turn(flat, a, b, v) >= 0 && turn(flat, b, c, v) >= 0;
    stuck ||= refused++ > ring.length;
    if (!stuck && !(turn(flat, a, b, c) > 0 && !ring.some(isWithin))) continue;
    triangles.push(a, b, c);
    ring.splice(k, 1);
    refused = 0;
  }
  return triangles;
}
