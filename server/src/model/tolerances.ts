/** The tolerance of each face, where the spec gives none. */
import type { Dimension } from "../fem/cells";
import { OF_DATA } from "../geometry/data/solid/resolution";
import { childrenOf, type ShapeNode } from "../geometry/description";
import { framesOf } from "../geometry/frame";
import type { DataAccuracy, Shape } from "../geometry/shape";
import type { Span } from "../geometry/source";
import { type Box, diagonal } from "../numerics/box";
import { overlap } from "../numerics/vectors";

/** The shares of the geometry's diagonal, and of that of the face's own primitive. */
const [OF_GEOMETRY, OF_PRIMITIVE] = [1e-4, 1e-3];
/** However coarse a solid's facets are, the default stays below this share of its diagonal. */
const OF_SOLID = 9e-3;

/** The finest tolerance that a smooth mesh meets without copying facets or voxels. */
export function toleranceFor({ resolution }: Pick<DataAccuracy, "resolution">): number {
  return OF_DATA * resolution;
}

const keyOf = ({ span, copy }: { span: Span; copy?: number }): string => `${span.start} ${span.end} ${copy}`;

type BoundsOf = (node: ShapeNode, dimension: Dimension) => Box;

/**
 * The diagonal of each primitive as it is placed, by its place in the text. One that has no end, such as most
 * formulas, has that of the nearest shape around it that does.
 */
function primitiveSizes(root: ShapeNode, rootDimension: Dimension, boundsOf: BoundsOf): Map<string, number> {
  const sizes = new Map<string, number>();
  const visited = new Map<ShapeNode, number>();
  const visit = (node: ShapeNode, dimension: Dimension, scale: number, around: () => number): void => {
    if (visited.get(node)! <= scale) return;
    visited.set(node, scale);
    let size: number | undefined;
    const sizeOnce = (): number => {
      if (size !== undefined) return size;
      const own = scale * diagonal(boundsOf(node, dimension));
      return (size = own > 0 && own < Infinity ? own : around());
    };
    const children = childrenOf(node);
    if (children.length === 0) sizes.set(keyOf(node), Math.min(sizeOnce(), sizes.get(keyOf(node)) ?? Infinity));
    const stretch = node.kind === "scale" ? framesOf(node, dimension)[0].stretch : 1;
    const inner = node.kind === "extrude" || node.kind === "revolve" ? 2 : dimension;
    for (const child of children) visit(child, inner, scale * stretch, sizeOnce);
  };
  visit(root, rootDimension, 1, () => Infinity);
  return sizes;
}

/** The default of a face that is no finer than its data, and whose primitive is not small. */
export function usualTolerance(shape: Shape, room: Box): number {
  const meshed = diagonal(overlap(shape.bounds, room));
  return OF_GEOMETRY * (meshed > 0 && meshed < Infinity ? meshed : diagonal(room));
}

/** For each patch of the shape that `root` describes. `room` is the box of the start mesh. */
export function defaultTolerances(root: ShapeNode, shape: Shape, room: Box, boundsOf: BoundsOf): number[] {
  const usual = usualTolerance(shape, room);
  const sizes = childrenOf(root).length > 0 ? primitiveSizes(root, shape.dimension, boundsOf) : undefined;
  return shape.patches.map(({ origin, data }) => {
    const own = sizes ? (sizes.get(keyOf(origin)) ?? Infinity) : diagonal(shape.bounds);
    const wanted = Math.min(usual, sizes ? OF_PRIMITIVE * own : Infinity);
    return data
      ? Math.max(wanted, Math.min(toleranceFor(data), data.interpolated ? Infinity : OF_SOLID * own))
      : wanted;
  });
}
