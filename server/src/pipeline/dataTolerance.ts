/** What the user is told of how the tolerance stands to the facets or voxels of a file. It is known before the solve. */
import type { Finding } from "../geometry/source";
import type { Spec } from "../language/spec";
import type { Arrangement } from "../model/model";
import { toleranceFor, usualTolerance } from "../model/tolerances";
import { figure } from "./places";

/** To two digits. */
function roundedUp(value: number): string {
  const step = 10 ** (Math.floor(Math.log10(value)) - 1);
  return figure(step * Math.ceil(value / step));
}

export function dataToleranceNote(
  { adapt }: Spec,
  { patches, tolerances, shape, start }: Arrangement,
): Finding | undefined {
  const resolutionOf = (k: number): number => patches[k]?.data?.resolution ?? 0;
  const coarsest = [...patches.keys()].reduce((j, k) => (resolutionOf(k) > resolutionOf(j) ? k : j), 0);
  if (!tolerances || resolutionOf(coarsest) === 0) return undefined;
  const [{ data, origin }, tolerance] = [patches[coarsest], tolerances[coarsest]];
  const samples = data!.interpolated ? "cells or voxels" : "facets";
  const fact = `the file's ${samples} give a smooth surface only to about ${figure(data!.resolution)}`;
  if (!adapt.tolerance) {
    if (tolerance <= usualTolerance(shape, start.box)) return undefined;
    const message = `The tolerance is ${figure(tolerance)}, because ${fact}.`;
    return { severity: "info", code: "tolerance-from-data", message, span: origin.span };
  }
  if (tolerance >= data!.resolution) return undefined;
  const exact = data!.interpolated ? "" : ", or angle = 0 in solid(...) to mesh each facet as a flat face";
  return {
    severity: "warning",
    code: "tolerance-below-data",
    message:
      `The tolerance of ${figure(tolerance)} makes the mesh copy the ${samples}, which can take very long: ${fact}. ` +
      `Try tolerance = ${roundedUp(toleranceFor(data!))}${exact}.`,
    span: adapt.tolerance.span,
  };
}
