/** A part is often scaled to other units, or turned. With its triangles moved instead, it can be meshed from them. */
import { isSurfaceFile } from "../formats";
import type { ShapeNode } from "../geometry/description";
import { compose, type Frame, framesOf } from "../geometry/frame";
import type { Spec } from "../language/spec";
import { companionsOf } from "./settings";

/** The solid under a chain of maps that keep angles, with the whole map in it. */
function placed(node: ShapeNode, outer?: Frame, outerName?: string): ShapeNode | undefined {
  const name = node.name ?? outerName;
  if (node.kind === "solid")
    return outer && isSurfaceFile(node.file.value) ? { ...node, name, frame: outer } : undefined;
  if (node.kind !== "translate" && node.kind !== "rotate" && node.kind !== "mirror" && node.kind !== "scale")
    return undefined;
  const [frame] = framesOf(node, 3);
  if (node.dimension === 2 || frame.gain !== frame.stretch) return undefined;
  return placed(node.shape, outer ? compose(outer, frame) : frame, name);
}

/** Regions and selectors share their patches with the geometry, so with those it stays as it is written. */
export function withSolidPlaced(spec: Spec): Spec {
  const geometry = companionsOf(spec).length === 0 ? placed(spec.geometry) : undefined;
  return geometry ? { ...spec, geometry } : spec;
}
