/** Regions, named boundaries and sizes as plain data: what the language produces, and the model is built from. */
import type { Formula, ShapeNode } from "../geometry/description";
import type { Located, Span } from "../geometry/source";
import type { Vector } from "../numerics/box";

/** Picks facets of the boundary or of interfaces. */
export type Selector = { readonly span: Span } &
  /** The facets in one side of the meshed domain's bounding box. */
  (
    | { readonly kind: "side"; readonly axis: 0 | 1 | 2; readonly end: "min" | "max" }
    /** The facets on the shape's surface, or the part of any surface that is inside the shape. */
    | { readonly kind: "on" | "within"; readonly shape: ShapeNode }
    /** The whole connected face nearest the point. */
    | { readonly kind: "at"; readonly point: Vector }
    /** The interface of two different regions. */
    | { readonly kind: "between"; readonly regions: readonly [Located<string>, Located<string>] }
    /** The facets that end up in a group. No boundary is defined by one. */
    | { readonly kind: "named"; readonly name: Located<string> }
    /** What any of the selectors picks. */
    | { readonly kind: "any"; readonly selectors: readonly Selector[] }
  );

/** An upper limit on the size of elements. Where several hold, the least wins. */
export type SizeRule = { readonly span: Span } &
  /** Holds everywhere. A plain number is a constant formula. */
  (
    | { readonly kind: "formula"; readonly formula: Formula }
    /** Holds inside the shape and on its surface. */
    | { readonly kind: "shape"; readonly shape: ShapeNode; readonly size: number }
    | { readonly kind: "selector"; readonly selector: Selector; readonly size: number }
    | { readonly kind: "point"; readonly point: Vector; readonly size: number }
  );

/** A point belongs to the last region whose shape holds it. */
export interface NamedRegion {
  readonly name: Located<string>;
  readonly shape: ShapeNode;
}

/** A facet takes the name of the last boundary whose selector picks it. */
export interface NamedBoundary {
  readonly name: Located<string>;
  readonly selector: Selector;
}

/** `count` thin layers that grow from some facets, the first of height `first`, and each `growth` times the last. */
export interface LayerRule {
  readonly span: Span;
  readonly selector: Selector;
  readonly first: number;
  readonly count: number;
  readonly growth: number;
  /** The side that they grow into. Without it, an interface gets them on both sides. */
  readonly region?: Located<string>;
}
