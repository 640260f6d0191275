import type { Dimension } from "../fem/cells";
import type { Box } from "../numerics/box";
import { assemble, type Scope } from "./bodies/assemble";
import { boxOf } from "./bodies/body";
import { unreadBody } from "./bodies/data";
import type { DataNode, ShapeNode } from "./description";
import { tighten } from "./search";
import { ALL_SPACE } from "../numerics/vectors";

/**
 * A box that holds the inside, within a few percent of the least one. A side is infinite where the shape is unbounded
 * or its formula undefined; an empty shape has min > max.
 *
 * `dataBounds` gives the box of a data node in its own coordinates and dimension. Where it gives none, `sampled` and
 * `distance` have the box of their shape, and a file is unbounded.
 */
export function shapeBounds(
  node: ShapeNode,
  dimension: Dimension,
  dataBounds?: (node: DataNode, dimension: Dimension) => Box | undefined,
): Box {
  const dataBody: Scope["dataBody"] = (data, setting) => {
    const { dimension } = setting;
    const box =
      dataBounds?.(data, dimension) ?? ("shape" in data ? shapeBounds(data.shape, dimension, dataBounds) : ALL_SPACE);
    const inner = data.kind === "sampled" ? assemble(data.shape, { dimension, name: "", dataBody }) : undefined;
    return unreadBody(data, box, inner, setting);
  };
  // Under the name that `buildShape` uses, so that the two share their fillets.
  const body = assemble(node, { dimension, name: "surface", dataBody });
  return tighten(body.levelSet, boxOf(body, 0, dimension), dimension);
}
