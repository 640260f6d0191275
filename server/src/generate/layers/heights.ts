/** How high each ray may grow: squeezed across a gap, in a tight bend, and next to a ray that is. */
import { footOn } from "../../geometry/projection";
import { crossProduct, dot, interpolated, minus, stepped, unit } from "../../numerics/vectors";
import type { EditableMesh } from "../../remesh/editableMesh";
import { walk } from "../../remesh/walking";
import type { Column, Fronts, Ray } from "./fronts";

/** The shares of a gap that layers may fill, where other layers come to meet them and where none do. */
const [OF_SHARED_GAP, OF_GAP] = [0.36, 0.6];
/** Heights change along the wall by at most this slope. */
const SLOPE = 0.35;
/** The corners of a column's top keep this share of the Jacobian that they have at the wall. */
const LEAST_TOP = 0.35;
const MOST_ROUNDS = 60;

/** Where a ray is at a height. One that slides along a curved face stays on it. */
export function pointAlong(mesh: EditableMesh, { footing, direction, sides }: Ray, height: number): Float64Array {
  const point = stepped(mesh.point(footing), direction, height);
  return footOn(sides, point, height + 1e-6 * mesh.sizes[footing]) ?? point;
}

/** Whether the rays of a column draw too near each other, or cross. */
function isPinched(mesh: EditableMesh, { rays, normals }: Column): boolean {
  if (!normals) return false;
  const bottom = rays.map(({ footing }) => mesh.point(footing));
  const top = rays.map((ray) => pointAlong(mesh, ray, ray.height));
  const jacobians = (share: number): number[] => {
    const [a, b, c] = bottom.map((point, k) => interpolated(point, top[k], share));
    const normal = c ? crossProduct(minus(b, a), minus(c, a)) : crossProduct([0, 0, 1], minus(b, a));
    return rays.map((ray, k) => dot(normal, share > 0 ? unit(minus(top[k], bottom[k])) : unit(ray.direction)));
  };
  const atWall = jacobians(0);
  return [0.5, 1].some((share) => jacobians(share).some((own, k) => !(own > LEAST_TOP * atWall[k])));
}

/** Lowers heights until none is steeply above a neighbour's, nor above that of its periodic copy. */
export function levelHeights(mesh: EditableMesh, { columns }: Fronts, copies: readonly (readonly Ray[])[]): void {
  for (let lowered = true; lowered;) {
    lowered = false;
    for (const [rays, slope] of [
      ...columns.map(({ rays }) => [rays, SLOPE] as const),
      ...copies.map((own) => [own, 0] as const),
    ]) {
      for (const ray of rays) {
        for (const other of rays) {
          // Layers that were asked to differ do so, however steeply.
          const step = slope * mesh.length(ray.footing, other.footing);
          const most = other.height * Math.max(1, ray.wanted / other.wanted) + step;
          if (ray.height <= most * (1 + 1e-12)) continue;
          [ray.height, lowered] = [most, true];
        }
      }
    }
  }
}

export function limitHeights(mesh: EditableMesh, fronts: Fronts, copies: readonly (readonly Ray[])[]): void {
  const { facets, supports } = mesh;
  for (const ray of fronts.rays.filter(({ sides }) => sides.length === 0)) {
    const reach = ray.height / OF_SHARED_GAP;
    const { facet, share } = walk(mesh, ray.vertex, stepped(mesh.point(ray.footing), ray.direction, reach));
    if (facet < 0 || facets.has(facet, ray.vertex)) continue;
    ray.height = Math.min(ray.height, share * reach * (supports[facets.tags[facet]].front ? OF_SHARED_GAP : OF_GAP));
  }
  // A walk cannot follow a ray along a face, so such a ray is squeezed as its neighbours are.
  for (const { rays } of fronts.columns) {
    const share = Math.min(1, ...rays.map(({ sides, height, wanted }) => (sides.length === 0 ? height / wanted : 1)));
    for (const ray of rays) if (ray.sides.length > 0) ray.height = Math.min(ray.height, share * ray.wanted);
  }
  for (let round = 0; round < MOST_ROUNDS; round++) {
    levelHeights(mesh, fronts, copies);
    const pinched = new Set(fronts.columns.filter((column) => isPinched(mesh, column)).flatMap(({ rays }) => rays));
    if (pinched.size === 0) return;
    for (const ray of pinched) ray.height *= 0.85;
  }
}
