/**
 * The third promise, from the mesh to the surface. Each facet is bounded against its patch, and each edge on a crease
 * against the crease, by dividing it until the bound is within the tolerance or a point of it is not.
 */
import { farthestFromCrease, farthestPoint, type ProvedDistances } from "../curving/facetError";
import { ballOf, type Bezier, cornerOf, divided } from "../fem/bezier";
import { withSlopeSpread } from "../geometry/levelSets/foreign";
import { gapTo } from "../geometry/projection";
import type { LevelSet, SmoothLevelSet } from "../geometry/shape";
import { type Curved, curvedFacet, longestEdge, middleOf } from "../mesh/facets";
import { type Crease, creaseEdge, creasesOf, CUSP, distanceToCrease } from "../model/creases";
import { asPromised, type Classified, fittedFaces, type ModelFace } from "../model/entities";
import { type Model, roundOff } from "../model/model";
import { once } from "../numerics/once";
import { dot } from "../numerics/vectors";
import type { Flaw } from "./flaw";
import { leanBezier } from "./overlap";
import { Residual } from "./residual";
import { type Excess, offItsFace, staysOnItsFace } from "./runOff";

/** The pieces that the proof may take, for the whole mesh and then for each facet more. */
const [SPARE_PIECES, PIECES_A_FACET] = [1_500_000, 100];
/** A piece this share of the tolerance wide, that is neither within it nor beyond, is as good as at it. */
const SMALLEST = 0.01;

class DistanceProof {
  /** A bound on the distance of the last facet or edge that had no excess. */
  reached = 0;
  private readonly residuals = [new Residual(), new Residual()];
  private readonly ball = new Float64Array(4);

  constructor(
    private pieces: number,
    private readonly tick: () => void,
  ) {}

  /** A point of a facet or an edge that is further than the tolerance from where one or two surfaces meet, if any is. */
  excess(
    whole: Bezier,
    size: number,
    surfaces: readonly SmoothLevelSet[],
    tolerance: number,
    { atContact, rim }: Pick<Crease, "atContact" | "rim">,
  ): Excess | undefined {
    const { ball } = this;
    const waiting = [whole];
    this.reached = tolerance;
    for (let piece = waiting.pop(); piece; piece = waiting.pop()) {
      if (surfaces.length === 1 && surfaces[0].isNear?.(piece.net, tolerance)) continue;
      ballOf(piece, ball);
      const bound = this.bound(piece, surfaces, tolerance, atContact);
      if (bound <= tolerance && piece === whole) this.reached = bound;
      if (bound <= tolerance) continue;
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
    const one = this.residuals[0].bound(surfaces[0], piece, this.ball, tolerance);
    if (surfaces.length === 1) return one.distance;
    const other = this.residuals[1].bound(surfaces[1], piece, this.ball, tolerance);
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

export interface DistanceVerdict {
  readonly flaws: Flaw[];
  /** False where a face is a level of interpolated data, whose distance is left to sampling. */
  readonly proved: boolean;
  readonly distances?: ProvedDistances;
}

export function facetsBeyondTolerance(model: Model, given: Classified, tick: () => void): DistanceVerdict {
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
  const [bounds, onFace] = [new Float64Array(mesh.faces.length), new Uint8Array(mesh.faces.length)];
  const finest = roundOff(model) / 16;
  let proved = true;
  const report = (excess: Excess | undefined, tolerance: number, size: number, faces: readonly number[]): void => {
    if (excess && (excess.distance > 0 || flaws.length === 0))
      flaws.push({ kind: excess.distance > 0 ? "inexact" : "unconfirmed", ...excess, tolerance, size, faces });
  };
  const check = (
    curved: Curved,
    piece: Bezier,
    surfaces: readonly LevelSet[],
    tolerance: number,
    sampled: boolean,
    crease: Pick<Crease, "atContact" | "rim"> = { atContact: false },
  ): Excess | undefined => {
    proved &&= !sampled;
    if (tolerance < finest) return { point: middleOf(curved), distance: finest };
    if (!sampled) return proof.excess(piece, longestEdge(curved), surfaces.map(smooth), tolerance, crease);
    const farthest =
      surfaces.length > 1
        ? farthestFromCrease(curved, { ...crease, carriers: surfaces })
        : farthestPoint(curved, surfaces, [tolerance, tolerance]);
    return farthest.distance <= tolerance ? undefined : farthest;
  };
  for (const f of fitted) {
    const facet = curvedFacet(mesh, mesh.faces[f]);
    const face = fittedTo[mesh.faces[f].group]!;
    const piece = leanBezier(facet);
    let excess = check(facet, piece, [face.surface], face.tolerance, isSampled(face));
    bounds[f] = proof.reached;
    if (!excess && face.patch !== undefined) {
      onFace[f] = Number(!face.faceted && staysOnItsFace(model, facet, piece, face));
      if (!onFace[f]) excess = offItsFace(model, facet, face);
    }
    if (excess) report(excess, face.tolerance, longestEdge(facet), [f]);
  }
  for (const crease of creasesOf(model, classified).values()) {
    if (crease.blunt) continue;
    const edge = creaseEdge(mesh, crease);
    const sampled = crease.faces.some((f) => isSampled(fittedTo[mesh.faces[f].group]!));
    report(
      check(edge, leanBezier(edge), crease.carriers, crease.tolerance, sampled, crease),
      crease.tolerance,
      longestEdge(edge),
      crease.faces,
    );
  }
  return { flaws, proved: proved && flaws.length === 0, distances: { bounds, onFace } };
}
