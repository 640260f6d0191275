/**
 * Searches the model for its faces, creases, corners and contacts, however small. Space is divided until bounds on
 * each patch show that it is absent from a cell or is a gentle sheet in it, so that nothing hides between samples.
 */
import { gapTo } from "../geometry/projection";
import { diagonal } from "../numerics/box";
import { dot, type Triple } from "../numerics/vectors";
import { FeatureFinder } from "./featureFinder";
import type { Features } from "./features";
import { type Arrangement, finestDetail, zoningAround, zoningWithin } from "./model";
import { openPatches, type Zoning } from "./zones";

/** A patch is a gentle sheet where its gradient changes by less than this share. */
const GENTLE = 0.8;
/** The cells that may be searched beyond one for each element of the start mesh. */
const SPARE_CELLS = 400_000;
const FEW_CELLS = 3000;
/** Every triple of a cell's patches is tried for a corner, so a cell with more is divided. */
const MOST_PATCHES = 12;

interface Parent {
  readonly centre: Triple;
  readonly zoning: Zoning;
}

const gradient = new Float64Array(3);

function isGentle({ patches, tolerances }: Arrangement, k: number, centre: Float64Array, radius: number): boolean {
  const { flat, data } = patches[k];
  // Within the tolerance, a kink or the noise of facets hides nothing.
  if (flat || (data?.smooth && radius < Math.min(2 * data.resolution, tolerances?.[k] ?? Infinity))) return true;
  const { surface } = data?.smooth ?? patches[k];
  surface.gradient(centre[0], centre[1], centre[2], gradient);
  return surface.slopeSpread(centre[0], centre[1], centre[2], radius) < GENTLE * Math.sqrt(dot(gradient, gradient));
}

export function sampleSurface(model: Arrangement, tick: () => void): Features {
  const { dimension: d, start } = model;
  const { min, max } = start.box;
  const widest = (model.tolerances ? 1 : 2) * start.spacing;
  const finest = Math.min(finestDetail(model), widest / 8);
  let half = widest / 2;
  while (2 * half < 1.1 * diagonal(start.box)) half *= 2;
  // The lattice is offset by no simple fraction, so that its centres avoid planes of symmetry.
  const origin = Float64Array.from(min, (low, a) =>
    a < d ? (low + max[a]) / 2 + widest * [0.0137, 0.0291, 0.0419][a] : 0,
  );
  // Eight children share a parent, and most of them are dropped at once. So they are made only as they are visited.
  let parents: Parent[] = [{ centre: Array.from(origin), zoning: model.zoning }];
  const centre = new Float64Array(3);
  const finder = new FeatureFinder(model);
  let unresolved: Float64Array | undefined;
  for (let visited = 0, children = 1; parents.length > 0; half /= 2, children = 2 ** d) {
    const count = children * parents.length;
    const radius = half * Math.sqrt(d);
    const wide = 2 * half > widest;
    const exhausted = !wide && (visited += count) + 4 * count > SPARE_CELLS + start.mesh.cells.length;
    // A tip takes few cells to follow, and a slender one reaches far beyond the last cell that sees it.
    const divisible = radius > finest / (count < FEW_CELLS ? 16 : 1);
    const next: Parent[] = [];
    const visit = (outer: Zoning): void => {
      for (let a = 0; a < d; a++) if (centre[a] + half < min[a] || centre[a] - half > max[a]) return;
      const zoning = zoningWithin(model, centre, 1.01 * radius, outer);
      const atSide = model.imprints.length > 0 && start.grid?.sides.some((side) => gapTo(side, centre) < radius);
      if (zoning.claims.length === 0 && !atSide) return;
      const imprinted: number[] = [];
      for (const imprint of model.imprints)
        imprinted.push(...openPatches(zoningAround(model, centre, 1.01 * radius, imprint.zoning)));
      if (zoning.claims.length === 0 && imprinted.length === 0) return;
      const near = wide
        ? []
        : imprinted.length === 0
          ? openPatches(zoning)
          : [...new Set([...openPatches(zoning), ...imprinted])];
      const crowded = near.length > ((model.tolerances ? 4 : 16) * half > widest ? 2 * d : MOST_PATCHES);
      const rough = wide || (divisible && (crowded || !near.every((k) => isGentle(model, k, centre, radius))));
      // A patch may jump or lose its gradient far from the surface, where σ as a whole is clear of zero.
      if (rough && !wide && !atSide && zoningAround(model, centre, 1.01 * radius, zoning).claims.length === 0) return;
      if (rough && exhausted && radius > 2 * finest && start.holds(centre)) unresolved ??= centre.slice();
      if (!rough || exhausted) {
        const found = finder.search({ centre, half, zoning, near: near.slice(0, MOST_PATCHES) });
        if (found.cornersNear.length < 2 || radius <= finest || exhausted) return finder.keep(found);
      }
      next.push({ centre: [centre[0], centre[1], centre[2]], zoning });
    };
    parents.forEach((parent, index) => {
      if (index % 64 === 0) tick();
      for (let child = 0; child < children; child++) {
        for (let a = 0; a < d; a++)
          centre[a] = parent.centre[a] + (children === 1 ? 0 : (child >> a) & 1 ? half : -half);
        visit(parent.zoning);
      }
    });
    parents = next;
  }
  return { ...finder.features(), unresolved };
}
