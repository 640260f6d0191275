import type { Summary } from "../../protocol";
import type { Result } from "../result";

export function summaryOf({ figures, findings, missed }: Result): Summary {
  // Warnings about input files come first, and misses last.
  const missCode = findings.findLast(({ severity }) => severity !== "info")?.code;
  const { message, span, place } = findings.find(({ code }) => code === missCode) ?? {};
  return {
    elements: figures.elements,
    highestOrder: Math.max(...Object.keys(figures.orders).map(Number)),
    dofs: figures.dofs,
    dofsUniform: figures.dofs_uniform,
    valid: figures.valid,
    minQuality: figures.min_target_quality,
    fitError: figures.fit_error,
    maxDistance: figures.max_distance,
    tolerance: figures.tolerance,
    seconds: figures.seconds,
    missed: missed ? { message: message ?? "The mesh misses the surface.", span, place } : undefined,
  };
}
