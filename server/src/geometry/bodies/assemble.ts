/** Walks a description and makes its body. */
import type { Dimension } from "../../fem/cells";
import { magnitude, unit, ZERO } from "../../numerics/vectors";
import { centrelineOf } from "../curves/centreline";
import { loopOf } from "../curves/loop";
import type { DataNode, ShapeNode } from "../description";
import { type Frame, framesOf, inverted } from "../frame";
import { placePlane } from "../levelSets/mapped";
import { Plane } from "../levelSets/plane";
import { Spindle } from "../levelSets/revolved";
import { type Finding, InputError } from "../source";
import { blendedIntersection, blendedUnion, roundedIntersection } from "./blend";
import { type Axis, type Body, boxOf, type Setting } from "./body";
import { complement, intersection, offset, union } from "./booleans";
import { boxBody } from "./box";
import { extruded } from "./extruded";
import { filletedUnion } from "./fillet";
import { implicitBody } from "./implicit";
import { outlineBody } from "./outline";
import { placed } from "./placed";
import { polygonBody, trapeziumPoints } from "./polygon";
import { ballBody, ellipsoidBody, halfspaceBody, parabolaBody } from "./primitives";
import { coneBody, profileAxis, revolved, torusBody } from "./revolved";
import { tubeBody } from "./tube";

/** What a node inherits from those above it. */
export interface Scope {
  readonly dimension: Dimension;
  /** The innermost `let` so far, or the name of what has none. */
  readonly name: string;
  readonly axis?: Axis;
  dataBody(node: DataNode, setting: Setting): Body;
  report?(finding: Finding): void;
}

export type BooleanNode = Extract<ShapeNode, { kind: "union" | "intersection" | "difference" }>;

export function assemble(node: ShapeNode, outer: Scope): Body {
  const scope = { ...outer, name: node.name ?? outer.name };
  const { dimension, axis } = scope;
  const setting = {
    dimension,
    axis,
    origin: { name: scope.name, span: node.span, ...(node.copy && { copy: node.copy }) },
  };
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
    case "outline":
      return outlineBody(loopOf(node.pieces), setting);
    case "trapezium":
      return polygonBody(trapeziumPoints(node.start, node.end, node.startWidth, node.endWidth), setting);
    case "parabola":
      return parabolaBody(node.vertex, node.axis, node.k, setting);
    case "cone":
      return coneBody(node.start, node.end, node.startRadius, node.endRadius, setting);
    case "tube":
      return tubeBody(centrelineOf(node), setting);
    case "torus":
      return torusBody(node.center, node.axis, node.major, node.minor, setting);
    case "implicit":
      return implicitBody(node.formula, setting);
    case "union":
      if (node.fillet) return filletedBody(node, scope);
      return node.blend > 0 ? blendedUnion(termsOf(node, scope), node.blend, setting) : union(termsOf(node, scope));
    case "intersection":
    case "difference": {
      if (node.fillet) return filletedBody(node, scope);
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

interface Filleted {
  readonly body: Body;
  readonly fillets: number;
}

/** Finding the seams takes a while, and a node is assembled for its bounds as well as for itself. */
const filletedNodes = new WeakMap<BooleanNode, Map<string, Filleted>>();

/** `scope` is the node's own. Throws an `InputError` where the fillets cannot be made. */
function filletedBody(node: BooleanNode, scope: Scope): Body {
  const { body, fillets } = filleted(node, scope);
  const message = "fillet has no effect, since the surfaces of these shapes do not cross anywhere.";
  if (fillets === 0) scope.report?.({ severity: "warning", code: "no-effect", message, span: node.span });
  return body;
}

function filleted(node: BooleanNode, scope: Scope): Filleted {
  const { dimension, name, axis } = scope;
  const known = filletedNodes.get(node) ?? new Map<string, Filleted>();
  filletedNodes.set(node, known);
  const key = JSON.stringify([
    dimension,
    name,
    axis && [axis.plane.point, axis.plane.normal, axis.plane.offset, axis.tolerance],
  ]);
  if (known.has(key)) return known.get(key)!;
  const terms = termsOf(node, {
    ...scope,
    dataBody({ span }) {
      throw new InputError("cannot-fillet", "A shape from data cannot be filleted. Use blend.", span);
    },
  });
  let fillets = 0;
  const unite = (parts: readonly Body[]): Body => {
    const united = filletedUnion(parts, node.fillet!, { dimension, axis, origin: { name, span: node.span } });
    ({ fillets } = united);
    return united;
  };
  const body = node.kind === "union" ? unite(terms) : roundedIntersection(terms, unite);
  known.set(key, { body, fillets });
  return { body, fillets };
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

const isSharp = ({ blend, fillet }: BooleanNode): boolean => blend === 0 && !fillet;

function continues(outer: BooleanNode, inner: ShapeNode): inner is BooleanNode {
  return "shapes" in inner && isSharp(outer) && isSharp(inner) && (outer.kind === "union") === (inner.kind === "union");
}
