import type { Dimension } from "../fem/cells";
import type { Box } from "../numerics/box";
import { childrenOf, type DataNode, type ShapeNode } from "./description";
import { carryBox, framesOf, inverted } from "./frame";
import { once } from "../numerics/once";
import { hull } from "../numerics/vectors";

export function isData(node: ShapeNode): node is DataNode {
  return node.kind === "solid" || node.kind === "field" || node.kind === "sampled" || node.kind === "distance";
}

/** For each data node, the box in its own coordinates that covers the domain in all its uses. */
export function dataDomains(root: ShapeNode, domain: Box, dimension: Dimension): Map<DataNode, Box> {
  const domains = new Map<DataNode, Box>();
  const holdsData: (node: ShapeNode) => boolean = once((node) => isData(node) || childrenOf(node).some(holdsData));
  const visit = (node: ShapeNode, box: Box, dimension: Dimension): void => {
    if (!holdsData(node)) return;
    if (isData(node)) domains.set(node, hull(domains.get(node) ?? box, box));
    const flat = node.kind === "extrude" || node.kind === "revolve";
    const inner = carriedBack(node, box, dimension);
    for (const child of childrenOf(node)) visit(child, inner, flat ? 2 : dimension);
  };
  visit(root, domain, dimension);
  return domains;
}

function carriedBack(node: ShapeNode, box: Box, dimension: Dimension): Box {
  const { min, max } = box;
  switch (node.kind) {
    case "translate":
    case "rotate":
    case "scale":
    case "mirror":
    case "repeat":
    case "ring":
      return framesOf(node, dimension)
        .map((frame) => carryBox(inverted(frame), box, dimension))
        .reduce(hull);
    case "extrude":
      return { min: [min[0], min[1], 0], max: [max[0], max[1], 0] };
    case "revolve": {
      const nearest = Math.hypot(Math.max(min[0], -max[0], 0), Math.max(min[1], -max[1], 0));
      const furthest = Math.hypot(Math.max(-min[0], max[0]), Math.max(-min[1], max[1]));
      return { min: [nearest, min[2], 0], max: [furthest, max[2], 0] };
    }
    default:
      return box;
  }
}
