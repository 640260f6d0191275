/** Shapes from data as bodies. */
import type { Box, Vector } from "../../numerics/box";
import { boxSupport, isEmpty, norm, plus, times, ZERO } from "../../numerics/vectors";
import type { DataNode } from "../description";
import { Unread, withSlopeSpread } from "../levelSets/foreign";
import { shift } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import type { Logic, Origin, Patch, Shape } from "../shape";
import type { Body, Setting } from "./body";
import { join, not, NOTHING, piecewise, type Region, type Sheet, sideOf } from "./region";

/** `inner` is the shape that a `sampled` node interpolates. */
function supportOf(node: DataNode, box: Box, inner: Body | undefined): Body["support"] {
  return (direction, level) => {
    const support = boxSupport(box, direction);
    if (level <= 0) return support;
    if (node.kind === "solid" || node.kind === "distance") return support + level * norm(direction);
    return inner ? Math.max(support, inner.support(direction, level)) : Infinity;
  };
}

/** Only its box is known, which is enough for bounds. */
export function unreadBody(node: DataNode, box: Box, inner: Body | undefined, { dimension, origin }: Setting): Body {
  return {
    levelSet: new Unread(box, node.kind === "solid" || node.kind === "distance", dimension),
    support: supportOf(node, box, inner),
    region: () => NOTHING,
    originAt: () => origin,
  };
}

/** The shape was built once, under the name `builtAs`; this use may stand under another `let`. */
export function dataBody(node: DataNode, shape: Shape, builtAs: Origin, { dimension, origin }: Setting): Body {
  const { bounds } = shape;
  const levelSet = withSlopeSpread(shape.levelSet, dimension);
  const rename = (found: Origin): Origin => (found === builtAs ? origin : found);
  const middle = times(plus(bounds.min, bounds.max), 0.5);
  const sheetOf = ({ surface, flat, seam, origin, data }: Patch, index: number): Sheet => ({
    surface: flat ? planeOf(surface, middle.every(Number.isFinite) ? middle : ZERO) : surface,
    origin: rename(origin),
    seam,
    data,
    form: flat ? "simple" : piecewise(builtAs, index),
  });
  // A patch that bears several names is a sheet for each, which become one patch again.
  const sharing = (patch: Patch, index: number): Sheet[] =>
    [...(patch.sharers ?? [])].map((name) =>
      sheetOf({ ...patch, origin: name === builtAs.name ? builtAs : { ...builtAs, name } }, index),
    );
  const coarsest = shape.patches
    .map(({ data }) => data)
    .reduce((a, b) => (a && b && a.resolution >= b.resolution ? a : b), undefined);
  return {
    levelSet,
    floor: node.kind === "solid" && !isEmpty(bounds) ? { box: bounds, rate: 1 } : undefined,
    support: supportOf(node, bounds, undefined),
    region: (level) =>
      level === 0
        ? regionOf(shape.logic, [...shape.patches.map(sheetOf), ...shape.patches.flatMap(sharing)], shape)
        : sideOf({
            surface: shift(levelSet, level),
            origin,
            seam: false,
            form: piecewise(builtAs, "offset"),
            data: coarsest && { ...coarsest, smooth: undefined },
          }),
    originAt: (x, y, z) => rename(shape.originAt(x, y, z)),
    backgrounds: () => shape.backgrounds(),
  };
}

function planeOf(surface: Patch["surface"], near: Vector): Plane {
  const slope = new Float64Array(3);
  const offset = surface.gradient(...near, slope);
  return new Plane(near, [slope[0], slope[1], slope[2]], offset);
}

function regionOf(logic: Logic, sheets: readonly Sheet[], shape: Shape): Region {
  if (logic.kind === "side") return logic.flipped ? not(sideOf(sheets[logic.patch])) : sideOf(sheets[logic.patch]);
  if (logic.kind === "enclosure") {
    const levelSet = withSlopeSpread(logic.levelSet, shape.dimension);
    return { kind: "enclosure", levelSet, sheets, near: logic.patchesNear.bind(logic) };
  }
  const terms = logic.terms.map((term) => regionOf(term, sheets, shape));
  return join(logic.kind, terms);
}
