/** A patch runs on past its face. So a facet that is near its patch may yet be far from the true surface. */
import { planeGap } from "../curving/facetError";
import { ballOf, type Bezier } from "../fem/bezier";
import { gaussRule } from "../fem/points";
import { simplify } from "../geometry/logic";
import { project } from "../geometry/projection";
import { type Curved, longestEdge, middleOf, pointOf, pointsOn } from "../mesh/facets";
import type { ModelFace } from "../model/entities";
import { type Model, roundOff, zoningWithin } from "../model/model";
import { distanceToSurface, isOnSurface, toleranceOfDataNear } from "../model/nearest";
import { narrowed, type Zoning } from "../model/zones";
import { Residual } from "./residual";

export interface Excess {
  readonly point: Float64Array;
  /** 0 where the proof gave up. */
  readonly distance: number;
}

function isDecidedBy({ claims }: Zoning, patch: number): boolean {
  const logic = claims.length === 1 && claims[0].logic;
  return typeof logic !== "boolean" && logic.kind === "side" && logic.patch === patch;
}

const [residual, ball] = [new Residual(), new Float64Array(4)];

/**
 * Whether bounds show that no other patch matters within the tolerance of a facet, which has been found that near to
 * its own. A facet that lies in its plane may reach up to another plane.
 */
export function staysOnItsFace(
  model: Model,
  facet: Curved,
  piece: Bezier,
  { patch, flat, surface, tolerance }: ModelFace,
): boolean {
  ballOf(piece, ball);
  const zoning = zoningWithin(model, ball, ball[3] + tolerance);
  if (isDecidedBy(zoning, patch!)) return true;
  const noise = roundOff(model);
  const inPlane = flat && planeGap(facet, surface) <= noise;
  const along = narrowed(zoning, (logic) =>
    simplify(logic, (leaf) => {
      if (leaf.kind !== "side" || leaf.patch === patch || model.patches[leaf.patch].data) return leaf;
      const other = model.patches[leaf.patch];
      const { low, high, tilt } = residual.bound(other.surface, piece, ball, tolerance);
      const clear = (1 + tilt) * tolerance;
      const least = inPlane && other.flat ? -noise : clear;
      return low > least && high > clear ? leaf.flipped : high < -least && low < -clear ? !leaf.flipped : leaf;
    }),
  );
  return isDecidedBy(along, patch!);
}

/** For a solid by itself, whose σ is the exact distance to its faces. */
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

/** A sample of a facet that is not near its face. */
export function offItsFace(model: Model, facet: Curved, { surface, patch, tolerance }: ModelFace): Excess | undefined {
  if (model.shape.triangulation && model.patches === model.shape.patches) return offSolid(model, facet, tolerance);
  const size = longestEdge(facet);
  const zoning = zoningWithin(model, middleOf(facet), size + tolerance);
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
