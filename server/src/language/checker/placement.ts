/** Whether the geometry and the grid meet. Only what is certain is reported; the solve finds the rest. */
import type { Dimension } from "../../fem/cells";
import { childrenOf, type ShapeNode } from "../../geometry/description";
import type { Span } from "../../geometry/source";
import type { Box } from "../../numerics/box";
import type { Problems } from "../problems";
import { shown } from "../wording";
import { isOutside, sketchOf } from "./sketch";
import type { Draft } from "./statements";

/** Keeps the check within a keystroke's time, since each primitive is tried by itself. */
const MOST_PARTS = 500;

export function checkPlacement({ top: { geometry, mesh }, dimension, parts, keyOf }: Draft, problems: Problems): void {
  const grid = mesh?.value.kind === "grid" ? mesh.value : undefined;
  if (!geometry || !dimension || (keyOf("mesh") && !grid)) return;
  if (!grid?.min && !grid?.max && reachOf(geometry.value) === "endless") {
    const corners = dimension === 2 ? "min = [0, 0], max = [1, 1]" : "min = [0, 0, 0], max = [1, 1, 1]";
    const example = `mesh = grid(${grid?.element ?? (dimension === 2 ? "triangle" : "tet")}, ${corners})`;
    const message = `The geometry is unbounded, so the grid needs its corners: ${example}. Or cut the geometry off with &.`;
    problems.error("unbounded-shape", message, geometry.span);
  }
  if (!grid?.min || !grid.max || parts > MOST_PARTS) return;

  const box = { min: grid.min.value, max: grid.max.value };
  const [from, to] = [box.min, box.max].map((corner) => `[${corner.slice(0, dimension).map(shown).join(", ")}]`);
  const where = `the grid, which runs from ${from} to ${to}`;
  if (misses(geometry.value, box, dimension)) {
    problems.error("misses-grid", `No part of the geometry lies in ${where}. Move one of the two.`, geometry.span);
    return;
  }
  for (const [span, uses] of primitivesInPlace(geometry.value)) {
    if (uses[0] === geometry.value || !uses.every((use) => misses(use, box, dimension))) continue;
    problems.warning("misses-grid", `This shape has no effect: it lies outside ${where}.`, span);
  }
}

type Reach = "bounded" | "endless" | "unknown";

function reachOf(node: ShapeNode): Reach {
  const reaches = childrenOf(node).map(reachOf);
  const allBounded = (from: number): boolean => reaches.slice(from).every((reach) => reach === "bounded");
  switch (node.kind) {
    case "implicit":
    case "field":
      return "unknown";
    case "halfspace":
    case "parabola":
      return "endless";
    case "union":
      return reaches.includes("endless") ? "endless" : allBounded(0) ? "bounded" : "unknown";
    case "intersection":
      return reaches.includes("bounded") ? "bounded" : "unknown";
    case "difference":
      return reaches[0] === "bounded" || allBounded(1) ? reaches[0] : "unknown";
    case "complement":
      return allBounded(0) ? "endless" : "unknown";
    case "revolve":
      // The endless part of a profile may lie behind the axis.
      return allBounded(0) ? "bounded" : "unknown";
    default:
      return reaches.at(0) ?? "bounded";
  }
}

/** For each primitive, its uses, each with the moves above it and grown as far as offsets and blends reach. */
function primitivesInPlace(root: ShapeNode): Map<Span, ShapeNode[]> {
  const uses = new Map<Span, ShapeNode[]>();
  const visit = (node: ShapeNode, place: (inner: ShapeNode) => ShapeNode): void => {
    const operands = childrenOf(node);
    if (operands.length === 0) uses.set(node.span, [...(uses.get(node.span) ?? []), place(node)]);
    for (const operand of operands) visit(operand, (inner) => place(movedBy(node, inner)));
  };
  visit(root, (node) => node);
  return uses;
}

function movedBy(operation: ShapeNode, shape: ShapeNode): ShapeNode {
  const grown = (by: number): ShapeNode => (by > 0 ? { kind: "offset", shape, by, span: operation.span } : shape);
  if ("blend" in operation) return grown(operation.blend * (operation.shapes.length - 1));
  if (operation.kind === "offset") return grown(Math.abs(operation.by));
  const staysPut = operation.kind === "complement" || operation.kind === "sampled" || operation.kind === "distance";
  return staysPut ? shape : ({ ...operation, shape } as ShapeNode);
}

/** Whether the shape is proved to lie outside the box. */
function misses(node: ShapeNode, whole: Box, dimension: Dimension): boolean {
  if (node.kind === "sampled" || node.kind === "distance") return misses(node.shape, whole, dimension);
  const sketch = sketchOf(node, dimension);
  return sketch !== undefined && isOutside(sketch.levelSet, whole);
}
