/** Walks a description and makes its body. */
import type { Dimension } from "../../fem/cells";
import type { DataNode, ShapeNode } from "../description";
import { type Frame, framesOf, inverted } from "../frame";
import { placePlane } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { Spindle } from "../levelSets/swept";
import { magnitude, unit, ZERO } from "../../numerics/vectors";
import { blendedIntersection, blendedUnion } from "./blend";
import { type Axis, type Body, boxOf, type Setting } from "./body";
import { complement, intersection, offset, union } from "./booleans";
import { boxBody } from "./box";
import { extruded } from "./extruded";
import { implicitBody } from "./implicit";
import { placed } from "./placed";
import { polygonBody, trapeziumPoints } from "./polygon";
import { ballBody, ellipsoidBody, halfspaceBody, parabolaBody } from "./primitives";
import { coneBody, profileAxis, revolved, torusBody } from "./revolved";

/** What a node inherits from those above it. */
export interface Scope {
  readonly dimension: Dimension;
  /** The innermost `let` so far, or the name of what has none. */
  readonly name: string;
  readonly axis?: Axis;
  dataBody(node: DataNode, setting: Setting): Body;
}

type BooleanNode = Extract<ShapeNode, { kind: "union" | "intersection" | "difference" }>;

export function assemble(node: ShapeNode, outer: Scope): Body {
  const scope = { ...outer, name: node.name ?? outer.name };
  const { dimension, axis } = scope;
  const setting = { dimension, axis, origin: { name: scope.name, span: node.span } };
  switch (node.kind) {
    case "ball":
      return ballBody(node.center, node.radius, setting);
    case "ellipsoid":
      return ellipsoidBody(node.center, node.radii, setting);
    case "box": {
      if (!axis || node.round > 0) return boxBody(node, node.round, setting);
      const { min, max } = node;
      return polygonBody([min, [max[0], min[1], 0], max, [min[0], max[1], 0]], setting);
    }
    case "halfspace":
      return halfspaceBody(new Plane(node.point, unit(node.normal)), setting);
    case "polygon":
      return polygonBody(node.points, setting);
    case "trapezium":
      return polygonBody(trapeziumPoints(node.start, node.end, node.startWidth, node.endWidth), setting);
    case "parabola":
      return parabolaBody(node.vertex, node.axis, node.k, setting);
    case "cone":
      return coneBody(node.start, node.end, node.startRadius, node.endRadius, setting);
    case "torus":
      return torusBody(node.center, node.axis, node.major, node.minor, setting);
    case "implicit":
      return implicitBody(node.formula, setting);
    case "union":
      return node.blend > 0 ? blendedUnion(termsOf(node, scope), node.blend, setting) : union(termsOf(node, scope));
    case "intersection":
    case "difference": {
      const terms = termsOf(node, scope);
      return node.blend > 0 ? blendedIntersection(terms, node.blend, setting) : intersection(terms);
    }
    case "complement":
      return complement(assemble(node.shape, scope));
    case "offset":
      // An offset moves an edge off the axis, so there it counts as an edge.
      return offset(assemble(node.shape, node.by === 0 ? scope : { ...scope, axis: undefined }), node.by);
    case "extrude":
      return extruded(assemble(node.shape, { ...scope, dimension: 2 }), node.from, node.to, setting);
    case "revolve": {
      const flat = { ...scope, dimension: 2 as const };
      const axis = profileAxis(magnitude(boxOf(assemble(node.shape, flat), 0, 2)));
      return revolved(assemble(node.shape, { ...flat, axis }), axis, new Spindle(ZERO, [0, 0, 1]));
    }
    case "solid":
    case "field":
    case "sampled":
    case "distance":
      return scope.dataBody(node, setting);
    default: {
      const shared = axis ? undefined : assemble(node.shape, scope);
      const original = (frame: Frame): Body =>
        shared ?? assemble(node.shape, { ...scope, axis: axis && axisWithin(frame, axis) });
      return union(framesOf(node, dimension).map((frame) => placed(original(frame), frame, dimension)));
    }
  }
}

function axisWithin(frame: Frame, { plane, tolerance }: Axis): Axis {
  return { plane: placePlane(plane, inverted(frame), 1), tolerance };
}

/** The terms of a Boolean, with a chain such as `a - b - c` made flat. What is subtracted comes as its complement. */
function termsOf(node: BooleanNode, scope: Scope, terms: Body[] = []): Body[] {
  node.shapes.forEach((shape, i) => {
    if (node.kind === "difference" && i > 0) terms.push(complement(assemble(shape, scope)));
    else if (continues(node, shape)) termsOf(shape, { ...scope, name: shape.name ?? scope.name }, terms);
    else terms.push(assemble(shape, scope));
  });
  return terms;
}

function continues(outer: BooleanNode, inner: ShapeNode): inner is BooleanNode {
  return "shapes" in inner && outer.blend + inner.blend === 0 && (outer.kind === "union") === (inner.kind === "union");
}
