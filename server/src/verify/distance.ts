/**
 * The third promise, from the mesh to the surface. Each facet is bounded against its patch, and each edge on a crease
 * against the crease, by dividing it until the bound is within the tolerance or a point of it is not.
 */
import { farthestFromCrease, farthestPoint } from "../curving/facetError";
import { ballOf, type Bezier, bezierOf, cornerOf, divided } from "../fem/bezier";
import { gaussRule } from "../fem/points";
import { withSlopeSpread } from "../geometry/levelSets/foreign";
import { simplify } from "../geometry/logic";
import { gapTo, project } from "../geometry/projection";
import type { LevelSet, SmoothLevelSet } from "../geometry/shape";
import { type Curved, curvedFacet, longestEdge, middleOf, pointOf, pointsOn } from "../mesh/facets";
import { type Crease, creaseEdge, creasesOf, CUSP, distanceToCrease } from "../model/creases";
import { asPromised, type Classified, fittedFaces, type ModelFace } from "../model/entities";
import { type Model, roundOff, zoningWithin } from "../model/model";
import { distanceToSurface, isOnSurface, toleranceOfDataNear } from "../model/nearest";
import { narrowed, type Zoning } from "../model/zones";
import { once } from "../numerics/once";
import { dot } from "../numerics/vectors";
import type { Flaw } from "./flaw";
import { leanBezier } from "./overlap";
import { Residual } from "./residual";

/** The pieces that the proof may take, for the whole mesh and then for each facet more. */
const [SPARE_PIECES, PIECES_A_FACET] = [1_500_000, 100];
/** A piece this share of the tolerance wide, that is neither within it nor beyond, is as good as at it. */
const SMALLEST = 0.01;

interface Excess {
  readonly point: Float64Array;
  /** 0 where the proof gave up. */
  readonly distance: number;
}

class DistanceProof {
  private readonly residuals = [new Residual(), new Residual()];
  private readonly ball = new Float64Array(4);

  constructor(
    private pieces: number,
    private readonly tick: () => void,
  ) {}

  /** A point of a facet or an edge that is further than the tolerance from where one or two surfaces meet, if any is. */
  excess(
    curved: Curved,
    surfaces: readonly SmoothLevelSet[],
    tolerance: number,
    { atContact, rim }: Pick<Crease, "atContact" | "rim">,
  ): Excess | undefined {
    const { ball } = this;
    const size = longestEdge(curved);
    const waiting = [leanBezier(curved)];
    for (let piece = waiting.pop(); piece; piece = waiting.pop()) {
      ballOf(piece, ball);
      if (surfaces.length === 1 && surfaces[0].isNear?.(piece.net, tolerance)) continue;
      if (this.bound(piece, surfaces, tolerance, atContact) <= tolerance) continue;
      const point = cornerOf(piece, 1);
      // A narrow piece is near the surface if one of its points is, whatever σ's gradient does there.
      if (2 * ball[3] < tolerance || surfaces.length > 1 || !(gapTo(surfaces[0], point) < tolerance)) {
        const distance = distanceToCrease({ carriers: surfaces, atContact, rim }, point, size);
        if (distance + 2 * ball[3] <= tolerance) continue;
        if (!(distance <= tolerance) || ball[3] < SMALLEST * tolerance)
          return { point, distance: Math.max(distance, (1 + SMALLEST) * tolerance) };
      }
      const children = divided(piece);
      if ((this.pieces -= children.length) < 0) return { point, distance: 0 };
      if (this.pieces % 4096 < children.length) this.tick();
      waiting.push(...children);
    }
    return undefined;
  }

  private bound(piece: Bezier, surfaces: readonly SmoothLevelSet[], tolerance: number, atContact: boolean): number {
    const [one, other] = surfaces.map((surface, k) => this.residuals[k].bound(surface, piece, this.ball, tolerance));
    if (!other) return one.distance;
    const cosine = dot(one.normal, other.normal);
    const sine = Math.sqrt(Math.max(0, 1 - cosine * cosine));
    if (atContact && sine + one.tilt + other.tilt < 1.1 * CUSP) return Math.max(one.distance, other.distance);
    // The Newton step onto both surfaces, and Kantorovich's factor for how far their normals may turn on the way.
    const shrink = 1 - Math.hypot(one.tilt, other.tilt) / Math.sqrt(1 - Math.abs(cosine));
    let squared = 0;
    for (const a of [one.low, one.high])
      for (const b of [other.low, other.high]) squared = Math.max(squared, a * a + b * b - 2 * cosine * a * b);
    return shrink > 0 ? Math.sqrt(squared) / (sine * shrink) : Infinity;
  }
}

/** As `offItsFace`, for a solid by itself, whose σ is the exact distance to its faces. */
function offSolid(model: Model, facet: Curved, tolerance: number): Excess | undefined {
  const samples = pointsOn(facet, gaussRule(facet.cell, 3)).slice();
  for (let at = 0; at < samples.length; at += 3) {
    const distance = Math.abs(model.shape.levelSet.value(samples[at], samples[at + 1], samples[at + 2]));
    if (distance <= tolerance) continue;
    const point = samples.slice(at, at + 3);
    if (!(distance <= toleranceOfDataNear(model, point, distance))) return { point, distance };
  }
  return undefined;
}

function isDecidedBy({ claims }: Zoning, patch: number): boolean {
  const logic = claims.length === 1 && claims[0].logic;
  return typeof logic !== "boolean" && logic.kind === "side" && logic.patch === patch;
}

const [residual, around] = [new Residual(), new Float64Array(4)];

/** The zoning that holds within the tolerance of a facet. On a thin wall a ball around it takes in the other side too. */
function zoningAlong({ patches }: Model, zoning: Zoning, facet: Curved, own: number, tolerance: number): Zoning {
  const piece = bezierOf(facet);
  ballOf(piece, around);
  return narrowed(zoning, (logic) =>
    simplify(logic, (leaf) => {
      if (leaf.kind !== "side" || leaf.patch === own || patches[leaf.patch].data) return leaf;
      const { low, high, tilt } = residual.bound(patches[leaf.patch].surface, piece, around, tolerance);
      const change = (1 + tilt) * tolerance;
      return low > change ? leaf.flipped : high < -change ? !leaf.flipped : leaf;
    }),
  );
}

/** A patch runs on past its face. This looks for a point of a facet that is near its patch, but not near the face. */
function offItsFace(model: Model, facet: Curved, { surface, patch, tolerance }: ModelFace): Excess | undefined {
  if (model.shape.triangulation && model.patches === model.shape.patches) return offSolid(model, facet, tolerance);
  const size = longestEdge(facet);
  const zoning = zoningWithin(model, middleOf(facet), size + tolerance);
  if (isDecidedBy(zoning, patch!) || isDecidedBy(zoningAlong(model, zoning, facet, patch!, tolerance), patch!))
    return undefined;
  const samples = pointsOn(facet, gaussRule(facet.cell, facet.dimension === 2 ? 6 : 3)).slice();
  for (let q = 0; q * facet.dimension < samples.length; q++) {
    const point = pointOf(samples, facet.dimension, q);
    const foot = point.slice();
    if (project(foot, [surface], { reach: size }) > 0 && isOnSurface(model, zoning, [patch!], foot, size)) continue;
    if (distanceToSurface(model, point, 1.01 * tolerance, tolerance) <= tolerance) continue;
    const distance = distanceToSurface(model, point, Math.max(size, 2 * tolerance));
    if (distance > Math.max(tolerance, toleranceOfDataNear(model, point, distance))) return { point, distance };
  }
  return undefined;
}

/** `proved` is false where a face is a level of interpolated data, whose distance is left to sampling. */
export function facetsBeyondTolerance(
  model: Model,
  given: Classified,
  tick: () => void,
): { flaws: Flaw[]; proved: boolean } {
  const classified = asPromised(given);
  const { mesh, fittedTo } = classified;
  const fitted = fittedFaces(classified);
  const proof = new DistanceProof(SPARE_PIECES + PIECES_A_FACET * fitted.length, tick);
  const flaws: Flaw[] = [];
  const smooth = once((surface: LevelSet) => withSlopeSpread(surface, model.dimension));
  const isSampled = once(
    ({ patch, side }: ModelFace) =>
      !side &&
      (patch === undefined ? model.shape.patches : [model.patches[patch]]).some(({ data }) => data?.interpolated),
  );
  let proved = true;
  const report = (excess: Excess | undefined, tolerance: number, size: number, faces: readonly number[]): void => {
    if (excess && (excess.distance > 0 || flaws.length === 0))
      flaws.push({ kind: excess.distance > 0 ? "inexact" : "unconfirmed", ...excess, tolerance, size, faces });
  };
  const check = (
    curved: Curved,
    surfaces: readonly LevelSet[],
    tolerance: number,
    sampled: boolean,
    crease: Pick<Crease, "atContact" | "rim"> = { atContact: false },
  ): Excess | undefined => {
    proved &&= !sampled;
    if (tolerance < roundOff(model) / 16) return { point: middleOf(curved), distance: roundOff(model) / 16 };
    if (!sampled) return proof.excess(curved, surfaces.map(smooth), tolerance, crease);
    const farthest =
      surfaces.length > 1
        ? farthestFromCrease(curved, { ...crease, carriers: surfaces })
        : farthestPoint(curved, surfaces, [tolerance, tolerance]);
    return farthest.distance <= tolerance ? undefined : farthest;
  };
  for (const f of fitted) {
    const [facet, face] = [curvedFacet(mesh, mesh.faces[f]), fittedTo[mesh.faces[f].group]!];
    const excess =
      check(facet, [face.surface], face.tolerance, isSampled(face)) ??
      (face.patch === undefined ? undefined : offItsFace(model, facet, face));
    report(excess, face.tolerance, longestEdge(facet), [f]);
  }
  for (const crease of creasesOf(model, classified).values()) {
    if (crease.blunt) continue;
    const edge = creaseEdge(mesh, crease);
    const sampled = crease.faces.some((f) => isSampled(fittedTo[mesh.faces[f].group]!));
    report(
      check(edge, crease.carriers, crease.tolerance, sampled, crease),
      crease.tolerance,
      longestEdge(edge),
      crease.faces,
    );
  }
  return { flaws, proved: proved && flaws.length === 0 };
}
