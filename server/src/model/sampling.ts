/**
 * Searches the model for its faces, creases, corners and contacts, however small. Space is divided until bounds on
 * each patch show that it is absent from a cell or is a gentle sheet in it, so that nothing hides between samples.
 */
import { gapTo } from "../geometry/projection";
import { diagonal } from "../numerics/box";
import { dot } from "../numerics/vectors";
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

const gradient = new Float64Array(3);

function isGentle({ patches, tolerances }: Arrangement, k: number, [x, y, z]: Float64Array, radius: number): boolean {
  const { flat, data } = patches[k];
  // Within the tolerance, a kink or the noise of facets hides nothing.
  if (flat || (data?.smooth && radius < Math.min(2 * data.resolution, tolerances?.[k] ?? Infinity))) return true;
  const { surface } = data?.smooth ?? patches[k];
  surface.gradient(x, y, z, gradient);
  return surface.slopeSpread(x, y, z, radius) < GENTLE * Math.sqrt(dot(gradient, gradient));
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
  let cells: { centre: Float64Array; zoning: Zoning }[] = [{ centre: origin, zoning: model.zoning }];
  const finder = new FeatureFinder(model);
  let unresolved: Float64Array | undefined;
  for (let visited = 0; cells.length > 0; half /= 2) {
    const radius = half * Math.sqrt(d);
    const wide = 2 * half > widest;
    const exhausted = !wide && (visited += cells.length) + 4 * cells.length > SPARE_CELLS + start.mesh.cells.length;
    // A tip takes few cells to follow, and a slender one reaches far beyond the last cell that sees it.
    const divisible = radius > finest / (cells.length < FEW_CELLS ? 16 : 1);
    const next: typeof cells = [];
    cells.forEach(({ centre, zoning: outer }, index) => {
      if (index % 512 === 0) tick();
      if (min.some((low, a) => a < d && (centre[a] + half < low || centre[a] - half > max[a]))) return;
      const zoning = zoningWithin(model, centre, 1.01 * radius, outer);
      const atSide = model.imprints.length > 0 && start.grid?.sides.some((side) => gapTo(side, centre) < radius);
      if (zoning.claims.length === 0 && !atSide) return;
      const imprinted = model.imprints.flatMap((imprint) =>
        openPatches(zoningAround(model, centre, 1.01 * radius, imprint.zoning)),
      );
      if (zoning.claims.length === 0 && imprinted.length === 0) return;
      const near = wide ? [] : [...new Set([...openPatches(zoning), ...imprinted])];
      const crowded = near.length > ((model.tolerances ? 4 : 16) * half > widest ? 2 * d : MOST_PATCHES);
      const rough = wide || (divisible && (crowded || !near.every((k) => isGentle(model, k, centre, radius))));
      // A patch may jump or lose its gradient far from the surface, where σ as a whole is clear of zero.
      if (rough && !wide && !atSide && zoningAround(model, centre, 1.01 * radius, zoning).claims.length === 0) return;
      if (rough && exhausted && radius > 2 * finest && start.holds(centre)) unresolved ??= centre;
      if (!rough || exhausted) {
        const found = finder.search({ centre, half, zoning, near: near.slice(0, MOST_PATCHES) });
        if (found.cornersNear < 2 || radius <= finest || exhausted) return finder.keep(found);
      }
      for (let child = 0; child < 2 ** d; child++) {
        next.push({ centre: centre.map((c, a) => (a < d ? c + half * (((child >> a) & 1) - 0.5) : 0)), zoning });
      }
    });
    cells = next;
  }
  return { ...finder.features(), unresolved };
}
