/** Which parts of a mesh belong to which shapes of the spec. */
import type { SceneOrigin, TextSpan } from "../../../server/src/protocol";
import type { Mesh } from "./mesh";

export function liesWithin({ span }: SceneOrigin, spans: readonly TextSpan[]): boolean {
  return spans.some(({ start, end }) => start <= span.start && span.end <= end);
}

/** The facets that are fitted to the shapes whose text lies within the spans. */
export function slotsOfShapes(mesh: Mesh, spans: readonly TextSpan[]): number[] {
  return [...mesh.faces].filter(([, { origin }]) => origin && liesWithin(origin, spans)).map(([slot]) => slot);
}

/** For each origin, whether one of its facets has no element on view on either side. */
export function shapesCutInto(mesh: Mesh, shown: Uint8Array, origins: readonly SceneOrigin[]): boolean[] {
  const starts = new Set<number>();
  for (const [slot, { origin }] of mesh.faces) {
    if (origin && !shown[mesh.slotElements[slot]] && !shown[mesh.neighbours[slot]]) starts.add(origin.span.start);
  }
  return origins.map(({ span }) => starts.has(span.start));
}
