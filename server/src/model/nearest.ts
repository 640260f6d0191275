/** The true surface near a point. A patch is carried on past its face, and only the zones say where the face is. */
import { project, unitNormal } from "../geometry/projection";
import type { Patch } from "../geometry/shape";
import type { Vector } from "../numerics/box";
import { invertSmall } from "../numerics/dense";
import { writeFreedom } from "../numerics/freedom";
import { distanceBetween } from "../numerics/vectors";
import { type Arrangement, coincidence, zoningWithin } from "./model";
import { openPatches, zoneAt, type Zoning } from "./zones";

const frame = new Float64Array(9);
const dual = new Float64Array(9);
const probe = new Float64Array(3);

/** Whether each of the surfaces that cross at a point, with these normals, has unlike zones on its two sides there. */
export function separatesZones(
  { patches }: Arrangement,
  zoning: Zoning,
  point: Float64Array,
  normals: readonly Vector[],
  step: number,
): boolean {
  if (normals.length === 1)
    return (
      zoneBeside(patches, zoning, point, normals[0], -step) !== zoneBeside(patches, zoning, point, normals[0], step)
    );
  for (let k = 0; k < normals.length; k++) for (let a = 0; a < 3; a++) frame[3 * k + a] = normals[k][a];
  for (let i = writeFreedom(normals, 3, dual) - 1; i >= 0; i--) frame[3 * normals.length + i] = dual[i];
  // The columns of the inverse lead away from one surface and along the others.
  invertSmall(frame, 3, dual);
  const zones: number[] = [];
  /** A bit for each surface that has been seen to divide two zones. */
  let dividing = 0;
  for (let sector = 0; sector < 1 << normals.length; sector++) {
    for (let a = 0; a < 3; a++) {
      probe[a] = point[a];
      for (let k = 0; k < normals.length; k++) probe[a] += ((sector >> k) & 1 ? step : -step) * dual[3 * a + k];
    }
    zones.push(zoneAt(zoning, patches, probe));
    for (let bit = 1; bit <= sector; bit *= 2)
      if (sector & bit && zones[sector] !== zones[sector ^ bit]) dividing |= bit;
  }
  return dividing === (1 << normals.length) - 1;
}

function zoneBeside(
  patches: readonly Patch[],
  zoning: Zoning,
  point: Float64Array,
  normal: Vector,
  step: number,
): number {
  for (let a = 0; a < 3; a++) probe[a] = point[a] + step * normal[a];
  return zoneAt(zoning, patches, probe);
}

/** Whether a point of some patches lies on the true surface. `size` is that of the elements there. */
export function isOnSurface(
  model: Arrangement,
  zoning: Zoning,
  chosen: readonly number[],
  point: Float64Array,
  size: number,
): boolean {
  const own = chosen.map((k) => model.patches[k]);
  const step = Math.max(...own.map((patch) => 2 * coincidence(model, patch, 10 * size)));
  return separatesZones(
    model,
    zoning,
    point,
    own.map(({ surface }) => unitNormal(surface, point)),
    step,
  );
}

/** The distance to the nearest face, crease or corner; `reach` if none is nearer. It stops at one within `enough`. */
export function distanceToSurface(model: Arrangement, point: Float64Array, reach: number, enough = 0): number {
  const zoning = zoningWithin(model, point, reach);
  const near = openPatches(zoning);
  let least = reach;
  const extend = (chosen: number[], first: number): void => {
    for (let i = first; i < near.length && least > enough; i++) {
      const together = [...chosen, near[i]];
      const foot = point.slice();
      if (
        project(
          foot,
          together.map((k) => model.patches[k].surface),
          { reach },
        ) !== together.length
      )
        continue;
      const distance = distanceBetween(foot, point);
      if (distance >= least) continue;
      if (isOnSurface(model, zoning, together, foot, reach)) least = distance;
      else if (together.length < model.dimension) extend(together, i + 1);
    }
  };
  extend([], 0);
  return least;
}

/** The loosest tolerance of the data within a distance of a point, since a face is no truer than its faceted rim. */
export function toleranceOfDataNear(model: Arrangement, point: Float64Array, distance: number): number {
  const near = openPatches(zoningWithin(model, point, distance)).filter((k) => model.patches[k].data);
  return Math.max(0, ...near.map((k) => model.tolerances![k]));
}
