/** Shapes as plain data: what the language produces and `buildShape` consumes. A node may be shared. */
import type { Dimension } from "../fem/cells";
import type { Vector } from "../numerics/box";
import type { Frame } from "./frame";
import type { Located, Span } from "./source";

export type UnaryOperator =
  "neg" | "sqrt" | "abs" | "exp" | "log" | "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "tanh";
export type BinaryOperator = "+" | "-" | "*" | "/" | "^" | "atan2" | "hypot" | "min" | "max";

/** A function of the coordinates. */
export type Formula =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "coordinate"; readonly axis: 0 | 1 | 2 }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Formula }
  | { readonly kind: "binary"; readonly operator: BinaryOperator; readonly left: Formula; readonly right: Formula };

/** Its formulas have the parameter as their first coordinate. */
export interface FormulaPiece {
  readonly kind: "formula";
  readonly x: Formula;
  readonly y: Formula;
  readonly from: number;
  readonly to: number;
}

/** Each starts where the one before it ends, and the first where the last ends. */
export type OutlinePiece =
  | { readonly kind: "line"; readonly to: Vector }
  | { readonly kind: "arc"; readonly through: Vector; readonly to: Vector }
  /** A spline. A `ring` is periodic, and is the only piece of its outline. */
  | { readonly kind: "smooth" | "ring"; readonly points: readonly Vector[] }
  | FormulaPiece;

/** `ball`, `ellipsoid`, `box` and `halfspace` serve both dimensions. */
export type Primitive =
  | { kind: "ball"; center: Vector; radius: number }
  | { kind: "ellipsoid"; center: Vector; radii: Vector }
  | { kind: "box"; min: Vector; max: Vector; round: number }
  | { kind: "halfspace"; point: Vector; normal: Vector }
  | { kind: "polygon"; points: readonly Vector[] }
  | { kind: "outline"; pieces: readonly OutlinePiece[] }
  | { kind: "trapezium"; start: Vector; end: Vector; startWidth: number; endWidth: number }
  | { kind: "parabola"; vertex: Vector; axis: Vector; k: number }
  | { kind: "cone"; start: Vector; end: Vector; startRadius: number; endRadius: number }
  /** A radius for each point of the path. */
  | { kind: "tube"; path: readonly Vector[]; radii: readonly number[] }
  | { kind: "torus"; center: Vector; major: number; minor: number; axis: Vector }
  | { kind: "implicit"; formula: Formula };

export type Operation =
  /** At most one of `blend` and `fillet` is positive. */
  | { kind: "union" | "intersection" | "difference"; shapes: readonly ShapeNode[]; blend: number; fillet?: number }
  | { kind: "complement"; shape: ShapeNode }
  | { kind: "translate"; shape: ShapeNode; by: Vector }
  | { kind: "rotate"; shape: ShapeNode; angle: number; about: Vector; axis: Vector }
  /** A factor for each axis; in 2D the third is 1. */
  | { kind: "scale"; shape: ShapeNode; by: Vector; about: Vector }
  | { kind: "mirror"; shape: ShapeNode; point: Vector; normal: Vector }
  | { kind: "offset"; shape: ShapeNode; by: number }
  | { kind: "repeat"; shape: ShapeNode; count: number; step: Vector }
  | { kind: "ring"; shape: ShapeNode; count: number; about: Vector; axis: Vector }
  | { kind: "extrude"; shape: ShapeNode; from: number; to: number }
  | { kind: "revolve"; shape: ShapeNode };

export type DataShape =
  /** `angle`, in radians: neighbouring facets that turn by more meet in a feature. The language gives no `frame`. */
  | { kind: "solid"; file: Located<string>; angle: number; close: boolean; names: boolean; frame?: Frame }
  | {
      kind: "field";
      file: Located<string>;
      field?: Located<string>;
      level: number;
      inside: "below" | "above";
      mesh?: Located<string>;
    }
  | { kind: "sampled"; shape: ShapeNode; order: number; levels: number }
  | { kind: "distance"; shape: ShapeNode; order: number; levels: number; power: number };

export interface NodeCommon {
  readonly span: Span;
  /** Tells apart the nodes that a function or a comprehension makes from one text. */
  readonly copy?: number;
  /** The `let` whose value this node is. A primitive goes by the nearest name on its way to the root. */
  readonly name?: string;
  /** Absent where the text leaves it open: a formula without z, or a file. The place of use then decides. */
  readonly dimension?: Dimension;
}

export type ShapeNode = Readonly<Primitive | Operation | DataShape> & NodeCommon;
export type DataNode = Readonly<DataShape> & NodeCommon;

export function childrenOf(node: ShapeNode): readonly ShapeNode[] {
  return "shapes" in node ? node.shapes : "shape" in node ? [node.shape] : [];
}

/** One node above several, for the walks that must visit all of them. */
export function together(root: ShapeNode, others: readonly ShapeNode[] = []): ShapeNode {
  return others.length === 0 ? root : { kind: "union", shapes: [root, ...others], blend: 0, span: root.span };
}
