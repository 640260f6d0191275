/** What the checker can prove about a shape within a keystroke's time, with no file read. */
import type { Dimension } from "../../fem/cells";
import { assemble } from "../../geometry/bodies/assemble";
import type { Body } from "../../geometry/bodies/body";
import { unreadBody } from "../../geometry/bodies/data";
import { childrenOf, type ShapeNode } from "../../geometry/description";
import type { LevelSet } from "../../geometry/shape";
import { diagonal, vectorOf, type Box } from "../../numerics/box";
import { ALL_SPACE } from "../../numerics/vectors";

/** The boxes that are tried for one shape. */
const MOST_BOXES = 300;

const hasFillet = (node: ShapeNode): boolean => "fillet" in node || childrenOf(node).some(hasFillet);

/** What a file or a background mesh holds is unknown in it. There is none for a shape with fillets, which take long to find. */
export function sketchOf(node: ShapeNode, dimension: Dimension): Body | undefined {
  if (hasFillet(node)) return undefined;
  return assemble(node, {
    dimension,
    name: "",
    dataBody: (data, setting) => unreadBody(data, ALL_SPACE, undefined, setting),
  });
}

/** Whether interval bounds prove σ > 0 all over the box. */
export function isOutside(levelSet: LevelSet, whole: Box): boolean {
  const range = new Float64Array(2);
  const boxes = [whole];
  for (const box of boxes) {
    const { min, max } = box;
    const centre = vectorOf((axis) => (min[axis] + max[axis]) / 2);
    levelSet.range(...centre, diagonal(box) / 2, range);
    if (range[0] > 0) continue;
    if (boxes.length > MOST_BOXES || !(levelSet.value(...centre) > 0)) return false;
    const widths = vectorOf((axis) => max[axis] - min[axis]);
    const longest = widths.indexOf(Math.max(...widths));
    const cut = (corner: Box["min"]): Box["min"] => vectorOf((axis) => (axis === longest ? centre : corner)[axis]);
    boxes.push({ min, max: cut(max) }, { min: cut(min), max });
  }
  return true;
}
