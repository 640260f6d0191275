/** Finds points of the creases along which two shapes of a union meet, by halving cells that hold both surfaces. */
import type { Dimension } from "../../fem/cells";
import { type Box, diagonal, type Vector, vectorOf } from "../../numerics/box";
import { once } from "../../numerics/once";
import { dot, minus, norm, plus, times, unit } from "../../numerics/vectors";
import { mapLeaves } from "../bodies/region";
import { project } from "../projection";
import type { LevelSet, SmoothLevelSet } from "../shape";
import { facesOf, type Part } from "./parts";

/** Faces that cross at a smaller sine are flush or tangent, and have no fillet. */
export const LEAST_SINE = 0.02;
/** As shares of the box: the largest cell that is tried, and the smallest, which only cells with several faces reach. */
const [COARSE, FINE] = [1 / 16, 1 / 512];
/** How far from a crease its four sides are probed, as a share of the cell. */
const PROBE = 1e-5;

export interface SeamPoint {
  readonly point: Vector;
  readonly faces: readonly [Part, Part];
  /** Of the two faces, pointing out of the union. */
  readonly normals: readonly [Vector, Vector];
}

type IsKnown = (faces: SeamPoint["faces"], point: Vector) => boolean;

interface Candidate {
  readonly face: Part;
  readonly surface: SmoothLevelSet;
}

const scratch = new Float64Array(3);

export function normalAt(surface: LevelSet, point: Vector): Vector {
  surface.gradient(...point, scratch);
  return unit([scratch[0], scratch[1], scratch[2]]);
}

/** The shortest step that changes two distances, which have these unit gradients, by the given amounts. */
export function stepBy([a, b]: readonly Vector[], first: number, second: number): Vector {
  const cosine = dot(a, b);
  return times(plus(times(a, first - cosine * second), times(b, second - cosine * first)), 1 / (1 - cosine * cosine));
}

const candidatesOf = (part: Part): Candidate[] =>
  facesOf(part).flatMap((face) => {
    const surfaces = new Set<SmoothLevelSet>();
    mapLeaves(face.body.region(0), (leaf) => {
      for (const { seam, surface } of leaf.kind === "side" ? [leaf.sheet] : leaf.sheets)
        if (!seam) surfaces.add(surface);
      return leaf;
    });
    return [...surfaces].map((surface) => ({ face, surface }));
  });

/** Flush faces count once. */
function distinctAt(candidates: readonly Candidate[], point: Vector, radius: number): number {
  const feet = candidates.map(({ surface }) =>
    times(normalAt(surface, point), surface.value(...point) / Math.hypot(...scratch)),
  );
  return feet.filter((foot, i) => feet.slice(0, i).every((other) => !(norm(minus(foot, other)) < 1e-9 * radius)))
    .length;
}

export class SeamFinder {
  private readonly candidatesOf = once(candidatesOf);

  /** `whole` is the σ of the union. */
  constructor(
    private readonly whole: LevelSet,
    private readonly dimension: Dimension,
  ) {}

  /** Visits points of each seam in the box, but for those that are known by then. */
  search(parts: readonly [Part, Part], box: Box, isKnown: IsKnown, visit: (seam: SeamPoint) => void): void {
    const size = diagonal(box);
    const descend = (cell: Box, given: readonly (readonly Candidate[])[]): void => {
      const centre = times(plus(cell.min, cell.max), 0.5);
      const radius = diagonal(cell) / 2;
      const meets = (surface: LevelSet): boolean => {
        surface.range(...centre, 1.001 * radius, scratch);
        return scratch[0] <= 0 && scratch[1] >= 0;
      };
      if (!parts.every(({ body }) => meets(body.levelSet))) return;
      const near = given.map((candidates) =>
        candidates.filter(
          ({ face, surface }) => meets(surface) && (surface === face.body.levelSet || meets(face.body.levelSet)),
        ),
      );
      if (near.some((candidates) => candidates.length === 0)) return;
      if (radius <= COARSE * size) {
        for (const a of near[0]) {
          for (const b of near[1]) this.seamsNear(parts, [a, b], centre, radius, isKnown).forEach(visit);
        }
        // A seam that is shorter than a cell ends on a third surface, so only cells that have one can hide it.
        if (radius <= FINE * size || distinctAt(near.flat(), centre, radius) < 3) return;
      }
      const widths = minus(cell.max, cell.min);
      const longest = widths.indexOf(Math.max(...widths));
      const cut = (corner: Vector): Vector => vectorOf((axis) => (axis === longest ? centre : corner)[axis]);
      descend({ min: cell.min, max: cut(cell.max) }, near);
      descend({ min: cut(cell.min), max: cell.max }, near);
    };
    descend(box, parts.map(this.candidatesOf));
  }

  /** Of the four sides of two crossing surfaces, one must be open air, with a shape on each of its neighbours. */
  private seamsNear(
    parts: readonly [Part, Part],
    [a, b]: readonly Candidate[],
    centre: Vector,
    radius: number,
    isKnown: IsKnown,
  ): SeamPoint[] {
    const found = Float64Array.from(centre);
    if (project(found, [a.surface, b.surface], { reach: radius }) < 2) return [];
    const point: Vector = [found[0], found[1], this.dimension === 3 ? found[2] : 0];
    const own = [normalAt(a.surface, point), normalAt(b.surface, point)];
    if (norm(minus(point, centre)) > 1.5 * radius || !(1 - dot(own[0], own[1]) ** 2 > LEAST_SINE ** 2)) return [];
    if (isKnown([a.face, b.face], point)) return [];
    const step = PROBE * radius + 1e-13 * norm(point);
    return [0, 1, 2, 3].flatMap((side): SeamPoint[] => {
      const normals = [times(own[0], side & 1 ? -1 : 1), times(own[1], side & 2 ? -1 : 1)] as const;
      const depthAt = (levelSet: LevelSet, first: number, second: number): number =>
        -levelSet.gradient(...plus(point, stepBy(normals, first * step, second * step)), scratch) /
        Math.hypot(...scratch) /
        step;
      const isOpen = [this.whole, a.face.body.levelSet, b.face.body.levelSet].every(
        (levelSet) => depthAt(levelSet, 1, 1) < -0.01,
      );
      const isSeam =
        isOpen &&
        [parts[0], a.face].every(({ body }) => depthAt(body.levelSet, -1, 1) > 0.01) &&
        [parts[1], b.face].every(({ body }) => depthAt(body.levelSet, 1, -1) > 0.01);
      return isSeam ? [{ point, faces: [a.face, b.face], normals }] : [];
    });
  }
}
