/** Gives a mesh the translations that its file states, where they do pair its sides. */
import type { Finding } from "../../geometry/source";
import type { Mesh } from "../../mesh/mesh";
import { pairedFacets } from "../../mesh/periodic";
import type { Vector } from "../../numerics/box";
import { minus, norm, plus } from "../../numerics/vectors";
import { ignored, pointText } from "../error";

/** A cell of a lattice touches at most 26 others, which come in opposite pairs. */
const MOST_PERIODS = 13;

/** The first of each set of translations that are equal or opposite. */
function distinct(translations: readonly Vector[]): Vector[] {
  const kept: Vector[] = [];
  for (const own of translations) {
    const isOwn = (other: Vector): boolean =>
      Math.min(norm(minus(own, other)), norm(plus(own, other))) < 1e-6 * norm(own);
    if (kept.length < MOST_PERIODS && !kept.some(isOwn)) kept.push(own);
  }
  return kept;
}

export function withPeriods(mesh: Mesh, stated: readonly Vector[], findings: Finding[]): Mesh {
  const periods = distinct(stated).filter((period) => {
    if (norm(period) > 0 && norm(period) < Infinity && pairedFacets(mesh, period).length > 0) return true;
    const text = pointText(period.slice(0, mesh.dimension));
    findings.push(ignored(`The periodic translation ${text} pairs no facets, and is left out.`));
    return false;
  });
  return periods.length > 0 ? { ...mesh, periods } : mesh;
}
