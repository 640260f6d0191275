/** The records of the kernels that measure and print a mesh. A "point" is four f64: x, y, z, and a spare one. */

export const enum Point {
  Doubles = 4,
  Bytes = 32,
}

/** Quadratic tets go in pairs, one in each lane of an f64x2. */
export const enum Tets {
  /** 30 f64 for each tet. */
  Nodes,
  /** The node between corners i and j is at [4i + j]. */
  Between,
  /** An f64 for each tet. */
  Results,
  /** For the quality: nine f64 of W⁻¹, and the reference points, three f64 each. */
  IdealInverse,
  Points,
  PointCount,
  Words,
  ScratchBytes = 1200,
}

/** Elements of one cell and order, which go in pairs too. */
export const enum Jacobians {
  Dimension,
  NodeCount,
  PointCount,
  /** Of the basis: an f64 for each axis, point and node. */
  Slopes,
  /** With weights, a result is the integral of det J. With 0 here, it is the least det J / ‖J·W⁻¹‖^d. */
  Weights,
  /** For each element: its nodes, W⁻¹ as 3 × 3 f64, and one f64. */
  Nodes,
  Inverses,
  Results,
  Words,
}

/** A list of facets. */
export const enum Facets {
  Count,
  /** For each facet, the address of the record for its cell and order. */
  Kinds,
  /** Facet f has the points from [f] up to [f + 1]. */
  Starts,
  Nodes,
  Words,
}

/** A rule of quadrature on one kind of facet. */
export const enum Sampling {
  Count,
  Weights,
  /** Each has an f64 for each sample and node: the basis, and its slopes along each axis. A segment has 0 for the last. */
  Values,
  SlopesU,
  SlopesV,
  Words,
}

/** The Bézier form of one kind of facet. An edge is numbered 4·from + to, by the facet's vertices. */
export const enum Form {
  Order,
  /** The matrix from nodes to control points. */
  FromNodes,
  CornerCount,
  Corners,
  /** For each edge: its control points, the pairs of points that lead from it into the facet, and how many pairs. */
  Along = 7,
  Leading = 23,
  LeadingCount = 39,
  Words = 55,
}

/** The convex hulls of a list of facets, whose kinds are `Form`s. */
export const enum Hulls {
  Facets,
  /** The control points, laid out as the nodes are. */
  Nets,
  /** A point for each facet: its centre, and the radius there that holds it. */
  Balls,
  /** For each facet, and for each node of the tree: the lowest corner and the highest, four f32 each. */
  Boxes,
  Bounds,
  /** The facets in the order of the leaves, and for each node where its own begin and end. */
  Items,
  Ranges,
  /** For each node, the one that follows all of its descendants. Its first child follows it directly. */
  Skips,
  /** A byte for each item: whether it may meet one that comes after it. */
  Doubtful,
  Words,
}

/** Lines of numbers to print. */
export const enum Lines {
  /** `Width` numbers for each line, u32 or f64. */
  Numbers,
  Width,
  /** The label of the first line. For lines of reals that have none, 0. */
  FirstLabel,
  /** For integers: the numbers that follow each label, and what is added to the rest. */
  Prefix,
  PrefixCount,
  Offset,
  /** For reals: the leading 128 bits of each power of ten. */
  Powers,
  /** A chunk prints from the place of its first line, and leaves its length under that line's number. */
  Text,
  LineBytes,
  Lengths,
  Words,
}

/** The powers of ten that a double may need, and the most bytes that a number takes with its separator. */
export const enum Decimal {
  LeastPower = -292,
  GreatestPower = 324,
  IntegerBytes = 11,
  RealBytes = 26,
}
