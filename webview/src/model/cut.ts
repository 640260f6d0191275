/** Where the plane lies that cuts a 3D mesh open. */
import type { Point } from "../../../server/src/protocol";
import type { Mesh } from "./mesh";
import { boundsOf, clamp, diagonal, middle, type Bounds } from "./vector";
import { MIDDLE_CUT, type Cut } from "./view";

/** A key moves the cut by this share of the mesh's width, or of the view's where that is less. */
const STEP = 1 / 32;

export function hasCore(mesh: Mesh): boolean {
  return mesh.dimension === 3 && mesh.regionsInUse.length > mesh.outerRegions.size;
}

/** The boxes of what cannot be seen from outside: the cavities, or else the fitted surface if no side reaches it. */
export function innerBodies(mesh: Mesh): readonly Bounds[] {
  if (mesh.dimension === 2 || mesh.cavities.length > 0) return mesh.cavities;
  const points: number[] = [];
  for (const [slot, { origin }] of mesh.faces) {
    // In a mesh with interfaces, the outer boundary may be fitted too.
    if (!origin || (mesh.neighbours[slot] < 0 && mesh.regionsInUse.length > 1)) continue;
    const e = mesh.slotElements[slot];
    for (const node of mesh.patch(slot).nodes) {
      for (let a = 0; a < 3; a++) points.push(mesh.nodes[3 * (mesh.nodeStart[e] + node) + a]);
    }
  }
  const box = boundsOf(points, 3, mesh.centre);
  const gap = 1e-3 * diagonal(mesh.bounds);
  const enclosed = box.min.every((low, a) => low > mesh.bounds.min[a] + gap && box.max[a] < mesh.bounds.max[a] - gap);
  return points.length > 0 && enclosed ? [box] : [];
}

/** On where something lies out of sight, and then through the middle of the largest such body. */
export function defaultCut(mesh: Mesh, [body]: readonly Bounds[]): Cut {
  if (body) return cutAt(MIDDLE_CUT, middle(body)[MIDDLE_CUT.axis], mesh.bounds);
  return { ...MIDDLE_CUT, on: mesh.dimension === 3 && mesh.regionsInUse.length > 1 };
}

export function cutCoordinate({ axis, at }: Cut, { min, max }: Bounds): number {
  return min[axis] + at * (max[axis] - min[axis]);
}

export function cutAt(cut: Cut, coordinate: number, { min, max }: Bounds): Cut {
  return { ...cut, on: true, at: clamp((coordinate - min[cut.axis]) / (max[cut.axis] - min[cut.axis]), 0, 1) };
}

/** The cut that takes away what lies between a point and the eye. */
export function cutExposing(point: Point, towardsEye: Point, bounds: Bounds, spareCore: boolean): Cut {
  const lengths = towardsEye.map(Math.abs);
  const axis = lengths.indexOf(Math.max(...lengths));
  return cutAt({ ...MIDDLE_CUT, axis, keepAbove: towardsEye[axis] < 0, spareCore }, point[axis], bounds);
}

/** One step along the cut's axis. It stops in the middle of a body that it could otherwise jump over. */
export function steppedCut(cut: Cut, sign: number, span: number, bodies: readonly Bounds[], bounds: Bounds): Cut {
  const { axis } = cut;
  const from = cutCoordinate(cut, bounds);
  const step = STEP * Math.min(span, bounds.max[axis] - bounds.min[axis]);
  const stops = bodies
    .filter(({ min, max }) => max[axis] - min[axis] < 2 * step)
    .map((body) => sign * (middle(body)[axis] - from))
    .filter((ahead) => ahead > 1e-3 * step);
  return cutAt(cut, from + sign * stops.reduce((a, b) => Math.min(a, b), step), bounds);
}
