/**
 * The records of the TMOP kernels.
 *
 * A "vector" is one v128 (x, y, z, 0) of f32, and a "block" is three vectors: the columns of a 3×3 matrix.
 * Inside the element kernels a v128 instead holds one number for each of a batch's four elements.
 */

/** What the batches of one objective have in common. */
export const enum Problem {
  Dimension,
  Batches,
  /** f64, `dimension` for each node, in units of the mean element size. */
  Positions,
  /** The vectors that elements write, and after them the sums for nodes. */
  VectorSlots,
  BlockSlots,
  /** f32: the factor and the exponents of ‖T‖², ‖adj T‖² and det T, for each of the metric's terms. */
  Terms,
  TermCount,
  Constant,
  UsesAdjugate,
  /** The share, 0 to 1, of the Hessian's indefinite part that is kept. */
  Twist,
  /** A multiple of the identity that is added to the metric's Hessian. */
  Shift,
  /** The least min det J / max det J that `Prove` accepts. */
  Floor,
  Words,
}

/** A basis and a quadrature rule. */
export const enum Table {
  Nodes,
  Points,
  /** Nodes and points along one axis of a quad or hex; 0 for other cells. */
  LineNodes,
  LinePoints,
  /** f32 matrices, each followed by its transpose: from nodes to points, and the derivative at the points. */
  Interpolation,
  Derivative,
  Weights,
  /** Products of basis slopes, by point: where each point's run ends, and the runs. */
  ProductEnds,
  Products,
  /** The blocks of the element matrix that are formed. */
  Blocks,
  Words,
}

/** Adds weight × (the Hessian's block for two reference axes) to a block of the element matrix. */
export const enum Product {
  Block,
  FirstAxis,
  SecondAxis,
  Weight,
  Words,
}

/** Four elements with one table. The first four fields have a value for each. */
export const enum Batch {
  InverseSize = 0,
  Weight = 4,
  Energy = 8,
  Quality = 12,
  Table = 16,
  /** Four node numbers for each node of the table. */
  Nodes,
  VectorSlot,
  BlockSlot,
  /** Where the Hessian at each point is kept, or 0. */
  Hessians,
  /** W⁻¹ and det W at each point, or 0 for the ideal target. */
  Targets,
  Proof,
  /** A bit for each element. */
  Proved,
  Words = 24,
}

/** Rows of weighted slots. */
export const enum Rows {
  Start,
  Slots,
  Weights,
  Words,
}

/** A sparse matrix of blocks, and what a multigrid level keeps beside it. Columns ascend in each row. */
export const enum Level {
  Size,
  Start,
  Columns,
  Diagonal,
  Values,
  InverseDiagonal,
  Right,
  Solution,
  /** The next level, or 0; each row's row there; each block's block there. */
  Coarser,
  Aggregates,
  CoarseBlocks,
  /** A block for each row that carries its aggregate's translation to it, or 0 for the identity. */
  Prolongation,
  Words,
}

/** The tables of fem/jacobianTerms.ts. */
export const enum Proof {
  Width,
  /** For each column of J: how many terms it has, their places and binomials, and three matrices. */
  Terms,
  Places = 4,
  Binomials = 7,
  Factors = 10,
  MinorTerms = 19,
  MinorPlaces,
  DetTerms,
  DetPlaces,
  DetBinomials,
  BoxSize,
  /** Eight terms, and up to six ways to halve. */
  Corners,
  Ways = 33,
  Words = 39,
  MaxDepth = 16,
}

/** The Newton system. Its arrays have an entry for each movable node. */
export const enum System {
  /** The blocks of the TMOP Hessian, and which is each node's diagonal one; 0 if they are in order. */
  Blocks,
  DiagonalPlaces,
  Gradient,
  /** Addresses: of three f64 directions, the unused ones zero; and of a `Pull`, or 0. */
  Freedoms,
  Pulls,
  /** Nine f64; and as blocks, with the penalty's Hessian in the frame after each. */
  Frames,
  PackedFrames,
  Prolongation,
  /** Three f64; and as a vector. */
  Guess,
  Input,
  Residual,
  Words,
}

/** The penalty at a node, in f64: its gradient, and its Hessian's terms in ∇σ∇σᵀ and in ∇²σ. */
export const enum Pull {
  Force = 0,
  Stiffness = 3,
  Bend = 12,
  Doubles = 21,
}

/** Pairs of a row and a column below `Size`, each with an item. `Spare` has room for two words a pair. */
export const enum Pairs {
  Size,
  Count,
  Rows,
  Columns,
  Items,
  Spare,
  Words,
}
