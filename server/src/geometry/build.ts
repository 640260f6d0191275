import type { Dimension } from "../fem/cells";
import { type Box, diagonal, vectorOf } from "../numerics/box";
import { isEmpty, magnitude, overlap } from "../numerics/vectors";
import { assemble, type Scope } from "./bodies/assemble";
import { type Body, boxOf } from "./bodies/body";
import { dataBody } from "./bodies/data";
import { shapeBounds } from "./bounds";
import { type DataNode, type ShapeNode, together } from "./description";
import { dataDomains, isData } from "./domains";
import { numberPatches } from "./patches";
import type { Origin, Shape } from "./shape";

export interface BuildContext {
  /** The box of the mesh to morph. */
  readonly domain?: Box;
  /** Further shapes to build over the same patches. */
  readonly companions?: readonly ShapeNode[];
  readonly report?: Scope["report"];
  /** Called once for each data node. `inner` is the shape in a `sampled` or a `distance`. */
  buildData(
    node: DataNode,
    inner: Shape | undefined,
    domain: Box | undefined,
    origin: Origin,
    dimension: Dimension,
  ): Shape;
}

export function buildShape(root: ShapeNode, rootDimension: Dimension, context: BuildContext): Shape {
  const domains = context.domain && dataDomains(together(root, context.companions), context.domain, rootDimension);
  // A node whose dimension is open may be used in both.
  const built = { 2: new Map<DataNode, [Shape, Origin]>(), 3: new Map<DataNode, [Shape, Origin]>() };

  function dataShape(node: DataNode, origin: Origin, dimension: Dimension): [Shape, Origin] {
    if (!built[dimension].has(node)) {
      const domain = domains?.get(node);
      const inner = "shape" in node ? shapeOf(node.shape, dimension, domain, origin.name) : undefined;
      built[dimension].set(node, [context.buildData(node, inner, domain, origin, dimension), origin]);
    }
    return built[dimension].get(node)!;
  }

  function shapeOf(
    node: ShapeNode,
    dimension: Dimension,
    domain: Box | undefined,
    name: string,
    others: readonly ShapeNode[] = [],
  ): Shape {
    if (isData(node) && others.length === 0)
      return dataShape(node, { name: node.name ?? name, span: node.span }, dimension)[0];
    const scope: Scope = {
      dimension,
      name,
      report: context.report,
      dataBody: (data, setting) => dataBody(data, ...dataShape(data, setting.origin, setting.dimension), setting),
    };
    const findBounds = (): Box => shapeBounds(node, dimension, (data, d) => built[d].get(data)?.[0].bounds);
    return finish(
      [node, ...others].map((own) => assemble(own, scope)),
      dimension,
      domain,
      findBounds,
    );
  }

  return shapeOf(root, rootDimension, context.domain, "surface", context.companions);
}

function finish(
  [body, ...others]: Body[],
  dimension: Dimension,
  domain: Box | undefined,
  findBounds: () => Box,
): Shape {
  let bounds: Box | undefined;
  let extent: Box | undefined;
  let step: number | undefined;
  const boundsOnce = (): Box => (bounds ??= findBounds());
  const extentOnce = (): Box =>
    (extent ??=
      ifSolid(domain && overlap(domain, boxOf(body, 0, dimension))) ??
      ifSolid(boundsOnce()) ??
      ifSolid(domain) ??
      guessExtent(body, dimension));
  const { patches, logics } = numberPatches(
    [body, ...others].map((own) => own.region(0)),
    extentOnce,
    dimension,
  );
  return {
    dimension,
    levelSet: body.levelSet,
    get bounds() {
      return boundsOnce();
    },
    patches,
    logic: logics[0],
    companions: others.map(({ levelSet }, k) => ({ levelSet, logic: logics[k + 1] })),
    originAt(x, y, z) {
      step ??= 1e-7 * diagonal(extentOnce()) + 1e-11 * magnitude(extentOnce());
      return body.originAt(x, y, z, step);
    },
    backgrounds: () => body.backgrounds?.() ?? [],
  };
}

function ifSolid(box: Box | undefined): Box | undefined {
  return box && !isEmpty(box) && diagonal(box) > 0 && diagonal(box) < Infinity ? box : undefined;
}

/** For a shape that is unbounded or empty: the box of its holes, or else a cube that reaches its surface. */
function guessExtent(body: Body, dimension: Dimension): Box {
  const holes = body.opposite && ifSolid(boxOf(body.opposite(), 0, dimension));
  if (holes) return holes;
  const slope = new Float64Array(3);
  const gap = Math.abs(body.levelSet.gradient(0, 0, 0, slope)) / Math.hypot(...slope);
  const reach = Math.max(Number.isFinite(gap) ? gap : 0, magnitude(boxOf(body, 0, dimension))) || 1;
  return { min: vectorOf((i) => (i < dimension ? -reach : 0)), max: vectorOf((i) => (i < dimension ? reach : 0)) };
}
